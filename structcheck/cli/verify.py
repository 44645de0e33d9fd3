"""`structcheck verify`."""

from pathlib import Path
from typing import Annotated

import typer

from structcheck.cli.options import (
    CaseFile,
    Json,
    Out,
    Pdf,
    Set,
    check_folder,
    read_overrides,
)

Vtu = Annotated[
    bool, typer.Option("--vtu", help="Write each part's displacement and stress for ParaView.")
]
Dxf = Annotated[bool, typer.Option("--dxf", help="Write each part's contours for cutting.")]
Calculix = Annotated[bool, typer.Option("--calculix", help="Write each part as a CalculiX deck.")]


def verify(
    case_file: CaseFile,
    out: Out = Path("out"),
    settings: Set = None,
    as_json: Json = False,
    pdf: Pdf = False,
    vtu: Vtu = False,
    dxf: Dxf = False,
    calculix: Calculix = False,
) -> None:
    """Verify one case, and write result.json and report.html."""
    from structcheck.machines.kinds import load_case

    case = load_case(case_file, read_overrides(settings))
    check_folder(out)

    from structcheck.cli.terminal import conclude, progress_bar
    from structcheck.outputs import PART_FORMATS, render_files, write_files
    from structcheck.verification.run import verify_case

    flags = {"html": True, "pdf": pdf, "vtu": vtu, "dxf": dxf, "calculix": calculix}
    formats = [name for name, wanted in flags.items() if wanted]
    with progress_bar() as progress:
        verification = verify_case(case, progress)
        written = write_files(out, render_files(verification, formats, progress))
    for name, ending in PART_FORMATS.items():
        if flags[name] and not any(path.name.endswith(ending) for path in written):
            typer.echo(f"--{name} wrote nothing: no part was solved by plane stress.", err=True)
    conclude(verification.document, written, as_json=as_json)
