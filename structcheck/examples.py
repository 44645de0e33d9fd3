"""The cases that ship with structcheck."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

from structcheck.case.fields import choose
from structcheck.errors import CaseError, located
from structcheck.files import write_atomically

_PACKAGE = Path(__file__).parent
# A wheel holds them inside the package, a checkout beside it.
CASES = (_PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent) / "cases"
_REFERENCE = re.compile(r'"((?:\.\./)+meshes/([^"/]+))"')


@dataclass(frozen=True)
class Example:
    name: str
    kind: str
    title: str
    path: Path

    def files(self) -> dict[str, bytes]:
        """The case, and the files that it refers to, as they would lie in one folder."""
        text = self.path.read_text(encoding="utf-8")
        drawings = {
            name: (self.path.parent / where).read_bytes()
            for where, name in _REFERENCE.findall(text)
        }
        return {self.path.name: _REFERENCE.sub(r'"\2"', text).encode(), **drawings}


def list_examples() -> dict[str, Example]:
    examples = {}
    for path in sorted(CASES.glob("*.toml")):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        examples[path.stem] = Example(path.stem, data["kind"], data["name"], path)
    return examples


def copy_example(name: str, folder: Path) -> list[Path]:
    """Never overwrites a file that differs."""
    examples = list_examples()
    with located(under="examples"):
        files = examples[choose(name.removesuffix(".toml"), examples)].files()
    for file, content in files.items():
        if (folder / file).exists() and (
            not (folder / file).is_file() or (folder / file).read_bytes() != content
        ):
            raise CaseError(
                "exists already; move it, or choose another folder with --out",
                file=str(folder / file),
            )
    for file, content in files.items():
        write_atomically(folder / file, content)
    return [folder / file for file in files]
