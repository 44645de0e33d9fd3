"""`structcheck verify`."""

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


def verify(
    case_file: CaseFile,
    out: Out = Path("out"),
    settings: Set = None,
    as_json: Json = False,
    pdf: Pdf = False,
) -> None:
    """Verify one case, and write result.json and report.html."""
    from structcheck.machines.kinds import load_case

    case = load_case(case_file, read_overrides(settings))
    check_folder(out)

    from structcheck.cli.terminal import print_summary, progress_bar
    from structcheck.outputs import render_files, result_json, write_files
    from structcheck.verification.run import verify_case

    formats = [name for name, wanted in {"html": True, "pdf": pdf}.items() if wanted]
    with progress_bar() as progress:
        verification = verify_case(case, progress)
        written = write_files(out, render_files(verification, formats, progress))
    if as_json:
        typer.echo(result_json(verification.document), nl=False)
    else:
        print_summary(verification.document, written)
    raise typer.Exit(EXIT_STATUS[verification.document["verdict"]])
