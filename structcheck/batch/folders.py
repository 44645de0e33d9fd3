"""The folder of each case, and the stamp that says which case its files belong to."""

import hashlib
import json
import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path

from structcheck.errors import CaseError
from structcheck.outputs import write_files

SUMMARIES = ("summary.csv", "junit.xml", "index.html")
RESULT, REPORT, STAMP = "result.json", "report.html", ".stamp"
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)  # of Windows


class FolderNames:
    """Names that stay inside the output folder, and differ on any file system."""

    def __init__(self) -> None:
        self._uses = dict.fromkeys((*SUMMARIES, RESULT, REPORT), 1)

    def new(self, name: str) -> str:
        plain = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", name))
        stem = plain.strip("._-")[:50].rstrip(".") or "case"
        folder = stem = f"_{stem}" if _DEVICE.fullmatch(stem) else stem
        while folder.casefold() in self._uses:
            self._uses[stem.casefold()] += 1
            folder = f"{stem}-{self._uses[stem.casefold()]}"
        self._uses[folder.casefold()] = 1
        return folder


def save(folder: Path, key: str, files: Mapping[str, bytes]) -> None:
    """The stamp goes last, so it vouches only for files that are whole."""
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    write_files(folder, {**files, STAMP: json.dumps({"key": key, "files": hashes})})


def load(folder: Path, key: str) -> dict[str, bytes]:
    """The files that were saved under this key, or none if any is missing or was changed."""
    try:
        stamp = json.loads((folder / STAMP).read_bytes())
        if stamp["key"] != key:
            return {}
        files = {n: (folder / n).read_bytes() for n in (RESULT, REPORT) if n in stamp["files"]}
        whole = all(hashlib.sha256(files[n]).hexdigest() == stamp["files"][n] for n in files)
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    return files if whole else {}


def clear(folder: Path, names: Sequence[str] = (STAMP, RESULT, REPORT)) -> None:
    """An earlier "pass" must not outlive a change to its case. Half-written files go too."""
    if not folder.is_dir():
        return
    for path in (*(folder / name for name in names), *folder.glob(f".{'[0-9a-f]' * 32}.tmp")):
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise CaseError(
                f"cannot be replaced ({error.strerror}); close it, or choose another --out",
                file=str(path),
            ) from None
