"""A version is written to a database, by `headway export` or once it is approved."""
