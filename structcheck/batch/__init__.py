"""Verifying many cases, each in a worker process, into one summary."""
