"""The base of every table in a case file, and its messages."""

import difflib
import json
import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from structcheck.errors import CaseError

MOST_ERRORS = 8


def fold(word: str) -> str:
    """Letter case, and the choice between a space, a hyphen and an underscore, do not matter."""
    return re.sub(r"[\s_-]+", "_", word.strip().casefold())


def printable(text: str) -> str:
    """One line, without the control characters that XML cannot hold and a terminal obeys."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def nearest(word: str, choices: Iterable[str], count: int = 1) -> str:
    """The cure for an unknown word: the nearest choices, or else all of them."""
    known = {fold(choice): choice for choice in choices}
    near = difflib.get_close_matches(fold(word), known, n=count, cutoff=0.6)
    if near:
        return f"did you mean {' or '.join(known[choice] for choice in near)}?"
    return f"choose from {', '.join(list(known.values())[:30])}"


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            raise CaseError(
                f"expected a table with keys such as {', '.join([*_keys(cls).values()][:4])}"
            )
        keys, table = _keys(cls), {}
        for key, value in given.items():
            known = keys.get(key) or keys.get(fold(key))
            if known is None:
                raise CaseError(f"unknown key; {_cure(key, keys)}", key[:60])
            if known in table:
                raise CaseError("is given twice; keep one", key)
            table[known] = value
        for key, example in _required(cls).items():
            if key not in table:
                raise CaseError(
                    f"is missing; add it{f', as in {key} = {example}' if example else ''}", key
                )
        return table


def _cure(key: str, keys: Mapping[str, str]) -> str:
    if fold(key) in ("material", "kind", "format") and "kind" not in keys:
        return "in TOML it belongs above the first [table] of the file"
    if fold(key) in ("weight", "load") and "mass" in keys:
        return "give a mass" + " or a force" * ("force" in keys)
    return nearest(key, keys.values())


@cache
def _keys(table: type[Table]) -> dict[str, str]:
    keys = [field.alias or name for name, field in table.model_fields.items()]
    return {fold(key): key for key in keys}


@cache
def _required(table: type[Table]) -> dict[str, str]:
    return {
        field.alias or name: json.dumps(field.examples[0]) if field.examples else ""
        for name, field in table.model_fields.items()
        if field.is_required()
    }


T = TypeVar("T", bound=Table)


def validate(table: type[T], given: Any, units: Mapping[str, str]) -> T:
    """`units` are the defaults for bare numbers, by the dimension's name."""
    try:
        return table.model_validate(given, context=units)
    except ValidationError as failure:
        errors = [_explain(detail) for detail in failure.errors()[:MOST_ERRORS]]
    first = errors[0]
    # An override such as arms.a2 repeats the errors of what it inherits.
    others = {error.message: error for error in errors if error.message != first.message}
    raise CaseError(first.message, first.key, others=list(others.values()), valid=first.valid)


def _explain(detail: Any) -> CaseError:
    context, kind = detail.get("ctx", {}), detail["type"]
    path = [str(part) for part in detail["loc"]]
    if isinstance(error := context.get("error"), CaseError):
        return CaseError(
            error.message, ".".join(filter(None, [*path, error.key])), valid=error.valid
        )
    if kind == "missing":
        message = "is missing; add it"
    elif kind in ("list_type", "tuple_type"):
        message = "expected a list; write it in [ ], or as [[double-bracketed]] tables"
    elif kind == "too_short":
        message = f"has too few entries; give at least {context['min_length']}"
    elif kind == "too_long":
        message = f"has too many entries; the limit is {context['max_length']}"
    elif kind.startswith("bool"):
        message = "write true or false"
    elif kind == "dict_type":
        message = "expected a table of names and values"
    else:
        message = detail["msg"]
    return CaseError(message, ".".join(path))
