"""The model contract, the solver adapter, and one folder for each model."""
