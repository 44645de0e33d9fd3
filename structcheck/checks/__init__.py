"""Design rules. Each is a function named for its check's id, which yields checks or omissions."""
