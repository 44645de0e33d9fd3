"""Finding the line of a case that an error is about."""

import re
from collections import Counter
from collections.abc import Iterator

from structcheck.case.table import fold
from structcheck.errors import CaseError

Keys = tuple[str, ...]

_TOKEN = re.compile(r"""#.*|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[\n\[\]{},=:]|[^\s#"'\[\]{},=:]+""")


def line_of(text: str, error: CaseError) -> int | None:
    """Counted from 1. A key that is missing has the line of the nearest table around it."""
    if syntax := re.match(r"line (\d+)\b.* is not valid", error.message):
        return int(syntax[1])
    wanted = _path(error.key)
    best, most = None, 0
    for path, line in _places(f"{text}\n"):
        while most < len(wanted) and path[: most + 1] == wanted[: most + 1]:
            best, most = line, most + 1
    return best


def _path(key: str) -> Keys:
    return tuple(fold(part) for part in re.sub("[\"']", "", key).split(".") if part)


def _places(text: str) -> Iterator[tuple[Keys, int]]:
    """The path and line of each table, key and list entry in valid TOML or JSON."""
    table: Keys = ()
    value: Keys | None = None  # what is being given a value
    rows: Counter[Keys] = Counter()  # of each [[array of tables]]
    around: list[tuple[Keys, int | None]] = []  # open brackets; a list's has its present index
    line, key = 1, ""
    for token in _TOKEN.findall(text):
        if token[0] == "#":
            continue
        if token == "\n":
            if not around:
                if key.startswith("["):
                    table = _table(key, rows)
                    yield table, line
                key, value = "", None
            line += 1
        elif token in "]}" and around:
            around.pop()
        elif token == "," and around:
            outer, index = around[-1]
            around[-1] = outer, None if index is None else index + 1
            key, value = "", None if index is None else (*outer, str(index + 1))
        elif value is None and token in "=:":
            value = (*(around[-1][0] if around else table), *_path(key))
            yield value, line
        elif value is None and token != "{":
            key += token
        else:
            value = value or ()
            yield value, line
            if token in "[{":
                around.append((value, 0 if token == "[" else None))
                key, value = "", (*value, "0") if token == "[" else None


def _table(header: str, rows: Counter[Keys]) -> Keys:
    parts = _path(header.strip("[]"))
    table: Keys = ()
    for depth, part in enumerate(parts, 1):
        table = (*table, part)
        rows[table] += header.startswith("[[") and depth == len(parts)
        if rows[table]:
            table = (*table, str(rows[table] - 1))
    return table
