"""The progress bar and the short summary."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

import typer
from rich import progress as bars
from rich.console import Console
from rich.table import Table
from rich.text import Text

from structcheck.cli.options import EXIT_STATUS
from structcheck.outputs import PART_FORMATS, plain_words, result_json
from structcheck.report import summary
from structcheck.studies.findings import Progress
from structcheck.verification.rating import number

TONES = {
    "pass": "bold green",
    "fail": "bold red",
    "inconclusive": "bold yellow",
    "error": "bold red",
}


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """On standard error, and only on a terminal."""
    console = Console(stderr=True)
    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(
        *columns,
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda words, done, total: bar.update(
            task, description=words, completed=done, total=total
        )


def conclude(result: Mapping[str, Any], written: Sequence[Path], *, as_json: bool) -> NoReturn:
    """Print the result, and exit with the status of its verdict."""
    if as_json:
        typer.echo(result_json(result), nl=False)
    else:
        _print_summary(result, written)
    for name in _optional_files(result):
        if (path := written[-1].with_name(name)).exists() and path not in written:
            typer.echo(f"{path} is from an earlier run, and may not match this one.", err=True)
    raise typer.Exit(EXIT_STATUS[result["verdict"]])


def _optional_files(result: Mapping[str, Any]) -> list[str]:
    """Those that another run of the case may have left in the folder."""
    parts = plain_words(result.get("members", ()))
    names = ["report.pdf", *(part + ending for part in parts for ending in PART_FORMATS.values())]
    if "optimization" in result:
        names += ["optimized.toml", "optimized.dxf", *(f"optimized_{part}.dxf" for part in parts)]
    return names


def _print_summary(result: Mapping[str, Any], written: Sequence[Path]) -> None:
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    console.print(
        Text.assemble((result["verdict"].upper(), TONES[result["verdict"]]), "  ", result["name"])
    )
    if "optimization" in result:
        console.print(summary.saving(result))
    console.print(summary.headline(result))
    if line := summary.load_cases_line(result):
        console.print(line)
    for line in (
        *summary.reasons(result),
        *(f"Warning: {warning}" for warning in result["warnings"]),
    ):
        console.print(f"  - {line}")
    if members := result.get("members"):
        console.print(_member_table(members, result["checks"]))
    for name, value in summary.key_figures(result).items():
        if "stress" not in name:
            console.print(f"{name}: {value}")
    if line := summary.not_checked_line(result):
        console.print(line)
    console.print(f"Wrote {', '.join(map(str, written))}")


def _member_table(members: Mapping[str, Any], checks: Sequence[Mapping[str, Any]]) -> Table:
    table = Table("member", box=None, padding=(0, 1))
    for title in ("analytic MPa", "beam MPa", "peak MPa", "utilization"):
        table.add_column(title, justify="right")
    for name, member in members.items():
        found = (
            member.get(method, {}).get(key)
            for method, key in (
                ("analytic", "stress_MPa"),
                ("beam", "stress_MPa"),
                ("plane_stress", "peak_MPa"),
            )
        )
        used = max((row["utilization"] for row in checks if row["member"] == name), default=None)
        table.add_row(
            name,
            *("-" if value is None else number(value) for value in found),
            "-" if used is None else f"{used:.2f}",
        )
    return table
