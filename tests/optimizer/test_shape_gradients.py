"""Every sensitivity of the holes and the topology method, against central differences."""

import numpy as np
import pytest
from builders import shipped

from structcheck.optimizer.holes import seed_holes
from structcheck.optimizer.ledger import Ledger
from structcheck.optimizer.shape import hulls
from structcheck.optimizer.shape.blanks import find_blanks, with_free_outline
from structcheck.optimizer.shape.loads import fields_of
from structcheck.optimizer.shape.simp import Simp
from structcheck.optimizer.shape.surrogate import Surrogate
from structcheck.verification.run import verify_case

CASES = {
    "plate": ("servo_arm", {"optimize.min_ligament": 24, "optimize.min_radius": 6}),
    # Two different arms, which share the limit on the platform's deflection.
    "lift": (
        "servo_lift_lightening",
        {
            "limits.deflection": "0.2 mm",
            "arms.b.section.height": "80 mm",
            "optimize.min_ligament": "14 mm",
        },
    ),
}


@pytest.fixture(scope="module", params=CASES)
def model(request):
    case = shipped(*CASES[request.param])
    ledger = Ledger(case, case.table.optimize, verify_case(case))
    return Surrogate(
        ledger.baseline, [with_free_outline(ledger, b) or b for b in find_blanks(ledger)]
    )


def assert_gradient(function, x, step):
    """`function` gives values and their Jacobian."""
    jacobian = function(x)[1]
    for direction in np.random.default_rng(1).normal(size=(3, len(x))):
        ahead, behind = (function(x + sign * step * direction)[0] for sign in (1, -1))
        expected = (ahead - behind) / (2 * step)
        assert np.abs(expected).max() > 0
        assert jacobian @ direction == pytest.approx(expected, abs=2e-4 * np.abs(expected).max())


def layout_of(model):
    random = np.random.default_rng(2)
    layout = [
        seed_holes(p.blank, p.centers, np.ones(len(p.centers)), 2, random) for p in model.parts
    ]
    return [
        holes + np.c_[random.uniform(-3, 3, (len(holes), 8)), np.zeros(len(holes))]
        for holes in layout
    ]


def test_the_uncut_model_deflects_as_the_verification_says(model):
    solid = model.respond(np.ones(len(model.masses)), 3, 8)
    part = model.parts[0]
    if part.blank.free:  # watched at its rings, which lie inside the blank's tip
        rings = np.intersect1d(part.mesh.triangles[~part.open], part.mesh.edges[:, 0])
        field = fields_of(model.baseline)["plate"].field
        verified = abs(field.at(part.mesh.points[rings])[0]).max()
    else:
        points = model.baseline.document["deflection"]["points"].values()
        verified = max(point["plane_stress_mm"] for point in points)
    assert solid.largest[-1] / model.scale == pytest.approx(verified, rel=0.005)


def test_each_norm_by_the_densities(model):
    density = np.random.default_rng(3).uniform(0.3, 0.9, len(model.masses))
    for k in range(len(model.parts) + 1):

        def norm(x, k=k):
            response = model.respond(x, 3, 12)
            return response.norms[k], response.gradients[k]

        assert_gradient(norm, density, 1e-4)


def test_the_merit_through_filter_and_projection(model):
    simp = Simp(model)
    simp.sharpness = 4
    variables = np.random.default_rng(4).uniform(0.1, 0.6, len(simp.variables))
    simp.prices = simp.merit(variables)[2]
    assert all(price.any() for price in simp.prices)
    assert_gradient(lambda x: simp.merit(x)[:2], variables, 1e-4)


def test_the_densities_by_the_holes(model):
    for part, holes in zip(model.parts, layout_of(model), strict=True):
        assert_gradient(
            lambda x, p=part: hulls.projected(p, x.reshape(-1, hulls.WIDTH)), holes.ravel(), 1e-6
        )


def test_the_clearances_by_the_holes(model):
    for part, holes in zip(model.parts, layout_of(model), strict=True):
        assert_gradient(
            lambda x, p=part: hulls.clearances(p.blank, x.reshape(-1, hulls.WIDTH), 1e4),
            holes.ravel(),
            1e-6,
        )
