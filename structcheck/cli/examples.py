"""`structcheck examples`."""

from pathlib import Path
from typing import Annotated

import typer

from structcheck.cli.options import Out, check_folder


def examples(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The example to copy.")
    ] = None,
    out: Out = Path(),
) -> None:
    """List the shipped cases, or copy one out to start from."""
    from structcheck.examples import copy_example, list_examples

    if name is None:
        for example in list_examples().values():
            typer.echo(f"{example.name:28}{example.kind:17}{example.title}")
        typer.echo("\nCopy one with: structcheck examples NAME")
        return
    check_folder(out)
    files = copy_example(name, out)
    typer.echo(f"Wrote {', '.join(map(str, files))}\nVerify it with: structcheck verify {files[0]}")
