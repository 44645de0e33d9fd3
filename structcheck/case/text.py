"""Reading a file as people save it, and parsing it as TOML or JSON."""

import codecs
import json
import re
import tomllib
from pathlib import Path
from typing import Any

from structcheck.errors import CaseError

LARGEST_CASE = 2_000_000  # bytes
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as stream:
            content = stream.read(limit + 1)
    except FileNotFoundError:
        raise CaseError(
            "there is no such file; check the name and folder", file=str(path)
        ) from None
    except (OSError, ValueError) as error:
        reason = "it is a folder" if path.is_dir() else getattr(error, "strerror", error)
        raise CaseError(
            f"cannot be read ({reason}); name a readable file", file=str(path)
        ) from None
    if len(content) > limit:
        raise CaseError(f"the file is larger than the limit of {limit / 1e6:g} MB", file=str(path))
    return content


def decode(content: bytes) -> str:
    """UTF-8, UTF-16, marked UTF-32, or else Windows-1252; lines end in a newline."""
    encodings = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:200]:
        little = content[1:200:2].count(0) >= content[0:200:2].count(0)
        encodings = ["utf-16-le" if little else "utf-16-be"]
    for encoding in encodings or ("utf-8", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        return re.sub(r"\r{0,2}\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a")
    raise CaseError("this is not text in a known encoding; save it as UTF-8")


def parse(text: str, *, as_json: bool = False) -> dict[str, Any]:
    """JSON if the text starts with a brace or is known to be, otherwise TOML."""
    if not text.strip():
        raise CaseError("the file is empty; `structcheck examples` lists cases to start from")
    try:
        return _parse_json(text) if as_json or text.lstrip().startswith("{") else _parse_toml(text)
    except RecursionError:
        raise CaseError("its lists or tables are nested too deeply; flatten them") from None
    except CaseError:
        raise
    except ValueError:
        raise CaseError("a number in it has too many digits; shorten it") from None


def _parse_json(text: str) -> dict[str, Any]:
    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for key, value in pairs:
            if key in table:
                raise CaseError("is given twice; keep one", key)
            table[key] = value
        return table

    try:
        data = json.loads(text, object_pairs_hook=once_each)
    except json.JSONDecodeError as error:
        raise CaseError(
            f"line {error.lineno}, column {error.colno} is not valid JSON ({error.msg}); correct it"
        ) from None
    if not isinstance(data, dict):
        raise CaseError("a case is one JSON object; put its keys between { and }")
    return data


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        # Text pasted from a web page or a word processor brings no-break spaces.
        return tomllib.loads(text.replace("\u00a0", " "))
    except tomllib.TOMLDecodeError as error:
        reason, _, place = str(error).rpartition(" (at ")
        lines = text.split("\n")
        found = re.match(r"line (\d+)", place)
        number = int(found[1]) if found else len(text.rstrip().split("\n"))
        line = lines[number - 1].strip()
        raise CaseError(
            f"line {number} is not valid TOML ({reason}): `{line[:80]}`; {_cure(line, reason)}",
            _key_on(lines[:number]),
        ) from None


def _key_on(lines: list[str]) -> str:
    """The dotted path of the key that the last line sets, as far as it can be told."""
    key = re.match(r"\s*([\w.-]+)\s*=", lines[-1])
    headers = [found[1] for line in lines if (found := re.match(r"\s*\[+([\w.-]+)\]", line))]
    return ".".join([*headers[-1:], *([key[1]] if key else [])])


def _cure(line: str, reason: str) -> str:
    if re.search("[“”„‘’]", line):
        return 'replace the curly quotes with straight ones, "'
    if "overwrite" in reason or "twice" in reason or "Duplicate" in reason:
        return "this is given twice, so keep one"
    if "\\" in line:
        return "write a path with / in place of \\"
    return 'write one number with its unit in quotes, such as "1.4 m", and close every bracket'
