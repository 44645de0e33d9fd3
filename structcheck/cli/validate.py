"""`structcheck validate`."""

from pathlib import Path

from structcheck.cli.batch import Jobs, run
from structcheck.cli.options import Json, Out


def validate(out: Out = Path("out"), jobs: Jobs = None, as_json: Json = False) -> None:
    """Run the shipped cases against their published values.

    Exit status 0: every value is met and the methods agree, whatever each design's verdict.
    """
    from structcheck.batch.published import published_cases
    from structcheck.examples import CASES

    run(published_cases(CASES), out, jobs, as_json)
