"""Isoparametric Lagrange triangles of any order, in plane stress."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from structcheck.model.material import Material
from structcheck.model.numbers import Array, cross

SIDES = np.array([[0, 1], [1, 2], [2, 0]])


@dataclass(frozen=True)
class Triangle:
    """Its nodes are the three corners, those along each of `SIDES`, and then the inner ones.

    A place in it is given by three area coordinates, on the last axis.
    """

    order: int

    @cached_property
    def lattice(self) -> Array:
        """The nodes' area coordinates times the order."""
        order, corner = self.order, np.eye(3, dtype=int)
        sides = [(order - k) * corner[a] + k * corner[b] for a, b in SIDES for k in range(1, order)]
        inner = [(order - j - k, j, k) for j in range(1, order) for k in range(1, order - j)]
        return np.array([*order * corner, *sides, *inner])

    @property
    def nodes(self) -> Array:
        return self.lattice / self.order

    @property
    def rim(self) -> int:
        """How many nodes lie on the sides, corners included."""
        return 3 * self.order

    def shape(self, area: Array) -> Array:
        """The shape functions: (..., nodes)."""
        return np.asarray(self._monomials(area) @ self._coefficients)

    def slopes(self, area: Array) -> Array:
        """Their derivatives toward the second and the third corner: (..., 2, nodes)."""
        lowered = [
            self.lattice[:, 1] * self._monomials(area, 1, 0),
            self.lattice[:, 2] * self._monomials(area, 0, 1),
        ]
        return np.asarray(np.stack(lowered, axis=-2) @ self._coefficients)

    def _monomials(self, area: Array, second: int = 0, third: int = 0) -> Array:
        """With the powers of the second and third coordinate lowered by as much."""
        powers = np.maximum(self.lattice[:, 1:] - (second, third), 0)
        table = area[..., 1:, None] ** np.arange(self.order + 1)
        return np.asarray(table[..., 0, powers[:, 0]] * table[..., 1, powers[:, 1]])

    @cached_property
    def _coefficients(self) -> Array:
        return np.linalg.inv(self._monomials(self.nodes))

    @cached_property
    def gauss(self) -> tuple[Array, Array]:
        """Points and weights that integrate the stiffness of a straight triangle exactly."""
        if self.order == 2:
            return (np.ones((3, 3)) + 3 * np.eye(3)) / 6, np.full(3, 1 / 6)
        # Gauss's rule on a square, one side of which is shrunk to a corner.
        t, weight = np.polynomial.legendre.leggauss(self.order)
        second, along = np.meshgrid((t + 1) / 2, (t + 1) / 2)
        third = along * (1 - second)
        points = np.stack([1 - second - third, second, third], axis=-1).reshape(-1, 3)
        return points, (np.outer(weight, weight) * (1 - second) / 4).ravel()

    @cached_property
    def gauss_shape(self) -> Array:
        return self.shape(self.gauss[0])

    @cached_property
    def gauss_slopes(self) -> Array:
        return self.slopes(self.gauss[0])

    @cached_property
    def node_slopes(self) -> Array:
        return self.slopes(self.nodes)

    @cached_property
    def blending(self) -> Array:
        """From the places of the nodes on the sides to those of the inner ones: (inner, rim).

        Each side's bulge fades smoothly toward the opposite corner (Szabó and Babuška).
        """
        area = self.nodes.T
        bulges = [
            area[a] * area[b] * (area[b] - area[a]) ** power
            for a, b in SIDES
            for power in range(self.order - 1)
        ]
        terms = np.array([*area, *bulges]).T
        return np.asarray(terms[self.rim :] @ np.linalg.inv(terms[: self.rim]))

    def pieces(self, order: int) -> Array:
        """The triangle cut into smaller ones of a lower `order`, by the numbers of their nodes."""
        count, corner = self.order // order, np.eye(3, dtype=int)
        number = {tuple(place): k for k, place in enumerate(self.lattice.tolist())}
        corners = [
            np.array([total - j - k, j, k]) + sign * corner
            for total, sign in ((count - 1, 1), (count + 1, -1))
            for j in range(total + 1)
            for k in range(total + 1 - j)
        ]
        places = [triangle(order).lattice @ three for three in corners if three.min() >= 0]
        return np.array([[number[tuple(place)] for place in piece.tolist()] for piece in places])

    def edge_shape(self, t: Array) -> tuple[Array, Array]:
        """The shape functions along a side and their slopes, each (t, nodes of the side).

        The side runs from 0 to 1, and its nodes are the start, the end and then those between.
        """
        area, own = np.c_[1 - t, t, 0 * t], np.r_[0, 1, 3 : self.order + 2]
        return self.shape(area)[:, own], self.slopes(area)[:, 0, own]


