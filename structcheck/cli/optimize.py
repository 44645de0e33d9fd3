"""`structcheck optimize`."""

import signal
from pathlib import Path

from structcheck.cli.options import (
    CaseFile,
    Json,
    Out,
    Pdf,
    Set,
    check_folder,
    read_overrides,
)
from structcheck.errors import CaseError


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
    if (out / "optimized.toml").resolve() == case_file.resolve():
        raise CaseError(f"the outcome would overwrite {case_file}; choose another folder", "--out")

    from structcheck.cli.terminal import conclude, progress_bar
    from structcheck.optimizer.run import optimize_case
    from structcheck.outputs import write_files

    with progress_bar() as progress:
        optimization = optimize_case(case, progress)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # only the saving is left
        written = write_files(
            out, optimization.files(["html", "pdf"] if pdf else ["html"], progress)
        )
    conclude(optimization.verification.document, written, as_json=as_json)
