"""Starting gmsh safely: its state is global, and its wheel needs system libraries."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from structcheck.errors import SetupError

OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Mesh.Algorithm": 5,  # Delaunay, which follows a steep grading best
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-2,  # every line is one edge already
}
INSTALL = """Install them with one of:
  Debian, Ubuntu  sudo apt-get install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1
  Fedora, RHEL    sudo dnf install mesa-libGLU mesa-libGL libXcursor libXft libXinerama libgomp
  Arch            sudo pacman -S glu libglvnd libxcursor libxft libxinerama gcc-libs"""

_one_at_a_time = threading.Lock()


@contextmanager
def gmsh_model() -> Iterator[Any]:
    """The gmsh module with an empty model, for this thread alone."""
    try:
        import gmsh
    except OSError as error:
        raise SetupError(
            f"gmsh needs system libraries that are missing ({error}). {INSTALL}"
        ) from None
    except ImportError:
        raise SetupError(
            "gmsh is not installed. Run `pip install gmsh`; on Linux for ARM, which has no wheel, "
            "run `conda install -c conda-forge python-gmsh`."
        ) from None
    with _one_at_a_time:
        if not gmsh.isInitialized():
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        for name, value in OPTIONS.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("structcheck")
        try:
            yield gmsh
        finally:
            gmsh.model.remove()
