"""A boom in one state as an anastruct frame, from its geometry and external loads alone.

The frame lies in the boom's own directions, with each section on a level of its own. Pads are
struts between the levels, and a strut along the boom holds each moving section.
"""

from dataclasses import dataclass

import numpy as np

from structcheck.beam.frame import Element, Frame, Node
from structcheck.beam.members import Chain
from structcheck.model.numbers import GRAVITY, Array
from structcheck.model.response import SectionForces
from structcheck.studies.telescopic_boom.statics import balance_sections, rope_loads
from structcheck.studies.telescopic_boom.structure import Structure


@dataclass(frozen=True)
class BoomFrame:
    """`pads` (moving sections, 2) are rear and front forces; `holds` act along the boom."""

    forces: list[SectionForces]
    pads: Array
    holds: Array
    sag: float


def solve_frame(structure: Structure) -> BoomFrame:
    """Solved twice: the forces of its own pads and struts give it its friction and rope forces."""
    boom, count = structure.statics.boom, len(structure.seats)
    bare = _solve(structure, np.zeros((count - 1, 2)), np.zeros((count, 2)))
    friction = structure.guides.friction * structure.statics.duty.states.sense * abs(bare.pads)
    pulls = balance_sections(list(bare.holds[:, None]), list(friction.sum(axis=1)[:, None]))
    return _solve(structure, friction, rope_loads(boom.reeving, pulls)[..., 0])


def _solve(structure: Structure, friction: Array, ropes: Array) -> BoomFrame:
    statics, base = structure.statics, structure.statics.boom.members[0]
    size, modulus = float(base.length), base.material.modulus
    frame = Frame(size, float(modulus * base.section.area), float(modulus * base.section.inertia))
    chains, nodes = [], []
    for k, stations in enumerate(structure.stations):
        origin = _one(structure.starts[k]) - 0.1j * size * k
        weight = GRAVITY * statics.boom.masses[k] * statics.down / stations.member.length
        chains.append(Chain.build(frame, stations, origin, 1 + 0j, _one(weight), 0j))
        nodes.append([chains[k].attach(_one(x)) for x in structure.seats[k]])
        frame.load(nodes[k][0], ropes[k, 0])
        frame.load(nodes[k][3], ropes[k, 1])
    frame.load(nodes[-1][3], _one(statics.tip_force))

    def prop(node: Node, direction: complex) -> tuple[Element, Node]:
        foot = frame.node(node.position - direction * size / 4)
        strut = frame.strut(node, foot)
        frame.clamp(foot)
        return strut, node

    prop(nodes[0][0], 1)
    prop(nodes[0][0], 1j)
    prop(nodes[0][1], _one(structure.luffing_direction))
    holds, pads = [prop(seats[0], 1) for seats in nodes[1:]], []
    for outer, inner, drags in zip(nodes, nodes[1:], friction, strict=False):
        for around, within, drag in zip(outer[2:], inner[:2], drags, strict=True):
            pads.append((frame.strut(within, around), within))
            frame.load(within, -drag)
            frame.load(around, drag)
    frame.solve()
    return BoomFrame(
        [SectionForces(*np.array(chain.section_forces())[..., None]) for chain in chains],
        -np.array([frame.end_force(*pad)[0].imag for pad in pads]).reshape(-1, 2),
        -np.array([frame.end_force(*hold)[0].real for hold in holds]),
        -frame.displacement(nodes[-1][3]).imag,
    )


def _one(value: complex | Array) -> complex:
    return complex(np.ravel(value)[0])
