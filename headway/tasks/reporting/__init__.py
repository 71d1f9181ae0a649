"""A run tells Prefect what it is doing. Nothing that goes wrong here may stop the work."""
