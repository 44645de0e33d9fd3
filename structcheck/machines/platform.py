"""The platform of a lift, and the load cases on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from structcheck.case import units
from structcheck.case.fields import (
    Distance,
    LoadForce,
    Mass,
    Position,
    Size,
    Text,
    between,
    one_of,
    read,
)
from structcheck.case.table import Table
from structcheck.errors import CaseError, located
from structcheck.model.mechanism import Anchor, Link, LoadCase, PointLoad
from structcheck.model.numbers import GRAVITY, Point, Real

PLATFORM = "platform"
PRESET = "EN 1570-1"


def _horizontal(value: Any, info: ValidationInfo) -> tuple[float, float]:
    """A force, and a share of the load's weight."""
    if isinstance(value, str) and value.strip().endswith("%"):
        return 0.0, read(value, units.RATIO, info)
    return read(value, units.FORCE, info), 0.0


class PlatformTable(Table):
    """`span` is from x to x. `track` is the distance between the outer frames."""

    mass: Mass = 0.0
    span: tuple[Position, Position] | None = None
    width: Size | None = None
    track: Size | None = None


class PlatformLoad(Table):
    name: Text = "rated"
    mass: Mass | None = None
    force: LoadForce | None = None
    at: Position | None = None
    height: Distance = 0.0
    horizontal: Annotated[
        tuple[float, float], PlainValidator(_horizontal, json_schema_input_type=str | float)
    ] = (0.0, 0.0)
    share: Annotated[float, between(0, 2)] | None = None
    preset: Annotated[str, one_of(PRESET)] | None = None


