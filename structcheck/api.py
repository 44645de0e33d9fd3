"""The functions and the result that `structcheck` exports."""

import copy
from collections.abc import Collection
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from structcheck.case.common import Case
from structcheck.case.paths import get_path
from structcheck.errors import CaseError
from structcheck.machines.kinds import load_case
from structcheck.outputs import render_files, write_files
from structcheck.verification.run import Verification, verify_case


@dataclass(frozen=True)
class Result:
    """A verdict with all its figures. `result["members.a1.mass_kg"]` reads result.json."""

    name: str
    verdict: str
    mass_kg: float
    utilization: float
    _verification: Verification = field(repr=False, compare=False)

    def __getitem__(self, path: str) -> Any:
        try:
            return copy.deepcopy(get_path(self._verification.document, path))
        except CaseError as error:
            raise KeyError(str(error)) from None

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        return copy.deepcopy(dict(self._verification.document))

    def write(
        self, folder: str | PathLike[str], formats: Collection[str] = ("html",)
    ) -> list[Path]:
        """Write result.json and the other `formats` into the folder, and return the files."""
        return write_files(Path(folder), render_files(self._verification, formats))


def verify(case: Case | str | PathLike[str]) -> Result:
    """Verify a case from `load_case`, or the case file at a path. Writes nothing."""
    return _result(verify_case(case if isinstance(case, Case) else load_case(case)))


def _result(verification: Verification) -> Result:
    document = verification.document
    return Result(
        document["name"],
        document["verdict"],
        document["mass_kg"],
        document["utilization"],
        verification,
    )
