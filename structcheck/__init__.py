"""Verify the structure of lifting mechanisms three independent ways.

The names in `__all__` are the whole public API. Every module of this package is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from structcheck.errors import CaseError
from structcheck.version import VERSION

if TYPE_CHECKING:
    from structcheck.api import Result, optimize, verify
    from structcheck.machines.kinds import load_case

__all__ = ["CaseError", "Result", "load_case", "optimize", "verify"]
__version__ = VERSION


def __getattr__(name: str) -> Any:
    """Import on first use, so that `--help` does not wait for the solvers."""
    if name not in __all__:
        raise AttributeError(f"module 'structcheck' has no attribute {name!r}")
    module = "machines.kinds" if name == "load_case" else "api"
    return getattr(import_module(f"structcheck.{module}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
