"""A wrong answer in any one method must show as a disagreement, and never pass."""

from dataclasses import replace

import numpy as np
from builders import result_of, shipped

from structcheck.analytic import kinetostatics, solution
from structcheck.beam.frame import Frame
from structcheck.beam.members import Chain
from structcheck.errors import SolverError
from structcheck.model.section import Section
from structcheck.plane import arm
from structcheck.plane.loading import Patch

SOUND = {
    "scissor.stages": 1,
    "actuator.to": {"arm": "b1", "at": "1100 mm"},
    "actuator.from": {"ground": ["600 mm", "-300 mm"]},
    "base.captive_rollers": True,
}


def disagreements():
    result = result_of(shipped("three_stage", SOUND))
    found = {(c["methods"], c["quantity"]) for c in result["comparisons"] if not c["agrees"]}
    assert (result["verdict"] == "pass") == (not found)
    return found


def plant(monkeypatch, owner, name, change):
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args, **keys: change(original(*args, **keys)))


def test_without_a_planted_error_it_passes():
    assert disagreements() == set()


def test_a_wrong_sign_in_the_analytic_moment(monkeypatch):
    plant(
        monkeypatch,
        solution,
        "section_forces",
        lambda forces: replace(forces, moment=-forces.moment),
    )
    assert ("analytic and beam", "bending moment") in disagreements()


def test_a_wrong_sign_of_the_analytic_self_weight(monkeypatch):
    original = kinetostatics._carried
    monkeypatch.setattr(
        kinetostatics, "_carried", lambda *args: original(*args) * (-1 if len(args) == 4 else 1)
    )
    assert ("analytic and beam", "force") in disagreements()


def test_a_wrong_sign_in_the_beam_frame(monkeypatch):
    plant(monkeypatch, Chain, "section_forces", lambda found: (-found[0], *found[1:]))
    assert disagreements() == {("analytic and beam", "axial force")}


def test_a_section_modulus_four_percent_too_large(monkeypatch):
    monkeypatch.setattr(
        Section, "modulus", property(lambda section: 1.04 * 2 * section.inertia / section.height)
    )
    assert disagreements() == {("analytic and plane stress", "stress")}


def test_a_wrong_second_moment_that_both_beam_methods_share(monkeypatch):
    monkeypatch.setattr(
        Section,
        "inertia",
        property(
            lambda s: 1.1 * (s.width * s.height**3 - (s.width - s.web) * s.web_height**3) / 12
        ),
    )
    assert ("analytic and plane stress", "stress") in disagreements()


def test_a_pin_load_two_percent_too_small_in_plane_stress(monkeypatch):
    original = arm.nodal_loads

    def light(structure, member, body, weights):
        first, *others = body.seats
        return original(
            structure,
            member,
            replace(body, seats=(replace(first, force=0.98 * first.force), *others)),
            weights,
        )

    monkeypatch.setattr(arm, "nodal_loads", light)
    assert ("zero and plane stress", "support reaction") in disagreements()


def test_all_pin_loads_too_small_in_plane_stress_though_in_balance(monkeypatch):
    plant(monkeypatch, Patch, "spread", lambda forces: 0.99 * forces)
    assert ("analytic and plane stress", "bending moment") in disagreements()


def test_a_wrong_actuator_force_in_the_equilibrium(monkeypatch):
    plant(
        monkeypatch,
        kinetostatics,
        "balance",
        lambda forces: replace(forces, actuator=1.01 * forces.actuator),
    )
    assert ("equilibrium and virtual power", "force") in disagreements()


def test_a_method_that_gives_no_number_disagrees(monkeypatch):
    plant(monkeypatch, Chain, "section_forces", lambda found: (np.nan * found[0], *found[1:]))
    assert ("analytic and beam", "axial force") in disagreements()


def test_a_method_that_breaks_down_is_named(monkeypatch):
    def broken(frame):
        raise SolverError("it broke")

    monkeypatch.setattr(Frame, "solve", broken)
    result = result_of(shipped("three_stage", SOUND))
    assert (result["verdict"], result["reasons"]) == (
        "inconclusive",
        ["The beam method gave no answer: it broke."],
    )
