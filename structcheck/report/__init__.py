"""The report in HTML and PDF, and the terminal summary, all drawn from a finished verification."""
