"""`verify` of the published lift, from start to written report, against importing the libraries."""

import tempfile

from peers.timing import ROOT, best_of, python

TARGET = 4


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        case = ROOT / "cases/lift_table_published.toml"
        (imports, _), (whole, _) = best_of(
            7,
            lambda: python("-c", "import anastruct, gmsh, scipy.sparse.linalg"),
            lambda: python("-m", "structcheck", "verify", case, "--out", folder),
        )
    verdict = "met" if whole / imports <= TARGET else "MISSED"
    print(
        f"Verify takes {whole:.2f} s, {whole / imports:.2f} times the imports' {imports:.2f} s (at"
        f" most {TARGET}, {verdict})"
    )
