"""Defaults that the command line needs before it imports anything slow."""

DEFAULT_STORE = "headway-store"
STORE_VARIABLE = "HEADWAY_STORE"
