"""The files that a verification can be written as."""

import json
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from structcheck.errors import CaseError
from structcheck.files import write_atomically
from structcheck.studies.findings import Progress, silent
from structcheck.verification.run import Verification

if TYPE_CHECKING:
    from structcheck.report.blocks import Chapter

FORMATS = ("html", "pdf")


def result_json(document: Mapping[str, Any]) -> str:
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def render_files(
    verification: Verification,
    formats: Collection[str] = ("html",),
    progress: Progress = silent,
    first: Sequence["Chapter"] = (),
) -> dict[str, str | bytes]:
    """Each file's content by its name, with result.json last. `first` opens the report."""
    for name in formats:
        if name not in FORMATS:
            raise CaseError(f'"{name}" is not a format; choose from {", ".join(FORMATS)}')
    files: dict[str, str | bytes] = {}
    if "html" in formats or "pdf" in formats:
        from structcheck.report.compose import compose
        from structcheck.report.html import render_html

        report = compose(verification, progress, first)
        if "html" in formats:
            files["report.html"] = render_html(report)
        if "pdf" in formats:
            from structcheck.report.pdf import render_pdf

            files["report.pdf"] = render_pdf(report)
    return files | {"result.json": result_json(verification.document)}


def write_files(folder: Path, files: Mapping[str, str | bytes]) -> list[Path]:
    """All are rendered before any is written, so an error leaves earlier output as it was."""
    try:
        for name, content in files.items():
            write_atomically(folder / name, content)
    except OSError as error:
        raise CaseError(
            f"cannot be written ({error.strerror}); choose another folder", file=str(folder)
        ) from None
    return [folder / name for name in files]
