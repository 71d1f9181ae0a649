"""The airline's rules are put in the form that every search and formulation takes."""
