"""The members of a case of any kind, and what its tables say about them."""

from collections.abc import Sequence
from typing import Any

from structcheck.case.common import Case
from structcheck.case.paths import get_path
from structcheck.errors import CaseError
from structcheck.model.member import Member
from structcheck.model.plate import Plate


def members_of(model: Any) -> Sequence[Member]:
    """Those with a section. A plate has one only if it is a bar."""
    if isinstance(model, Plate):
        return [model.bar.member] if model.bar else []
    return getattr(model, "members", ())


def tabled_members(case: Case) -> list[Member]:
    """Those of a mechanism that have a table of their own, and so can take holes."""
    return [m for m in members_of(case.design.model) if m.name in case.design.tables]


def given_masses(case: Case) -> dict[str, str]:
    """For each member whose mass is given, the path that gives it."""
    return {
        member.name: found[0]
        for member in tabled_members(case)
        if (found := inherited(case, case.design.tables[member.name], "mass"))
    }


def inherited(case: Case, tables: Sequence[str], key: str) -> tuple[str, Any] | None:
    """The path and the value of `key` in the first of the tables that gives it."""
    for table in tables:
        try:
            value = get_path(case.data, f"{table}.{key}")
        except CaseError:
            continue
        if value is not None:
            return f"{table}.{key}", value
    return None
