"""Cross sections. The height lies in the plane of the mechanism, the width across it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from structcheck.model.numbers import Real


@dataclass(frozen=True)
class Section:
    """Two flanges joined by a web. A flat bar is all web; a box counts both sides as its web."""

    shape: Literal["flat", "box", "channel", "I"]
    height: Real
    width: Real
    web: Real
    flange: Real = 0.0
    outer_radius: Real = 0.0
    inner_radius: Real = 0.0
    finish: Literal["hot", "cold", "welded"] = "cold"

    @cached_property
    def web_height(self) -> Real:
        return self.height - 2 * self.flange

    @cached_property
    def clear_height(self) -> Real:
        """The flat part of the web, where holes may be cut."""
        return self.web_height - 2 * self.inner_radius

    @property
    def web_plate(self) -> Real:
        """The thickness of one plate of the web."""
        return self.web / 2 if self.shape == "box" else self.web

    @property
    def thickest_plate(self) -> Real:
        return np.maximum(self.web_plate, self.flange)

    @cached_property
    def area(self) -> Real:
        corners = (4 - np.pi) * (self.outer_radius**2 - self.inner_radius**2)
        return 2 * self.width * self.flange + self.web * self.web_height - corners

    @cached_property
    def inertia(self) -> Real:
        """Second moment of area for bending in the plane."""
        outer = _rounded_inertia(self.width, self.height, self.outer_radius)
        return outer - _rounded_inertia(self.width - self.web, self.web_height, self.inner_radius)

    @property
    def modulus(self) -> Real:
        return 2 * self.inertia / self.height

    @cached_property
    def strip_width(self) -> Real:
        """The flanges' width, less what makes up for rounded corners in the second moment.

        It does not use `inertia`, so that plane stress can show an error in that.
        """
        if self.shape == "flat":
            return self.width
        lost = _corner_inertia(self.height, self.outer_radius) - _corner_inertia(
            self.web_height, self.inner_radius
        )
        return self.width - 12 * lost / (self.height**3 - self.web_height**3)

    def first_moment(self, y: Real) -> Real:
        """First moment of the area beyond the level `y` of the web, about the neutral axis."""
        return self._half_moment - self.web / 2 * y**2

    @cached_property
    def _half_moment(self) -> Real:
        flange = self.strip_width * self.flange * (self.height - self.flange) / 2
        return flange + self.web * self.web_height**2 / 8

    @property
    def shear_area(self) -> Real:
        """The area that gives the shear deflection."""
        return 5 / 6 * self.area if self.shape == "flat" else self.web * (self.height - self.flange)

    @cached_property
    def lateral_inertia(self) -> Real:
        """Second moment of area for bending out of the plane."""
        if self.shape == "box":
            outer = _rounded_inertia(self.height, self.width, self.outer_radius)
            hollow = _rounded_inertia(self.web_height, self.width - self.web, self.inner_radius)
            return outer - hollow
        flanges, web = 2 * self.flange * self.width, self.web_height * self.web
        own = (flanges * self.width**2 + web * self.web**2) / 12
        if self.shape == "channel":
            return own + flanges * web / (flanges + web) * ((self.width - self.web) / 2) ** 2
        return own

    @cached_property
    def torsion_constant(self) -> Real:
        if self.shape == "flat":
            return _rectangle_torsion(self.height, self.width)
        if self.shape == "box":  # Bredt, on the wall's center line
            width, height = self.width - self.web_plate, self.height - self.flange
            radius = (self.outer_radius + self.inner_radius) / 2
            enclosed = width * height - (4 - np.pi) * radius**2
            return 4 * enclosed**2 / (2 * width / self.flange + 2 * height / self.web_plate)
        flange = _rectangle_torsion(self.width, self.flange)
        return 2 * flange + _rectangle_torsion(self.web_height, self.web)

    @property
    def warping_constant(self) -> Real:
        lever = self.height - self.flange
        if self.shape == "I":
            return self.flange * self.width**3 * lever**2 / 24
        if self.shape == "channel":
            leg = self.width - self.web / 2
            flange, web = leg * self.flange, lever * self.web
            return flange * leg**2 * lever**2 / 12 * (3 * flange + 2 * web) / (6 * flange + web)
        return 0.0


def _rounded_inertia(width: Real, height: Real, radius: Real) -> Real:
    """Second moment of a solid rectangle with rounded corners."""
    return width * height**3 / 12 - _corner_inertia(height, radius)


def _corner_inertia(height: Real, radius: Real) -> Real:
    """What rounding the four corners takes from it."""
    if np.ndim(radius) == 0 and radius == 0:
        return 0.0
    center = height / 2 - radius
    corner = (1 - np.pi / 4) * radius**2 * center**2 + center * radius**3 / 3
    return 4 * (corner + (1 / 3 - np.pi / 16) * radius**4)


def _rectangle_torsion(a: Real, b: Real) -> Real:
    """Saint-Venant's constant of a solid rectangle, by the series cut off as in Roark."""
    long, short = np.maximum(a, b), np.minimum(a, b)
    ratio = short / long
    return long * short**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))
