"""One module for each type of model, which runs the methods on it and applies the rules."""
