"""`structcheck optimize`."""

from pathlib import Path

import typer

from structcheck.cli.options import (
    EXIT_STATUS,
    CaseFile,
    Json,
    Out,
    Pdf,
    Set,
    check_folder,
    read_overrides,
)


def optimize(
    case_file: CaseFile,
    out: Out = Path("out"),
    settings: Set = None,
    as_json: Json = False,
    pdf: Pdf = False,
) -> None:
    """Lighten a case as its [optimize] table says, and verify the outcome afresh.

    Ctrl-C keeps the best design that has passed so far.
    """
    from structcheck.machines.kinds import load_case

    case = load_case(case_file, read_overrides(settings))
    check_folder(out)

    from structcheck.cli.terminal import progress_bar, show_result
    from structcheck.optimizer.run import optimize_case
    from structcheck.outputs import write_files

    with progress_bar() as progress:
        optimization = optimize_case(case, progress)
        written = write_files(
            out, optimization.files(["html", "pdf"] if pdf else ["html"], progress)
        )
    if optimization.text is None and (out / "optimized.toml").exists():
        typer.echo(f"{out / 'optimized.toml'} is from an earlier run.", err=True)
    show_result(optimization.verification.document, written, as_json=as_json)
    raise typer.Exit(EXIT_STATUS[optimization.verification.document["verdict"]])
