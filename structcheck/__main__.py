"""`python -m structcheck`."""

from structcheck.cli.app import main

if __name__ == "__main__":
    main()
