"""A study's results say which of its parameters matter, and where its plans stop existing."""