triangle = cache(Triangle)


def elasticity(material: Material) -> Array:
    """From (εx, εy, γ) to (σx, σy, τ)."""
    nu = material.poisson
    return material.modulus / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])


def tangents(nodes: Array, slopes: Array) -> tuple[Array, Array]:
    """How the place changes toward the second and the third corner: each (elements, points)."""
    return nodes @ slopes[:, 0].T, nodes @ slopes[:, 1].T


def gradients(nodes: Array, slopes: Array) -> Array:
    """The shape functions' gradients as complex numbers: (elements, points, nodes)."""
    along, across = tangents(nodes, slopes)
    # Cramer's rule.
    inverse = 1j * np.stack([-across, along]) / cross(along, across)
    return np.ascontiguousarray((inverse.transpose(2, 1, 0) @ slopes).transpose(1, 0, 2))


def strain_rows(gradient: Array, factors: Array) -> Iterator[Array]:
    """The rows of `factors` times B, which gives (εx, εy, γ) from an element's (u1, v1, u2, ...).

    Each is (elements, points, dofs). Shear is coupled to nothing else.
    """
    for x, y, _ in factors[:2]:
        yield gradient.view(float) * np.tile([x, y], gradient.shape[-1])
    yield (1j * factors[2, 2] * gradient.conj()).view(float)


def distortion(element: Triangle, nodes: Array) -> Array:
    """Each element's smallest Jacobian over its largest; not positive if it is inverted."""
    jacobian = cross(*tangents(nodes, np.r_[element.node_slopes, element.gauss_slopes]))
    return np.asarray(jacobian.min(axis=1) / np.maximum(abs(jacobian).max(axis=1), 1e-300))


@dataclass(frozen=True)
class Quadrature:
    """At the Gauss points: `points` and `volume` (elements, points), and the shape functions'
    `gradient` (elements, points, nodes)."""

    points: Array
    volume: Array
    gradient: Array

    @classmethod
    def of(cls, element: Triangle, nodes: Array, thickness: Array) -> "Quadrature":
        area = cross(*tangents(nodes, element.gauss_slopes)) * element.gauss[1]
        gradient = gradients(nodes, element.gauss_slopes)
        return cls(nodes @ element.gauss_shape.T, area * thickness[:, None], gradient)

    @property
    def strain(self) -> Array:
        """B: (elements, points, 3, dofs)."""
        return np.stack(list(strain_rows(self.gradient, np.eye(3))), axis=2)

    def stiffness(self, material: Material) -> Array:
        """The sum of BᵀDB over the Gauss points: (elements, dofs, dofs)."""
        slopes = self.gradient.view(float)
        matrix = (slopes * self.volume[..., None]).transpose(0, 2, 1) @ slopes
        (direct, poisson, _), _, (_, _, shear) = elasticity(material)
        xx, xy, yx, yy = (matrix[:, i::2, j::2] for i in (0, 1) for j in (0, 1))
        xx[:], yy[:] = direct * xx + shear * yy, direct * yy + shear * xx
        xy[:] = poisson * xy + shear * yx
        yx[:] = xy.transpose(0, 2, 1)
        return np.asarray(matrix)
