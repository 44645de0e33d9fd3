"""A single bar on its supports."""

import numpy as np

from structcheck.beam.frame import Frame
from structcheck.beam.members import Chain
from structcheck.model.plate import Bar
from structcheck.model.response import SectionForces
from structcheck.model.stations import Stations


def solve_bar(bar: Bar, stations: Stations) -> SectionForces:
    cases = range(len(bar.loads.line_mean))
    return SectionForces(*np.stack([_solve(bar, stations, case) for case in cases], axis=-1))


def _solve(bar: Bar, stations: Stations, case: int) -> np.ndarray:
    member, loads = bar.member, bar.loads
    modulus, section = member.material.modulus, member.section
    frame = Frame(
        float(member.length), float(modulus * section.area), float(modulus * section.inertia)
    )
    chain = Chain.build(frame, stations, 0j, 1 + 0j, loads.line_mean[case], loads.line_change[case])
    nodes = [chain.attach(complex(seat.point)) for seat in member.seats]
    for node, load in zip(nodes, loads.seats, strict=True):
        frame.load(node, complex(load.force[case]), float(load.moment[case]))
    # anastruct has no moment per length. A force pair at the ends bends the bar just the same.
    couple = float(np.broadcast_to(loads.line_moment, loads.line_mean.shape)[case])
    frame.load(chain.nodes[0], -1j * couple)
    frame.load(chain.nodes[-1], 1j * couple)
    for restraint in bar.restraints:
        node = nodes[restraint.seat]
        if restraint.direction:
            foot = frame.node(node.position + restraint.direction * frame.size / 4)
            frame.strut(node, foot)
            frame.clamp(foot)
        else:
            frame.stop_turning(node)
    frame.solve()
    axial, shear, moment = chain.section_forces()
    return np.array([axial, shear + couple, moment])
