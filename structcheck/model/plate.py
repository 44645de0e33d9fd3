"""One flat part with its supports and loads."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from structcheck.model.member import Member
from structcheck.model.part import Part
from structcheck.model.response import FreeBody


@dataclass(frozen=True)
class Support:
    """Stops the hole or edge `on` from moving in `directions`; with none, normal to itself.

    A `hinged` support stops only its mean movement, so the part can turn about it.
    """

    on: str
    directions: tuple[complex, ...] = ()
    hinged: bool = False
    mirror: bool = False  # the edge is a plane of symmetry


@dataclass(frozen=True)
class EdgeLoad:
    """A total force and moment about the middle of `on`, and a pressure that pushes on it."""

    on: str
    force: complex = 0j
    moment: float = 0.0
    pressure: float = 0.0


@dataclass(frozen=True)
class Restraint:
    """Stops a bar's seat from moving in `direction`, or from turning if that is 0."""

    seat: int
    direction: complex


@dataclass(frozen=True)
class Bar:
    """A plate as a beam. Its seats are where it is held or loaded; load cases are its states."""

    member: Member
    loads: FreeBody
    restraints: tuple[Restraint, ...]


@dataclass(frozen=True)
class Plate:
    """`bar` is the same part as a beam, if beam theory can describe it."""

    part: Part
    supports: tuple[Support, ...]
    load_cases: Mapping[str, tuple[EdgeLoad, ...]]
    probes: Mapping[str, complex] = field(default_factory=dict)
    bar: Bar | None = None

    @property
    def used_names(self) -> set[str]:
        """The holes and edges that are held or loaded."""
        loads = (load for loads in self.load_cases.values() for load in loads)
        return {support.on for support in self.supports} | {load.on for load in loads}
