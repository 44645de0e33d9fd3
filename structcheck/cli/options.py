"""The options and exit statuses that commands share."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from structcheck.errors import CaseError

BAD_INPUT, INTERNAL_ERROR = 2, 4
EXIT_STATUS = {"pass": 0, "fail": 1, "inconclusive": 3}

CaseFile = Annotated[
    Path, typer.Argument(metavar="CASE", help="A case file, TOML or JSON.", show_default=False)
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write into.")]
Set = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="PATH=VALUE",
        help='Override a case value, as in "loads.0.mass=800 kg". May be repeated.',
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]
Pdf = Annotated[bool, typer.Option("--pdf", help="Write report.pdf too.")]


def read_overrides(settings: list[str] | None) -> dict[str, Any]:
    from structcheck.case.paths import parse_value

    overrides = {}
    for setting in settings or []:
        path, equals, value = setting.partition("=")
        if not equals or not value.strip():
            raise CaseError(
                'write PATH=VALUE, as in --set "loads.0.mass=800 kg"', f"--set {setting}"
            )
        overrides[path] = parse_value(value)
    return overrides


def check_folder(folder: Path) -> None:
    """Refuse before the work, not after it."""
    existing = next(
        path for path in (folder.absolute(), *folder.absolute().parents) if os.access(path, os.F_OK)
    )
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise CaseError(
            f"{existing} is not a folder that can be written to; choose another", "--out"
        )
