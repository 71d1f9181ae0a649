"""Databases are reached through SQLAlchemy, which is imported only when a study names one."""
