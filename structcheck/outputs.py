"""The files that a verification can be written as."""

import json
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from structcheck.errors import CaseError
from structcheck.files import write_atomically
from structcheck.studies.findings import Progress, silent
from structcheck.verification.run import Verification

if TYPE_CHECKING:
    from structcheck.report.blocks import Chapter

PART_FORMATS = {"vtu": ".vtu", "dxf": "_cut.dxf", "calculix": ".inp"}  # after the part's name
FORMATS = ("html", "pdf", *PART_FORMATS)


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
    if wanted := [name for name in PART_FORMATS if name in formats]:
        files |= _part_files(verification, wanted)
    return files | {"result.json": result_json(verification.document)}


def _part_files(verification: Verification, formats: Sequence[str]) -> dict[str, str | bytes]:
    """One file in each format for every part that plane stress has solved."""
    from structcheck.exchange.calculix import calculix_deck
    from structcheck.exchange.dxf_writer import part_dxf
    from structcheck.exchange.vtu import field_vtu
    from structcheck.studies.solved_parts import solved_parts

    parts, files = solved_parts(verification.findings), dict[str, str | bytes]()
    for stem, solved in zip(plain_words(parts), parts.values(), strict=True):
        field, title = solved.convergence.field, f"{verification.case.name}: {stem}"
        if "vtu" in formats:
            states = dict(zip(plain_words(solved.states), solved.states.values(), strict=True))
            files[stem + PART_FORMATS["vtu"]] = field_vtu(
                field, solved.convergence.governing.state, states if len(states) > 1 else {}
            )
        if "dxf" in formats:
            files[stem + PART_FORMATS["dxf"]] = part_dxf(solved.part)
        if "calculix" in formats:
            structure, forces = solved.in_six_nodes()
            steps = dict(zip(solved.states, forces.T, strict=True))
            files[stem + PART_FORMATS["calculix"]] = calculix_deck(title, structure, steps)
    return files


def plain_words(names: Iterable[str]) -> list[str]:
    """The names as they are safe in a path or in XML, and distinct in any letter case."""
    words: dict[str, str] = {}
    for name in names:
        word = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:60] or "unnamed"
        while word.lower() in words:
            word += f"_{len(words) + 1}"
        words[word.lower()] = word
    return list(words.values())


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