@dataclass(frozen=True)
class Deck:
    """The platform's supports lie at x = 0 and, over the travel, from `narrowest` to `widest`."""

    table: PlatformTable
    loads: Sequence[PlatformLoad]
    frames: int
    arm_length: Real
    widest: Real
    narrowest: Real

    @property
    def span(self) -> tuple[Real, Real]:
        if self.table.span:
            return min(self.table.span), max(self.table.span)
        return (self.widest - self.arm_length) / 2, (self.widest + self.arm_length) / 2

    def link(self, origin: Point) -> Link:
        return Link(PLATFORM, origin, 0.0, self.table.mass / self.frames, sum(self.span) / 2 + 0j)

    @cached_property
    def load_cases(self) -> tuple[LoadCase, ...]:
        """Loads of one name act together, and join every case that a preset makes of that name."""
        plain: dict[str, list[PointLoad]] = {load.name: [] for load in self.loads}
        presets: dict[str, list[tuple[str, PointLoad]]] = {}
        for index, load in enumerate(self.loads):
            with located(under=f"loads.{index}"):
                self._check(load, preset_taken=load.name in presets)
            if load.preset:
                presets[load.name] = list(self._partial_loads(load))
            else:
                plain[load.name].append(self._point_load(load, load.at, load.share))
        cases = []
        for name, loads in plain.items():
            variants = [(f"{name}{suffix}", [load]) for suffix, load in presets.get(name, [])]
            cases += [
                LoadCase(title, (*extra, *loads)) for title, extra in variants or [(name, [])]
            ]
        if len({case.name for case in cases}) < len(cases):
            raise CaseError(
                "a load has the name of a case that the preset makes; rename it", "loads"
            )
        return tuple(cases)

    def gauges(self) -> dict[str, Anchor]:
        """The platform is rigid, so it sinks most at a support or at the outermost load."""
        places = [load.anchor.point.real for case in self.load_cases for load in case.loads]
        first, last = (
            np.min(np.broadcast_arrays(*places), axis=0),
            np.max(np.broadcast_arrays(*places), axis=0),
        )
        if np.all(first == last):
            return {"load": Anchor(PLATFORM, first + 0j)}
        return {
            "first_load": Anchor(PLATFORM, first + 0j),
            "last_load": Anchor(PLATFORM, last + 0j),
        }

    def assumptions(self) -> tuple[str, ...]:
        notes = ["The platform is rigid. It is pinned on the fixed side and rolls on the other."]
        if not np.any(self.table.mass):
            notes.append("The platform weighs nothing, since platform.mass is not given.")
        if self.frames > 1 and not any(load.share or load.preset for load in self.loads):
            notes.append(f"The {self.frames} frames share every load equally.")
        if any(load.preset for load in self.loads):
            start, end = (float(np.min(edge)) for edge in self.span)
            notes.append(
                f"The partial loads follow {PRESET} as manufacturers describe it, on a platform"
                f" from x = {start:.0f} to {end:.0f} mm. Its side force of 10 % is unconfirmed, and"
                " acts only if the load has a horizontal key."
            )
            if self.frames > 1 and not (self.table.width and self.table.track):
                notes.append(
                    "The outer frames stand under the platform's edges, since platform.width and"
                    " platform.track are not both given."
                )
        return tuple(notes)

    def warnings(self) -> tuple[str, ...]:
        reach = float(np.min(self.narrowest))
        return tuple(
            f'A load of "{case.name}" at x = {x:.0f} mm lies beyond the platform\'s supports, '
            f"which span 0 to {reach:.0f} mm at the highest pose."
            for case in self.load_cases
            for x in {float(np.max(load.anchor.point.real)) for load in case.loads}
            if not 0 <= x <= reach
        )

    def _check(self, load: PlatformLoad, *, preset_taken: bool) -> None:
        if load.mass is not None and load.force is not None:
            raise CaseError(
                "give a mass or a force, not both; use two loads of one name for that", "force"
            )
        if load.mass is None and load.force is None and not load.horizontal[0]:
            raise CaseError('is missing; add mass = "500 kg" or force = "5 kN"', "mass")
        if load.at is None and not load.preset:
            raise CaseError('is missing; add the load\'s x, as in at = "600 mm"', "at")
        if load.at is not None and load.preset:
            raise CaseError(
                "the preset places the load itself; remove this, and give platform.span", "at"
            )
        if load.preset and preset_taken:
            raise CaseError(
                "this load case has a preset already; give this load another name", "name"
            )
        if load.share is not None and load.share < 1 / self.frames - 1e-3:
            raise CaseError(
                f"is the share of the most loaded frame, so at least {1 / self.frames:.3g};"
                " raise it",
                "share",
            )

    def _point_load(
        self, load: PlatformLoad, at: Any, share: float | None, part: float = 1.0, sign: int = 1
    ) -> PointLoad:
        mass = 0.0 if load.mass is None else load.mass
        force = 0j if load.force is None else load.force
        force = force + sign * (
            load.horizontal[0] + load.horizontal[1] * (mass * GRAVITY - force.imag)
        )
        share = max(share or 0, 1 / self.frames)
        return PointLoad(
            Anchor(PLATFORM, at + 1j * load.height),
            part * share * force,
            part * share * mass,
            share * self.frames,
        )

    def _partial_loads(self, load: PlatformLoad) -> Iterator[tuple[str, PointLoad]]:
        """All of it on the whole platform, half on half the length, a third on half the width."""
        start, end = self.span
        overhang = (
            self.table.width / self.table.track if self.table.width and self.table.track else 1.0
        )
        # A rigid platform on evenly spaced frames, loaded a quarter of its width off center.
        count = self.frames
        outer = 1 / count + 1.5 * overhang * (count - 1) / (count * (count + 1))
        for suffix, part, along, share in (
            ("", 1, 0.5, load.share),
            (", half at the fixed end", 1 / 2, 0.25, load.share),
            (", half at the roller end", 1 / 2, 0.75, load.share),
            (", a third on one side", 1 / 3, 0.5, max(outer, load.share or 0)),
        ):
            for sign, push in (
                ((1, ", pushed +x"), (-1, ", pushed -x")) if any(load.horizontal) else ((1, ""),)
            ):
                yield (
                    suffix + push,
                    self._point_load(load, start + along * (end - start), share, part, sign),
                )
