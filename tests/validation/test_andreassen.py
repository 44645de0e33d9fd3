"""The half MBB beam of Andreassen, Clausen, Schevenels, Lazarov and Sigmund (2011).

60 × 20 square elements, half the volume, a penalty of 3 and a filter radius of 2.4.
"""

from itertools import product

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import brentq

from structcheck.optimizer.shape.density import Analysis, Body
from structcheck.optimizer.shape.simp import cone_filter, moving_asymptotes
from structcheck.plane import assembly

COLUMNS, ROWS, VOLUME, PENALTY, RADIUS = 60, 20, 0.5, 3, 2.4
SENSITIVITY_FILTER, DENSITY_FILTER = 216.81, 233.71
COUNT = COLUMNS * ROWS


@pytest.fixture
def beam(monkeypatch):
    """The compliance with its gradient, and the filter."""
    # The ordering is made for triangles, and these squares are in a good order already.
    monkeypatch.setattr(assembly, "_elimination_rank", lambda cells, _: np.arange(cells.max() + 1))
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    cells = np.array([*product(range(COLUMNS), range(ROWS))])
    nodes = (cells[:, None] + corners) @ [ROWS + 1, 1]
    signs, strain = 2 * corners - 1, np.zeros((4, 3, 8))
    for k, gauss in enumerate(signs / np.sqrt(3)):
        slopes = signs * (1 + signs * gauss)[:, ::-1] / 2
        strain[k, 0, 0::2] = strain[k, 2, 1::2] = slopes[:, 0]
        strain[k, 1, 1::2] = strain[k, 2, 0::2] = slopes[:, 1]
    springs, force = np.zeros((2, 2 * (COLUMNS + 1) * (ROWS + 1)))
    springs[: 2 * (ROWS + 1) : 2] = springs[2 * COLUMNS * (ROWS + 1) + 1] = 1e9
    force[2 * ROWS + 1] = -1
    body = Body(
        (2 * nodes[..., None] + [0, 1]).reshape(-1, 8),
        np.tile(strain, (COUNT, 1, 1, 1)),
        np.full((COUNT, 4), 0.25),
        np.array([[1, 0.3, 0], [0.3, 1, 0], [0, 0, 0.35]]) / (1 - 0.3**2),
        sparse.diags_array(springs),
        force[:, None],
        sparse.csr_array(force[None]),
    )

    def compliance(density):
        analysis = Analysis(body, density, PENALTY)
        return analysis.movement[0], analysis.movement_gradient(np.ones(1))

    centers = cells @ [1, 1j]
    return compliance, cone_filter(centers, centers, np.ones(COUNT), RADIUS)


def optimality_criteria(slopes, to_density):
    """The paper's update, until no variable changes by 0.01."""
    x, change = np.full(COUNT, VOLUME), 1
    while change > 0.01:
        value, gain = slopes(x)

        def moved(log_price, x=x, gain=gain):
            wanted = x * np.sqrt(np.maximum(gain, 0) / np.exp(log_price))
            return np.clip(wanted, np.maximum(x - 0.2, 0), np.minimum(x + 0.2, 1))

        new = moved(brentq(lambda p: to_density(moved(p)).mean() - VOLUME, -20, 20, xtol=1e-5))
        x, change = new, abs(new - x).max()
    return value


def test_sensitivity_filter(beam):
    compliance, mean = beam

    def slopes(x):
        value, gradient = compliance(x)
        return value, -(mean @ (x * gradient)) / np.maximum(x, 1e-3)

    assert optimality_criteria(slopes, lambda x: x) == pytest.approx(SENSITIVITY_FILTER, rel=1e-3)


def test_density_filter(beam):
    compliance, mean = beam

    def slopes(x):
        value, gradient = compliance(mean @ x)
        return value, -(gradient @ mean) / mean.sum(axis=0)

    assert optimality_criteria(slopes, lambda x: mean @ x) == pytest.approx(
        DENSITY_FILTER, rel=1e-3
    )


def test_moving_asymptotes_come_as_low(beam):
    """With the volume in an augmented Lagrangian, as the product has its limits."""
    compliance, mean = beam
    x, price, rate = np.full(COUNT, VOLUME), 2.0, 30.0

    def merit(x):
        value, gradient = compliance(mean @ x)
        cost = price + rate * ((mean @ x).mean() - VOLUME)
        return np.log(value) + cost**2 / (2 * rate), (gradient / value + cost / COUNT) @ mean

    for _ in range(6):
        x = moving_asymptotes(merit, x, 30, 0.3)
        price += rate * ((mean @ x).mean() - VOLUME)
    assert (mean @ x).mean() == pytest.approx(VOLUME, rel=2e-3)
    assert compliance(mean @ x)[0] == pytest.approx(DENSITY_FILTER, rel=0.01)
