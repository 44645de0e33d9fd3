"""Buckling curves, and the section properties that stability depends on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from structcheck.checks.loaded import LoadedMember
from structcheck.model.numbers import Array, Real
from structcheck.model.section import Section

# Imperfection factors of the buckling curves a, b, c and d: EN 1993-1-1, table 6.1.
CURVE_A, CURVE_B, CURVE_C, CURVE_D = 0.21, 0.34, 0.49, 0.76


def reduction(slenderness: Real, imperfection: Real) -> Array:
    """χ, by EN 1993-1-1, 6.3.1.2."""
    phi = (1 + imperfection * (slenderness - 0.2) + slenderness**2) / 2
    return np.asarray(np.minimum(1 / (phi + np.sqrt(phi**2 - slenderness**2)), 1))


def flexural_curve(section: Section) -> Real:
    if section.shape == "box":
        # Table 6.2 puts a stocky welded box with heavy welds on curve c, and the welds are unknown.
        stocky = np.maximum(section.height, section.width) < 30 * section.flange
        welded = np.where(stocky, CURVE_C, CURVE_B)
        return {"hot": CURVE_A, "cold": CURVE_C}.get(section.finish) or welded
    return np.where((section.shape == "I") & (section.flange > 40), CURVE_D, CURVE_C)


@dataclass(frozen=True)
class Wall:
    """A thin plate of a section: its flat `width`, and whether one of its edges is free."""

    width: Real
    thickness: Real
    outstand: bool = False

    def class_3_limit(self, psi: Real) -> Real:
        """Of width over thickness, in units of ε: EN 1993-1-1, table 5.2."""
        if self.outstand:
            return 14.0
        steep = np.minimum(psi, -1)
        return np.where(
            psi > -1, 42 / (0.67 + 0.33 * np.maximum(psi, -1)), 62 * (1 - steep) * np.sqrt(-steep)
        )

    def effective_share(self, epsilon: Real, psi: int) -> Real:
        """ρ in compression (ψ = 1) or bending (ψ = -1): EN 1993-1-5, 4.4."""
        ratio = self.width / self.thickness / epsilon
        k, offset = (0.43, 0.188) if self.outstand else (4 if psi == 1 else 23.9, 0.055 * (3 + psi))
        slenderness = np.maximum(ratio / (28.4 * np.sqrt(k)), 0.5)
        return np.where(
            ratio <= self.class_3_limit(psi),
            1.0,
            np.minimum((slenderness - offset) / slenderness**2, 1),
        )


def walls(section: Section) -> tuple[Wall, Wall]:
    """The web and the flange of a thin-walled section."""
    corner = section.flange * (section.outer_radius > 0)  # c = h - 3 t in a hollow section
    web = Wall(section.web_height - corner, section.web_plate)
    beside = section.width - section.web
    if section.shape == "box":
        return web, Wall(beside - corner, section.flange)
    return web, Wall(beside / 2 if section.shape == "I" else beside, section.flange, outstand=True)


@dataclass(frozen=True)
class Column:
    """A member as a uniform column of its weakest section, under its largest forces."""

    loaded: LoadedMember

    @property
    def strength(self) -> Real:
        return self.loaded.member.material.yield_strength

    @cached_property
    def weakest(self) -> tuple[Array, Array, Array, Array, Array]:
        """The least A, I, lateral I, torsion and warping constants along the member."""
        stations = self.loaded.stations
        section, (area, _, inertia) = stations.section, stations.net
        void = stations.voids[0] if self.loaded.member.holes else 0.0
        lever = (section.width - section.web_plate) / 2 if section.shape == "box" else 0.0
        lateral = section.lateral_inertia - void * section.web * (
            lever**2 + section.web_plate**2 / 12
        )
        if section.shape == "channel":
            lateral = Section(
                "channel", section.height - void, section.width, section.web, section.flange
            ).lateral_inertia
        torsion = self._torsion(void, lateral)
        values = (area, inertia, lateral, torsion, section.warping_constant)
        area, inertia, lateral, torsion, warping = (np.atleast_2d(v).min(axis=0) for v in values)
        return area, inertia, lateral, torsion, warping

    def _torsion(self, void: Real, lateral: Real) -> Real:
        """The torsion constant where holes take the height `void` from the web."""
        member, section = self.loaded.member, self.loaded.stations.section
        if not member.holes:
            return section.torsion_constant
        if section.shape != "box":  # as two halves that twist apart
            half = Section("flat", (section.web_height - void) / 2, section.web, section.web)
            whole = replace(half, height=section.web_height)
            parted = section.torsion_constant - whole.torsion_constant + 2 * half.torsion_constant
            return np.where(void > 0, parted, section.torsion_constant)
        # A hole opens a box. Along a slot only the two halves, bending sideways, resist twist.
        longest = max(np.ptp(hole.points.real) for hole in member.holes)
        ratio = member.material.modulus / member.material.shear_modulus
        opened = 3 * ratio * lateral * ((section.height - section.flange) / longest) ** 2
        return np.minimum(section.torsion_constant * (1 - void / section.web_height) ** 2, opened)

    @cached_property
    def effective(self) -> tuple[Real, Real]:
        """The shares of area and of section modulus that local buckling leaves."""
        section = self.loaded.member.section
        if section.shape == "flat":
            return 1.0, 1.0
        epsilon, (web, flange) = np.sqrt(235 / self.strength), walls(section)
        in_flange = flange.effective_share(epsilon, 1)
        lost = (1 - web.effective_share(epsilon, 1)) * section.web * web.width
        lost = lost + (1 - in_flange) * 2 * section.flange * (section.width - section.web)
        return 1 - lost / section.area, np.minimum(in_flange, web.effective_share(epsilon, -1))

    @cached_property
    def area(self) -> Real:
        return self.effective[0] * self.weakest[0]

    def critical_force(self, *, lateral: bool) -> Real:
        inertia = self.weakest[2 if lateral else 1]
        length = self.loaded.lateral_length if lateral else self.loaded.buckling_length
        euler = np.pi**2 * self.loaded.member.material.modulus * inertia / length**2
        return np.minimum(euler, self._twisting_force(euler)) if lateral else euler

    def _twisting_force(self, euler: Real) -> Real:
        """An open section can twist instead. For a channel, Dunkerley's sum is a lower bound."""
        section = self.loaded.member.section
        if section.shape in ("flat", "box"):
            return euler
        (area, inertia, lateral, _, _), stiffness = self.weakest, self.torsional_stiffness
        if section.shape == "I":
            return stiffness * area / (inertia + lateral)
        # The shear center lies less than a flange's width from the centroid.
        twisting = stiffness / ((inertia + lateral) / area + section.width**2)
        return 1 / (1 / twisting + 1 / self.critical_force(lateral=False))

    def flexural(self, *, lateral: bool) -> tuple[Real, Real]:
        """The relative slenderness, and χ."""
        slenderness = np.sqrt(self.area * self.strength / self.critical_force(lateral=lateral))
        return slenderness, reduction(slenderness, flexural_curve(self.loaded.member.section))

    @cached_property
    def torsional_stiffness(self) -> Real:
        """Saint-Venant's, with that of warping over one half wave."""
        material, (*_, torsion, warping) = self.loaded.member.material, self.weakest
        wave = np.pi / self.loaded.lateral_length
        return material.shear_modulus * torsion + wave**2 * material.modulus * warping

    @cached_property
    def critical_moment(self) -> Real:
        """Under a uniform moment (C1 = 1), which is the worst distribution."""
        bending = self.loaded.member.material.modulus * self.weakest[2]
        return np.pi / self.loaded.lateral_length * np.sqrt(bending * self.torsional_stiffness)

    @cached_property
    def lateral_torsional(self) -> tuple[Real, Real]:
        """The relative slenderness, and χ_LT. Bent about its weak axis, a member does not tip."""
        section = self.loaded.member.section
        slenderness = np.sqrt(
            self.effective[1] * section.modulus * self.strength / self.critical_moment
        )
        curve = np.where(
            (section.shape == "I") & (section.height <= 2 * section.width), CURVE_C, CURVE_D
        )
        tips = section.inertia > 1.0001 * self.weakest[2]
        return slenderness, np.where(tips, reduction(slenderness, curve), 1.0)

    @cached_property
    def bending_stress(self) -> Array:
        """The largest along the member, on the effective net section."""
        stations, forces = self.loaded.stations, self.loaded.forces
        _, centroid, inertia = stations.net
        moment = abs(forces.moment + forces.axial * centroid)
        stress = moment * (stations.section.height / 2 + np.abs(centroid)) / inertia
        return np.asarray(stress.max(axis=0) / self.effective[1])

    def bending_share(self) -> Array:
        """The service moment over the resistance to lateral-torsional buckling."""
        return np.asarray(self.bending_stress / (self.lateral_torsional[1] * self.strength))

    def sideways_share(self) -> Real:
        """A channel's pins act in its web, beside the centroid: that stress over the strength."""
        section = self.loaded.member.section
        if section.shape != "channel":
            return 0.0
        offset = section.width * section.flange * (section.width - section.web) / section.area
        modulus = self.weakest[2] / (section.width - section.web / 2 - offset)
        return abs(self.loaded.forces.axial).max(axis=0) * offset / (modulus * self.strength)
