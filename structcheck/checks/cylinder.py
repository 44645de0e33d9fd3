"""A single-stage hydraulic cylinder: choosing one, and checking it."""

from dataclasses import dataclass, replace

import numpy as np

from structcheck.checks.check import UNCONFIRMED, Check, Omission, Outcomes
from structcheck.model.drives import RODS, Cylinder, usual_rods
from structcheck.model.numbers import Array, Real
from structcheck.model.states import States

ROD_MODULUS, ROD_YIELD = 210e3, 300.0
BORE_TO_ROD = 1.38  # the least in the series


@dataclass(frozen=True)
class Ram:
    """A cylinder of known `bore` and `rod`, with its force and pin-to-pin length in each state."""

    cylinder: Cylinder
    states: States
    force: Array
    length: Array
    bore: Real = 0.0
    rod: Real = 0.0

    @classmethod
    def choose(cls, cylinder: Cylinder, states: States, force: Array, length: Array) -> "Ram":
        """Where no size is given, the smallest that holds; failing that, the largest."""
        given = cylinder.rod or 0.0
        fitting = [bore for bore in RODS if bore >= BORE_TO_ROD * given] or [1.4 * given]
        sizes = np.array(
            [
                (bore, rod)
                for bore in ([cylinder.bore] if cylinder.bore else fitting)
                for rod in ([given] if given else usual_rods(bore))
            ],
            dtype=float,
        )
        trial = cls(cylinder, states, force, length, sizes[:, :1], sizes[:, 1:])
        checks = [
            check
            for rule in (cylinder_pressure, rod_buckling, rod_tension)
            for check in rule(trial)
            if isinstance(check, Check)
        ]
        holds = states.largest(np.max([check.utilization for check in checks], axis=0)) <= 1
        holds[-1] = True
        bore, rod = sizes[holds.argmax(axis=0)].T
        return replace(trial, bore=bore, rod=rod)

    @property
    def working_area(self) -> Array:
        """The piston's while it pushes, the annulus while it pulls."""
        return np.asarray(np.pi / 4 * (self.bore**2 - (self.force < 0) * self.rod**2))

    @property
    def pressure(self) -> Array:
        return np.asarray(abs(self.force) / (self.cylinder.efficiency * self.working_area))

    @property
    def shortest(self) -> Array:
        return -self.states.largest(-self.length)

    @property
    def travel(self) -> Array:
        return np.asarray(self.states.largest(self.length) - self.shortest)

    @property
    def dead_length(self) -> Real:
        """Where none is given, a rule of thumb for welded cylinders with two eyes."""
        return (
            100 + 1.5 * self.bore
            if self.cylinder.dead_length is None
            else self.cylinder.dead_length
        )


def rod_critical_force(rod: Real, length: Real) -> Array:
    """Euler's load of the rod over the whole pinned length, or Johnson's if it is stocky."""
    euler = np.pi**2 * ROD_MODULUS * (rod / 4 / length) ** 2
    stress = np.where(euler < ROD_YIELD / 2, euler, ROD_YIELD * (1 - ROD_YIELD / (4 * euler)))
    return np.asarray(stress * np.pi * rod**2 / 4)


def cylinder_pressure(ram: Ram) -> Outcomes:
    if ram.cylinder.pressure is None:
        yield Omission("cylinder_pressure", "actuator", "no actuator.pressure is given")
        return
    yield Check(
        "cylinder_pressure",
        "actuator",
        demand=ram.pressure,
        capacity=ram.cylinder.pressure,
        unit="MPa",
        source="hydrostatics; bores of ISO 3320",
        formula="{F} / ({η} · {A}) ≤ {p}",
        inputs={
            "F": abs(ram.force),
            "η": ram.cylinder.efficiency,
            "A": ram.working_area,
            "p": ram.cylinder.pressure,
        },
        cure="use a larger bore or a higher pressure",
    )


def rod_buckling(ram: Ram) -> Outcomes:
    factor, critical = ram.cylinder.buckling_factor, rod_critical_force(ram.rod, ram.length)
    yield Check(
        "rod_buckling",
        "actuator",
        demand=factor * np.maximum(ram.force, 0),
        capacity=critical,
        unit="N",
        source=f"Euler and Johnson, for a rod that yields at {ROD_YIELD:g} MPa",
        formula="{factor} · {F} ≤ {Fcr}, for {d} over {L}",
        inputs={"factor": factor, "F": ram.force, "Fcr": critical, "d": ram.rod, "L": ram.length},
        cure="use a thicker rod",
    )


def rod_tension(ram: Ram) -> Outcomes:
    if (ram.force < 0).any():
        factor, area = ram.cylinder.buckling_factor, np.pi * ram.rod**2 / 4
        yield Check(
            "rod_tension",
            "actuator",
            demand=factor * np.maximum(-ram.force, 0),
            capacity=area * ROD_YIELD,
            unit="N",
            source="statics, with the factor of the rod's buckling for its thread",
            formula="{factor} · {F} ≤ {A} · {fy}",
            inputs={"factor": factor, "F": -ram.force, "A": area, "fy": ROD_YIELD},
            cure="use a thicker rod",
        )


def cylinder_closed_length(ram: Ram) -> Outcomes:
    stroke = ram.cylinder.stroke or ram.travel
    estimated = (
        f"; the dead length is an estimate, {UNCONFIRMED}"
        if ram.cylinder.dead_length is None
        else ""
    )
    yield Check(
        "cylinder_closed_length",
        "actuator",
        demand=stroke + ram.dead_length,
        capacity=ram.length,
        unit="mm",
        source="geometry of a single stage" + estimated,
        formula="{stroke} + {dead length} ≤ {shortest}",
        inputs={"stroke": stroke, "dead length": ram.dead_length, "shortest": ram.length},
        cure="move its ends farther apart where it is shortest, or nearer to the joint that it"
        " opens, for less stroke and more force; or give its real dead_length",
    )


def cylinder_stroke(ram: Ram) -> Outcomes:
    if (stroke := ram.cylinder.stroke) is None:
        return
    # Closed, it is as long as the mechanism lets it be, unless its dead length says otherwise.
    closed = ram.shortest if ram.cylinder.dead_length is None else ram.dead_length + stroke
    yield Check(
        "cylinder_stroke",
        "actuator",
        demand=ram.length - closed,
        capacity=stroke,
        unit="mm",
        source="geometry",
        formula="{longest} - {closed} ≤ {stroke}",
        inputs={"longest": ram.length, "closed": closed, "stroke": stroke},
    )


CYLINDER_RULES = (
    cylinder_pressure,
    rod_buckling,
    rod_tension,
    cylinder_closed_length,
    cylinder_stroke,
)
