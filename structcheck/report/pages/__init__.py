"""The report's own chapters for each study, in a module of the study's name."""
