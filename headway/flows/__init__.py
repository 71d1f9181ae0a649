"""Prefect flows, which put the stages in order, and the services that they run on."""

import os

# Prefect reads this as it is imported. Headway contacts only what a study names.
os.environ.setdefault("DO_NOT_TRACK", "1")
