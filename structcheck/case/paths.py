"""Dotted paths, such as `plate.holes.3.diameter`, into a case or a result."""

import tomllib
from collections.abc import Mapping, Sequence
from typing import Any

from structcheck.case.table import fold, nearest
from structcheck.errors import CaseError


def get_path(data: Any, path: str) -> Any:
    parts = path.strip().split(".")
    while parts:
        key, used = _find(data, parts, path)
        if key is None:
            cure = nearest(parts[0], data) if data else "it is empty"
            raise CaseError(f'there is no "{parts[0]}" here; {cure}', path)
        data, parts = data[key], parts[used:]
    return data


def with_path(data: Any, path: str, value: Any) -> Any:
    """A copy of `data` with the value set, and with any tables on the way to it added."""

    def put(node: Any, parts: list[str]) -> Any:
        if not parts:
            return value
        key, used = _find(node, parts, path)
        copy: Any = dict(node) if isinstance(node, Mapping) else list(node)
        copy[parts[0] if key is None else key] = put({} if key is None else node[key], parts[used:])
        return copy

    if not all(path.strip().split(".")) or path.count(".") > 20:
        raise CaseError(
            "this is not a dotted path; write one such as arms.a.section.height", path[:60]
        )
    return put(data, path.strip().split("."))


def resolve(data: Any, path: str) -> list[Any]:
    """The keys and indices that the path goes through, spelled as `data` spells them."""
    keys, parts = [], path.strip().split(".")
    while parts:
        key, used = _find(data, parts, path)
        keys.append(parts[0] if key is None else key)
        data, parts = {} if key is None else data[key], parts[used:]
    return keys


def parse_value(text: str) -> Any:
    """What follows `PATH=`: a TOML value if it is one, otherwise text such as `1.4 m`."""
    try:
        parsed = tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return text.strip()
    return parsed["value"] if len(parsed) == 1 else text.strip()


def _find(node: Any, parts: list[str], path: str) -> tuple[Any, int]:
    """The key or index that the first parts name, and how many: a name may itself hold dots."""
    if isinstance(node, Mapping):
        for used in range(1, len(parts) + 1):
            name = ".".join(parts[:used])
            if name in node:
                return name, used
        return next((key for key in node if fold(key) == fold(parts[0])), None), 1
    if isinstance(node, Sequence) and not isinstance(node, str):
        if not parts[0].isdecimal() or len(parts[0]) > 9 or int(parts[0]) >= len(node):
            raise CaseError(
                f'"{parts[0]}" is not in this list; count from 0 to {len(node) - 1}', path
            )
        return int(parts[0]), 1
    raise CaseError(
        f'"{parts[0]}" cannot be inside the single value {node!r}; set that whole', path
    )
