"""The stages of a study, as plain functions that know no model by name."""
