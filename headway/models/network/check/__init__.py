"""The checker recomputes a plan from its tables, and shares no code with the search."""
