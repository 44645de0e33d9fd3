"""`structcheck batch`."""

import json
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from structcheck.cli.options import (
    BAD_INPUT,
    EXIT_STATUS,
    INTERNAL_ERROR,
    Json,
    Out,
    Set,
    check_folder,
    read_overrides,
)
from structcheck.errors import CaseError

if TYPE_CHECKING:
    from structcheck.batch.entries import Batch
    from structcheck.report.rows import Overview

SECONDS, GIGABYTES = 600.0, 8.0
MOST_LINES = 20  # rows that the terminal shows

Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs", metavar="N", min=1, max=256, help="Worker processes. [default: one a core]"
    ),
]
Timeout = Annotated[
    float,
    typer.Option("--timeout", metavar="SECONDS", min=0.001, max=1e7, help="The time for one case."),
]
Memory = Annotated[
    float,
    typer.Option("--memory", metavar="GB", min=0.5, max=1e6, help="The memory for one case."),
]


def batch(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Case files and folders.", show_default=False),
    ],
    variants: Annotated[
        Path | None,
        typer.Option("--variants", metavar="TABLE", help="Variants of the one case, CSV or XLSX."),
    ] = None,
    out: Out = Path("out"),
    reports: Annotated[
        list[str] | None,
        typer.Option(
            "--report",
            metavar="NAME",
            help='Write the report of this variant too, or of "all". May be repeated.',
        ),
    ] = None,
    settings: Set = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster.")
    ] = None,
    timeout: Timeout = SECONDS,
    memory: Memory = GIGABYTES,
    as_json: Json = False,
) -> None:
    """Verify many cases, or one case with a table of variants.

    Running it again into the same folder solves only what is missing or has changed.
    """
    from structcheck.batch.entries import Source, find_cases, of_files, of_variants
    from structcheck.batch.sheets import LARGEST_TABLE
    from structcheck.case.text import read_bytes

    changes = read_overrides(settings)
    if scheduler and jobs:
        raise CaseError("the cluster decides how many cases run at once; leave it out", "--jobs")
    if variants is None:
        cases = of_files(find_cases(paths, out), changes)
    elif len(paths) > 1 or paths[0].is_dir():
        raise CaseError("varies one case; name a single case file", "--variants")
    else:
        base, table = Source.read(paths[0]).changed(changes), read_bytes(variants, LARGEST_TABLE)
        if variants.resolve() == (out / "summary.csv").resolve():
            raise CaseError("would be overwritten; choose another --out", file=str(variants))
        cases = of_variants(base, table, str(variants), reports or ())
    run(cases, out, jobs, as_json, scheduler, timeout, memory)


def run(
    cases: "Batch",
    out: Path,
    jobs: int | None,
    as_json: bool,
    scheduler: str | None = None,
    timeout: float = SECONDS,
    memory: float = GIGABYTES,
) -> None:
    """Run the batch, show its summary, and exit with its status."""
    from structcheck.batch.cluster import connect
    from structcheck.batch.run import run_batch
    from structcheck.batch.summaries import records
    from structcheck.batch.workers import Allowance, Pool, processors
    from structcheck.cli.terminal import progress_bar

    check_folder(out)
    allowance = Allowance(timeout, memory)
    workers = (
        connect(scheduler, allowance)
        if scheduler
        else closing(Pool(jobs or processors(), allowance))
    )
    with workers as runner, progress_bar() as progress:
        overview = run_batch(cases, out, runner, progress)
    if as_json:
        typer.echo(json.dumps([*records(overview)], indent=1))
    else:
        _print_overview(overview, out)
    raise typer.Exit(exit_status(overview))


def exit_status(overview: "Overview") -> int:
    if errors := [row for row in overview.rows if row.standing == "error"]:
        return BAD_INPUT if all(row.bad_input for row in errors) else INTERNAL_ERROR
    return (EXIT_STATUS | {"valid": 0, "invalid": 1})[overview.standing]


def _print_overview(overview: "Overview", out: Path) -> None:
    from rich.console import Console
    from rich.text import Text

    from structcheck.batch.folders import SUMMARIES
    from structcheck.case.table import printable
    from structcheck.cli.terminal import TONES
    from structcheck.verification.rating import number

    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    tones = TONES | {"valid": TONES["pass"], "invalid": TONES["fail"]}
    rows = overview.rows
    if len(rows) > MOST_LINES:
        rows = [row for row in rows if row.standing in ("error", "invalid")][:MOST_LINES]
    width = min(max((len(row.name) for row in rows), default=0), 40)
    for row in rows:
        if row.standing in ("error", "invalid"):
            remark = row.message
        elif overview.validation:
            remark = f"{len(row.expectations)} met; design verdict: {row.verdict}"
        else:
            remark = f"{number(row.mass_kg or 0)} kg, utilization {row.utilization:.2f}"
        standing = f"{row.standing.upper():13}", tones[row.standing]
        console.print(Text.assemble(standing, f"{printable(row.name):{width}}  {remark}"))
    console.print(f"{overview.tally}.")
    if overview.note:
        console.print(overview.note)
    if best := overview.lightest:
        console.print(
            f"Lightest that passes: {printable(best.name)}, {number(best.mass_kg or 0)} kg."
        )
    console.print(f"Wrote {', '.join(str(out / name) for name in SUMMARIES)}")
