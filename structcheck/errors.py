"""The errors that a user can cure, kept free of heavy imports."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any


class CaseError(ValueError):
    """Bad input. The text names the file, the key and the cure."""

    def __init__(
        self,
        message: str,
        key: str = "",
        file: str = "",
        *,
        others: Sequence["CaseError"] = (),
        valid: Any = False,
    ) -> None:
        super().__init__(message, key, file)
        self.message = message
        self.key = key
        self.file = file
        self.others = tuple(others)
        # For a population of designs: which of them are free of this error.
        self.valid = valid

    def __str__(self) -> str:
        return "\n".join(
            ": ".join(part for part in (self.file, error.key, error.message) if part)
            for error in (self, *self.others)
        )


@contextmanager
def located(*, under: str = "", file: str = "") -> Iterator[None]:
    """Add the enclosing key or the file to a `CaseError` raised further in."""
    try:
        yield
    except CaseError as error:
        key = ".".join(part for part in (under, error.key) if part)
        raise CaseError(
            error.message, key, error.file or file, others=error.others, valid=error.valid
        ) from None


class SetupError(RuntimeError):
    """Something is missing from this computer. The text says what to install."""


class SolverError(RuntimeError):
    """A method could not reach an answer that it trusts."""
