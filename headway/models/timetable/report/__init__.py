"""These modules give the report its findings, cautions and figures for this model."""
