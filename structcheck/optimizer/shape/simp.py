"""Least mass by SIMP: a density filter, a projection, aggregated limits and MMA.

The limits hold for an eroded design and the mass is that of a dilated one (Wang, Lazarov and
Sigmund, 2011), so a member thinner than the filter costs mass and carries nothing. The stress
limits of all points are aggregated in an augmented Lagrangian (da Silva and others, 2021): on a
p-norm of them, MMA takes far smaller steps and ends at heavier designs.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from structcheck.model.numbers import Array
from structcheck.optimizer.shape.density import movement_norm
from structcheck.optimizer.shape.points import plane_points
from structcheck.optimizer.shape.surrogate import MOVEMENT_POWER, Surrogate

PENALTY = 3
ERODED, DILATED = 0.63, 0.37  # the thresholds of the projection
FILTER = 1.3  # its radius over the least member size
MOVE = 0.3
FIRST_RATE, RATE_GROWTH, LAST_RATE = 3.0, 2.0, 3000.0  # of the penalty on stress
DEFLECTION_RATE = 10.0

Function = Callable[[Array], tuple[float, Array]]  # gives its value and its gradient


def cone_filter(points: Array, centers: Array, volumes: Array, radius: float) -> Any:
    """The sparse matrix of means at `points`, weighted by volume and falling with distance."""
    near = KDTree(plane_points(points)).sparse_distance_matrix(
        KDTree(plane_points(centers)), radius, output_type="ndarray"
    )
    weight = (radius - near["v"]) * volumes[near["j"]]
    total = np.maximum(np.bincount(near["i"], weight, len(points)), 1e-300)
    entries = (weight / total[near["i"]], (near["i"], near["j"]))
    return sparse.csr_array(entries, shape=(len(points), len(centers)))


def project(field: Array, sharpness: float, threshold: float) -> tuple[Array, Array]:
    """A smooth step from 0 to 1, and its slope."""
    low, step = np.tanh(sharpness * threshold), np.tanh(sharpness * (field - threshold))
    span = low + np.tanh(sharpness * (1 - threshold))
    return (low + step) / span, sharpness * (1 - step**2) / span


def moving_asymptotes(function: Function, start: Array, steps: int, move: float) -> Array:
    """Minimize a function of about 1, with all variables from 0 to 1. `move` is the first step."""
    import nlopt

    # nlopt's first curvature is 1 for every variable, so each should have a slope near 1.
    def objective(x: Array, gradient: Array) -> float:
        value, slopes = function(x)
        gradient[:] = len(x) * slopes
        return len(x) * value

    solver = nlopt.opt(nlopt.LD_MMA, len(start))
    solver.set_min_objective(objective)
    solver.set_lower_bounds(0.0)
    solver.set_upper_bounds(1.0)
    solver.set_initial_step(move)
    solver.set_maxeval(steps)
    return np.asarray(solver.optimize(start))


class Simp:
    """One variable for each open element of each blank."""

    def __init__(self, model: Surrogate) -> None:
        self.model, self.sharpness = model, 1.0
        self.open = np.concatenate([part.open for part in model.parts])
        self.radii = [max(FILTER * part.blank.ligament, 2 * part.size) for part in model.parts]
        self.filter = sparse.block_diag(
            [self._filter(k, part.centers[part.open]) for k, part in enumerate(model.parts)], "csr"
        )
        self.variables = np.ones(self.filter.shape[0])
        self.prices: list[Array] = [np.zeros(())] * (len(model.parts) + 1)
        self.rate = FIRST_RATE
        self.peakedness = 1.0  # the largest movement over the p-norm of all

    def density(self, threshold: float, variables: Array | None = None) -> tuple[Array, Array]:
        """Of every element, and the slope of each open one by its filtered variable."""
        field = self.filter @ (self.variables if variables is None else variables)
        density = np.ones(len(self.open))
        density[self.open], slope = project(field, self.sharpness, threshold)
        return density, slope

    def field_at(self, blank: int, points: Array) -> Array:
        """The filtered variables of one blank, which are above 0.5 in the metal."""
        everywhere = np.zeros(len(self.open))
        everywhere[self.open] = self.variables
        own = everywhere[self.model.spans[blank]][self.model.parts[blank].open]
        return np.asarray(self._filter(blank, points) @ own)

    def merit(self, variables: Array) -> tuple[float, Array, list[Array]]:
        """The share of the mass plus the penalties, its gradient, and the next prices."""
        model = self.model
        (eroded, thin), (dilated, thick) = (self.density(t, variables) for t in (ERODED, DILATED))
        analyses = model.analyses(eroded, PENALTY)
        share = model.masses * self.open / model.masses[self.open].sum()
        value, slopes, prices = float(share @ dilated), np.zeros(len(share)), []
        for k, (analysis, span) in enumerate(zip(analyses, model.spans, strict=True)):
            penalty, slope, price = analysis.stress_penalty(
                model.weights[k], self.prices[k], self.rate
            )
            value, slopes[span] = value + share[span].sum() * penalty, share[span].sum() * slope
            prices.append(price)
        if len(model.offset):
            _, norm, gradients = movement_norm(analyses, model.offset, MOVEMENT_POWER)
            excess = np.log(model.scale * self.peakedness * norm)
            price = np.maximum(self.prices[-1] + DEFLECTION_RATE * excess, 0)
            value += float(price**2 / (2 * DEFLECTION_RATE))
            slopes += price / norm * np.concatenate(gradients)
            prices.append(price)
        return value, (share[self.open] * thick + slopes[self.open] * thin) @ self.filter, prices

    def improve(self, sharpness: float, steps: int, report: Callable[[float], None]) -> None:
        """One stage: minimize the merit, then raise the price of each limit that is broken."""
        self.sharpness, model = sharpness, self.model
        if len(model.offset):
            analyses = model.analyses(self.density(ERODED)[0], PENALTY)
            largest, norm, _ = movement_norm(analyses, model.offset, MOVEMENT_POWER)
            self.peakedness = largest / norm

        def function(variables: Array) -> tuple[float, Array]:
            report(model.mass(self.density(0.5, variables)[0]))
            return self.merit(variables)[:2]

        self.variables = moving_asymptotes(
            function, self.variables, steps, min(MOVE, 1.5 / sharpness)
        )
        self.prices = self.merit(self.variables)[2]
        self.rate = min(RATE_GROWTH * self.rate, LAST_RATE)

    def _filter(self, blank: int, points: Array) -> Any:
        part = self.model.parts[blank]
        return cone_filter(
            points, part.centers[part.open], part.masses[part.open], self.radii[blank]
        )
