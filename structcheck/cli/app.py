"""The commands, and how every one of them ends."""

import io
import os
import sys
from typing import Annotated

import typer

from structcheck.cli.batch import batch
from structcheck.cli.examples import examples
from structcheck.cli.optimize import optimize
from structcheck.cli.options import BAD_INPUT, INTERNAL_ERROR
from structcheck.cli.serve import serve
from structcheck.cli.validate import validate
from structcheck.cli.verify import verify
from structcheck.errors import CaseError, SetupError
from structcheck.process import tune_process
from structcheck.version import VERSION

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (verify, optimize, batch, validate, examples, serve):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"structcheck {VERSION}")
        raise typer.Exit


@app.callback()
def _structcheck(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Verify the structure of a lifting mechanism three independent ways.

    Exit status: 0 pass, 1 fail, 2 bad input, 3 inconclusive, 4 internal error.
    """


def main() -> None:
    tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="structcheck")
    except CaseError as error:
        _stop(str(error), BAD_INPUT)
    except SetupError as error:
        _stop(str(error), INTERNAL_ERROR)
    except Exception as error:  # Python's own exit status, 1, would read as "fail"
        if os.environ.get("STRUCTCHECK_DEBUG"):
            sys.excepthook(*sys.exc_info())
        _stop(
            f"internal error, and no verdict: {type(error).__name__}: {error}\n"
            "Set STRUCTCHECK_DEBUG=1 to see where, and report it with the case file.",
            INTERNAL_ERROR,
        )


def _stop(message: str, status: int) -> None:
    typer.echo("".join(c if c.isprintable() or c == "\n" else " " for c in message), err=True)
    sys.exit(status)
