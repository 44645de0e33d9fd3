"""One module for each kind of case, which turns its tables into a model."""
