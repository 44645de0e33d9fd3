"""Set up structcheck in .venv, then run it.

    python3 run.py verify cases/lift_table.toml --out out    any structcheck command
    python3 run.py test                                      the tests, with any pytest options
    python3 run.py setup                                     only install the test tools

On Debian and Ubuntu it also installs the system packages that are missing.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
GMSH_NEEDS = ["libglu1-mesa", "libgl1", "libxcursor1", "libxft2", "libxinerama1", "libgomp1"]
TESTS_NEED = ["calculix-ccx", "chromium"]


def succeeds(*command: object, quiet: bool = False) -> bool:
    """Set-up prints to standard error only, so that --json stays clean."""
    output = subprocess.DEVNULL if quiet else sys.stderr
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    words = [str(word) for word in command]
    return subprocess.call(words, stdout=output, stderr=output, env=environment) == 0


def is_installed(package: str) -> bool:
    query = ["dpkg-query", "--show", "--showformat=${Status}", package]
    return b"ok installed" in subprocess.run(query, capture_output=True, check=False).stdout


def apt_install(packages: list[str]) -> None:
    """Elsewhere, or without the right to install, structcheck itself names what it lacks."""
    if not shutil.which("apt-get"):
        return
    missing = [package for package in packages if not is_installed(package)]
    if not missing:
        return
    print(f"Installing the system packages {' '.join(missing)}", file=sys.stderr)
    sudo = ["sudo"] if os.geteuid() != 0 and shutil.which("sudo") else []
    succeeds(*sudo, "apt-get", "update", "-qq")
    if not succeeds(*sudo, "apt-get", "install", "-y", "-qq", "--no-install-recommends", *missing):
        print(f"That failed. As root, run: apt-get install {' '.join(missing)}", file=sys.stderr)


def stop(message: str) -> None:
    """With the status of an internal error: 1 would read as a design that fails."""
    print(message, file=sys.stderr)
    sys.exit(4)


def set_up(*, tests: bool) -> None:
    pinned = ROOT / "constraints.txt"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + pinned.read_bytes())
    stamp = VENV / f"ready-{'test' if tests else 'main'}-{wanted.hexdigest()[:12]}"
    if stamp.exists():
        return
    apt_install(GMSH_NEEDS)
    if tests:
        for package in TESTS_NEED:
            apt_install([package])
    if not (PYTHON.exists() and succeeds(PYTHON, "-m", "pip", "--version", quiet=True)):
        if not succeeds(sys.executable, "-c", "import ensurepip", quiet=True):
            apt_install([f"python{sys.version_info.major}.{sys.version_info.minor}-venv"])
        if not succeeds(sys.executable, "-m", "venv", "--clear", VENV):
            stop("Could not create .venv; install your Python's venv module.")
    print("Installing structcheck into .venv", file=sys.stderr)
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--editable"]
    target = f"{ROOT}[test,lint]" if tests else f"{ROOT}[service]"
    # A Python newer than the pinned versions has no wheels for them.
    if not succeeds(*install, target, "-c", pinned, "--only-binary", ":all:") and not succeeds(
        *install, target
    ):
        stop("pip could not install the dependencies; see its message above.")
    stamp.touch()


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        stop("structcheck needs Python 3.11 or later.")
    arguments = sys.argv[1:]
    tests = arguments[:1] in (["test"], ["setup"])
    set_up(tests=tests)
    if arguments == ["setup"]:
        return 0
    if tests:
        return subprocess.call([PYTHON, "-m", "pytest", "-n", "auto", *arguments[1:]], cwd=ROOT)
    with subprocess.Popen([PYTHON, "-m", "structcheck", *arguments]) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:  # structcheck gets it too, and may have results to save
                continue


if __name__ == "__main__":
    sys.exit(main())
