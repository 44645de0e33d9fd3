"""The quick model that a search runs on, corrected by each verification of a real part."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from structcheck.checks.check import Check, wanted
from structcheck.checks.fatigue import CUT_EDGE, strength
from structcheck.checks.strength import allowable_peak, allowable_stress
from structcheck.model.numbers import Array
from structcheck.model.plate import Plate
from structcheck.optimizer.shape.blanks import Blank
from structcheck.optimizer.shape.density import Analysis, movement_norm
from structcheck.optimizer.shape.loads import Meshed, fields_of, mesh_blanks
from structcheck.optimizer.shape.points import plane_points
from structcheck.plane.convergence import Convergence
from structcheck.plane.singularities import outside_zones
from structcheck.studies.estimate import worst_by_key
from structcheck.verification.run import Verification

STRESS_AIM = 0.97  # the utilizations that a search aims at
DEFLECTION_AIM = 0.997
MOVEMENT_POWER = 30
CORRECTED_FROM = 0.5  # of the limit: lower stresses say little about the model


@dataclass(frozen=True)
class Response:
    """Of each limit: the `largest` utilization, its smooth bound `norms`, and that one's gradient.

    The limits are the stress in each blank, then the deflection if it has one. A gradient is by
    the densities of all blanks in a row.
    """

    largest: Array
    norms: Array
    gradients: Array


class Surrogate:
    """`weights` turn each element's stress into a utilization, and `scale` the deflection.

    `overloads` counts, for each element, the real parts that were beyond a limit there.
    """

    def __init__(self, baseline: Verification, blanks: Sequence[Blank]) -> None:
        self.baseline = baseline
        self.parts, self.offset = mesh_blanks(baseline, blanks)
        self.masses = np.concatenate([part.masses for part in self.parts])
        ends = np.cumsum([len(part.centers) for part in self.parts])
        self.spans = [
            slice(end - len(p.centers), end) for p, end in zip(self.parts, ends, strict=True)
        ]
        solid = self.analyses(np.ones(len(self.masses)), 1)
        # No limit is set so low that even the uncut part is beyond it.
        self._ceilings = [0.99 / analysis.stress for analysis in solid]
        self._most_scale = 0.999 / self._movement(solid)
        self.reset()

    def reset(self) -> None:
        """Forget the corrections, which belong to one layout."""
        self.weights = [
            np.minimum(1 / (STRESS_AIM * self._limits(part)), ceiling)
            for part, ceiling in zip(self.parts, self._ceilings, strict=True)
        ]
        self.overloads = [np.zeros(len(part.centers), dtype=int) for part in self.parts]
        limit = self.baseline.case.design.rules.limits.deflection or 1.0
        self.scale = min(1 / limit, self._most_scale)

    def mass(self, density: Array) -> float:
        """Of the whole case."""
        frames = getattr(self.baseline.case.design.model, "frames", 1)
        return float(self.baseline.document["mass_kg"] - frames * self.masses @ (1 - density))

    def respond(self, density: Array, penalty: float, power: float) -> Response:
        analyses = self.analyses(density, penalty)
        largest, norms = np.zeros((2, len(analyses) + bool(len(self.offset))))
        gradients = np.zeros((len(norms), len(density)))
        for k, (analysis, weight) in enumerate(zip(analyses, self.weights, strict=True)):
            largest[k] = (weight * analysis.stress).max()
            norms[k], gradients[k, self.spans[k]] = analysis.stress_norm(weight, power)
        if len(self.offset):
            most, norm, slopes = movement_norm(analyses, self.offset, MOVEMENT_POWER)
            largest[-1], norms[-1] = self.scale * most, self.scale * norm
            gradients[-1] = self.scale * np.concatenate(slopes)
        return Response(largest, norms, gradients)

    def correct(self, density: Array, penalty: float, real: Verification) -> None:
        """Make the model of these densities agree with the `real` parts that were cut from them."""
        analyses, fields = self.analyses(density, penalty), fields_of(real)
        used = worst_by_key(real.findings.outcomes)
        sags = [value for (check, _), value in used.items() if check == "deflection"]
        if sags and len(self.offset):
            self.scale = min(
                max(sags) / DEFLECTION_AIM / self._movement(analyses), self._most_scale
            )
        for k, (part, analysis) in enumerate(zip(self.parts, analyses, strict=True)):
            tree, found = KDTree(plane_points(part.centers)), np.zeros(len(part.centers))
            for name in fields.keys() & part.blank.members:
                points, use = self._real_use(part, name, fields[name], real)
                np.maximum.at(found, tree.query(plane_points(points))[1], use / STRESS_AIM)
            # A peak of the model and the real one need not fall into the same element.
            pairs = tree.query_pairs(1.5 * part.size, output_type="ndarray")
            found, own = (_spread(v, pairs) for v in (found, self.weights[k] * analysis.stress))
            self.overloads[k] += found * STRESS_AIM > 1
            ratio = np.maximum(found, CORRECTED_FROM) / np.maximum(own, CORRECTED_FROM)
            ratio = np.where(found > 0, np.clip(ratio, 0.75, 1.6), 1)
            self.weights[k] = np.minimum(self.weights[k] * ratio, self._ceilings[k])

    def analyses(self, density: Array, penalty: float) -> list[Analysis]:
        pairs = zip(self.parts, self.spans, strict=True)
        return [Analysis(part.body, density[span], penalty) for part, span in pairs]

    def _movement(self, analyses: Sequence[Analysis]) -> float:
        movement = self.offset + sum(analysis.movement for analysis in analyses)
        return float(abs(movement).max(initial=1e-12))

    def _peak_limit(self, part: Meshed) -> float:
        """Yield bounds the search even where the peak is not checked."""
        model, limits = self.baseline.case.design.model, self.baseline.case.design.rules.limits
        limit = float(allowable_peak(part.blank.part.material, limits))
        # In a plate that is not a bar, the peak stands in for the nominal stress.
        checked = any(row["id"] == "stress" for row in self.baseline.document["checks"])
        if isinstance(model, Plate) and not model.bar and checked:
            limit = min(limit, float(allowable_stress(part.blank.part.material, limits)))
        return limit

    def _limits(self, part: Meshed) -> Array:
        rules, limit = self.baseline.case.design.rules, self._peak_limit(part)
        at_cuts = limit
        if rules.fatigue and wanted("fatigue_at_holes", rules.limits):
            at_cuts = min(
                limit, float(strength(CUT_EDGE, rules.fatigue.cycles) / rules.fatigue.factor)
            )
        return np.where(part.open, at_cuts, limit)

    def _real_use(
        self, part: Meshed, name: str, convergence: Convergence, real: Verification
    ) -> tuple[Array, Array]:
        """Points of a verified member, and the utilization of the local checks at each."""
        field, mesh = convergence.field, convergence.field.mesh
        nodes = mesh.sites[0]
        points = mesh.points[nodes]
        stress = field.envelope(np.arange(field.weights.shape[1]))[0]
        stress = stress * outside_zones(points, convergence.singularities)
        use, struts = stress / self._peak_limit(part), []
        for check in real.findings.outcomes:
            if isinstance(check, Check) and (check.id, check.member) == ("fatigue_at_holes", name):
                bores = {hole.name for hole in part.blank.part.holes} | {
                    c.name for c in part.blank.part.outline
                }
                cut = np.array([curve.name not in bores for curve in mesh.curves])[mesh.edge_curve]
                rim = stress * np.isin(nodes, mesh.edges[cut])
                use = np.maximum(use, check.utilization * rim / max(rim.max(), 1e-12))
            if isinstance(check, Check) and (check.id, check.member) == ("strut_buckling", name):
                at = np.ravel(check.inputs["x"] + 1j * check.inputs["y"])
                struts.append((at, check.utilization.max(axis=1)))
        return np.concatenate([points, *(s[0] for s in struts)]), np.concatenate(
            [use, *(s[1] for s in struts)]
        )


def _spread(values: Array, pairs: Array) -> Array:
    """The largest of each value and those of its neighbors."""
    largest = values.copy()
    np.maximum.at(largest, pairs.ravel(), values[pairs[:, ::-1].ravel()])
    return largest
