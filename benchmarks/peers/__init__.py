"""The parts of compare.py, one for each row of the table in docs/performance.md."""
