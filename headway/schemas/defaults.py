"""The command line needs these defaults before it imports anything slow."""

DEFAULT_STORE = "headway-store"
STORE_VARIABLE = "HEADWAY_STORE"
STORE_URL_VARIABLE = "HEADWAY_STORE_URL"  # This is where a web server serves the store.
