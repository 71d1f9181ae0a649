"""The servers that a run needs are found, or else started and stopped with it."""
