"""A sweep's plans are gathered into tables here, on disk once they outgrow memory."""
