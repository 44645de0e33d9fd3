"""The functions and the result that `structcheck` exports."""

import copy
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from structcheck.case.common import Case
from structcheck.case.paths import get_path
from structcheck.errors import CaseError
from structcheck.machines.kinds import load_case
from structcheck.outputs import render_files, write_files
from structcheck.verification.run import verify_case

Renderer = Callable[[Collection[str]], Mapping[str, str | bytes]]


@dataclass(frozen=True)
class Result:
    """A verdict with all its figures. `result["members.a1.mass_kg"]` reads result.json."""

    name: str
    verdict: str
    mass_kg: float
    utilization: float
    _document: Mapping[str, Any] = field(repr=False, hash=False)
    _render: Renderer = field(repr=False, compare=False)

    def __getitem__(self, path: str) -> Any:
        try:
            return copy.deepcopy(get_path(self._document, path))
        except CaseError as error:
            raise KeyError(str(error)) from None

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        return copy.deepcopy(dict(self._document))

    def write(
        self, folder: str | PathLike[str], formats: Collection[str] = ("html",)
    ) -> list[Path]:
        """Write result.json and the other `formats` into the folder, and return the files."""
        return write_files(Path(folder), self._render(formats))


def verify(case: Case | str | PathLike[str]) -> Result:
    """Verify a case from `load_case`, or the case file at a path. Writes nothing."""
    verification = verify_case(_loaded(case))
    return _result(verification.document, partial(render_files, verification))


def optimize(case: Case | str | PathLike[str]) -> Result:
    """Lighten a case as its `[optimize]` table says. `Result.write` saves the new case."""
    from structcheck.optimizer.run import optimize_case

    optimization = optimize_case(_loaded(case))
    return _result(optimization.verification.document, optimization.files)


def _loaded(case: Case | str | PathLike[str]) -> Case:
    return case if isinstance(case, Case) else load_case(case)


def _result(document: Mapping[str, Any], render: Renderer) -> Result:
    return Result(
        document["name"],
        document["verdict"],
        document["mass_kg"],
        document["utilization"],
        document,
        render,
    )
