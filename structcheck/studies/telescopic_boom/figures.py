"""The keys of a boom's result."""

from typing import Any

import numpy as np

from structcheck.studies.members import section_figures
from structcheck.studies.telescopic_boom.methods import BeamFindings
from structcheck.studies.telescopic_boom.screening import Screening
from structcheck.studies.telescopic_boom.structure import Structure


def drive_figures(screening: Screening) -> dict[str, Any]:
    statics, boom, ram = screening.statics, screening.statics.boom, screening.ram
    push, bore = float(statics.cylinder_force.max()), float(np.max(ram.bore))
    usable = (boom.cylinder.pressure or np.nan) * boom.cylinder.efficiency
    swept = np.pi / 4 * bore**2 * boom.speed / boom.moving
    cylinder = {
        "force_N": push,
        "pull_N": max(-float(statics.cylinder_force.min()), 0.0),
        "required_bore_mm": np.sqrt(4 / np.pi * push / usable),
        "bore_mm": bore,
        "rod_diameter_mm": float(np.max(ram.rod)) if screening.has_rod else None,
        "stroke_mm": boom.stroke,
        "flow_L_min": swept / boom.volumetric_efficiency * 60e-6 if boom.speed else None,
    }
    ropes = {
        key: {
            "tension_N": rope.tension.max(),
            "required_breaking_N": (rope.factor or 1.0) * rope.tension.max(),
            "breaking_N": np.max(np.asarray(rope.breaking_force)),
            "diameter_mm": None if rope.diameter is None else np.max(rope.diameter),
        }
        for key, rope in screening.ropes.items()
    }
    return {
        "drive": {"type": "cylinder", "force_N": abs(statics.cylinder_force).max()},
        "cylinder": cylinder,
        "hoist": {"efficiency": boom.hoist.efficiency, "tension_N": statics.hoist_tension.max()},
        "ropes": ropes,
        "load_cases": {load.name: _load_figures(screening, k) for k, load in enumerate(boom.loads)},
    }


def structure_figures(
    screening: Screening, structure: Structure, beam: BeamFindings
) -> dict[str, Any]:
    members = {
        loaded.member.name: {
            "mass_kg": mass,
            "span_mass_kg": loaded.member.span_mass,
            "length_mm": loaded.member.length,
            "analytic": section_figures(loaded.forces, loaded.stations),
            **({"beam": beam.figures[loaded.member.name]} if beam.figures else {}),
        }
        for loaded, mass in zip(screening.loaded, screening.statics.boom.masses, strict=True)
    }
    deflection = {
        "largest_mm": abs(structure.deflection).max(),
        "analytic_mm": abs(structure.sag[0]).max(),
        "beam_mm": beam.sag if beam.solved else None,
    }
    return {"members": members, "deflection": deflection}


def _load_figures(screening: Screening, load_case: int) -> dict[str, Any]:
    """While the boom extends, as it reaches the load's length."""
    statics, states = screening.statics, screening.statics.duty.states
    at = np.flatnonzero((states.load_case == load_case) & (states.sense > 0))[-1]
    force, ideal = statics.cylinder_force[at], statics.ideal_force[at]
    figures = {
        "angle_deg": round(np.degrees(statics.duty.angle[at]), 9),
        "length_mm": statics.length[at],
        "frictionless_force_N": ideal,
        "cylinder_force_N": force,
        "losses_percent": 100 * (1 - ideal / force) if force else 0.0,
        "hoist_tension_N": statics.hoist_tension[at],
    }
    if rope := screening.ropes.get("extend"):
        figures["rope_tension_N"] = rope.tension[at]
    if structure := screening.structure:
        figures["deflection_mm"] = structure.deflection[at]
        figures["luffing_force_N"] = abs(structure.bodies[0].seats[1].force[at])
        figures["pads"] = {
            member.name: {
                "overlap_mm": pads.overlap[at],
                "front_N": pads.front[at],
                "rear_N": -pads.rear[at],
                "friction_N": friction[at],
            }
            for member, pads, friction in zip(
                statics.boom.members[1:], statics.pads, statics.friction, strict=True
            )
        }
    return figures
