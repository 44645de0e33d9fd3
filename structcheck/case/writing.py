"""Writing a case back as TOML, with the comments and layout of its file."""

from collections.abc import Collection, Mapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from structcheck.case.table import fold
from structcheck.case.text import parse


def write_case(data: Mapping[str, Any], original: str, heading: str) -> str:
    """`data` as text, changing no more of the `original` than differs. `heading` is a comment."""
    try:
        document = tomlkit.parse(original)
        _update(document, data)
        text = tomlkit.dumps(document)
        if parse(text) != data:
            raise TOMLKitError
    except (TOMLKitError, ValueError):  # it was JSON, or is laid out in a way that cannot be edited
        text = tomlkit.dumps(_without_nulls(data))
    lines = text.split("\n")
    # The comment at the top described the original design.
    body = next(
        k for k, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("#")
    )
    return "\n".join([f"# {heading}", *lines[body:]]).rstrip() + "\n"


def without(data: Mapping[str, Any], keys: Collection[str]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if fold(key) not in keys}


def _update(node: Any, data: Mapping[str, Any]) -> None:
    for key in [key for key in node if key not in data]:
        del node[key]
    for key, value in data.items():
        if key in node and node[key] == value:
            continue
        if isinstance(value, Mapping) and isinstance(node.get(key), Mapping):
            _update(node[key], value)
        elif _is_rows(value) and _is_rows(node.get(key)) and len(value) == len(node[key]):
            for old, new in zip(node[key], value, strict=True):
                _update(old, new)
        else:
            node[key] = _inline(value) if key in node or _is_rows(value) else value


def _is_rows(value: Any) -> bool:
    return (
        isinstance(value, list) and bool(value) and all(isinstance(row, Mapping) for row in value)
    )


def _inline(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array.multiline(_is_rows(value))
    return value


def _without_nulls(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    return [*map(_without_nulls, value)] if isinstance(value, list) else value
