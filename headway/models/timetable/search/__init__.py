"""These methods search for a timetable."""
