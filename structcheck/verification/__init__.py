"""From a study's findings to a verdict and a result."""
