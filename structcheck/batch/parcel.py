"""A case packed with the files that it refers to, so that it can be solved anywhere."""

import hashlib
import json
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from structcheck.case.common import Case
from structcheck.case.paths import with_path
from structcheck.errors import CaseError
from structcheck.exchange.references import referenced_files, resolve
from structcheck.files import write_atomically
from structcheck.machines.kinds import build_case
from structcheck.verification.run import versions

# Gives the content of a file by the name that a case has for it, or raises CaseError.
Fetch: TypeAlias = Callable[[str], bytes]

# A few steps up, and then only down: such a name can be kept as it is inside a scratch folder.
_PORTABLE = re.compile(r"(?:\./)?((?:\.\./){0,8})(?:\w[\w .,()+-]{0,60}/){0,8}\w[\w .,()+-]{0,60}")


@dataclass(frozen=True)
class Parcel:
    """`file` names the case in messages, and `text` is kept only for its comments."""

    file: str
    data: Mapping[str, Any]
    files: Mapping[str, bytes]
    text: str = ""

    @property
    def key(self) -> str:
        """Equal keys give equal results. The file's name stands in for a missing case name."""
        hashes = {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}
        name = self.data.get("name", Path(self.file).stem)
        content = [versions(), _source_digest(), name, self.data, hashes]
        return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()


def pack(file: str, data: Mapping[str, Any], fetch: Fetch, text: str = "") -> Parcel:
    files = {}
    for name, key in referenced_files(data).items():
        try:
            files[name] = fetch(name)
        except CaseError as error:
            raise CaseError(f"{name}: {error.message}", key, file) from None
    return Parcel(file, data, files, text)


@contextmanager
def unpacked(parcel: Parcel) -> Iterator[Case]:
    """The case, in a scratch folder that holds its files and nothing else."""
    with tempfile.TemporaryDirectory() as scratch:
        data, files, depth = parcel.data, {}, 0
        for name, content in parcel.files.items():
            if found := _PORTABLE.fullmatch(name.replace("\\", "/")):
                depth = max(depth, found[1].count("/"))
                files[name] = content
            else:
                local = "_" + re.sub(r"[^\w.-]", "_", base_name(name))[-60:]
                files[local] = content
                data = with_path(data, referenced_files(parcel.data)[name], local)
        if missing := set(referenced_files(data)) - set(files):
            raise CaseError(f'"{missing.pop()}" is not a usable file name', file=parcel.file)
        folder = Path(scratch, *["_"] * depth)
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            write_atomically(resolve(name, folder), content)
        yield build_case(data, parcel.file, folder, parcel.text)


def base_name(name: str) -> str:
    return re.split(r"[/\\]", name)[-1]


@cache
def _source_digest() -> str:
    """In a checkout, the code changes while the version stays."""
    files = Path(__file__).parents[1].rglob("*")
    sources = sorted(path for path in files if path.is_file() and path.parent.name != "__pycache__")
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
