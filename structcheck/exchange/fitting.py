"""The line, circle or ellipse on which some points lie, and otherwise the spline through them."""

import numpy as np

from structcheck.model.curves import Arc, Curve, Line, Spline
from structcheck.model.numbers import Array, cross, dot

# Points that a shape needs before it is believed: any three lie on a circle, and so do the four
# corners of an even chamfer.
CIRCLE_POINTS, ELLIPSE_POINTS = 5, 8


def fit_line(points: Array, tolerance: float) -> Line | None:
    chord, offsets = points[-1] - points[0], points - points[0]
    onward = (dot(np.diff(points), chord) > 0).all()
    if onward and abs(cross(offsets, chord)).max() <= tolerance * abs(chord):
        return Line(complex(points[0]), complex(points[-1]))
    return None


def fit_circle(points: Array, tolerance: float) -> Arc | None:
    """By least squares. The arc runs from the first point to the last."""
    mean = points.mean()
    z = points - mean
    (x, y, _), *_ = np.linalg.lstsq(np.c_[2 * z.real, 2 * z.imag, np.ones(len(z))], abs(z) ** 2)
    spokes = z - complex(x, y)
    radius = float(abs(spokes).mean())
    if abs(abs(spokes) - radius).max() > tolerance or radius > 1e4 * abs(z).max():
        return None
    sweep = float(np.angle(spokes[1:] * spokes[:-1].conj()).sum())
    return Arc(complex(mean + complex(x, y)), radius, float(np.angle(spokes[0])), sweep)


def fit_ellipse(points: Array, tolerance: float) -> Arc | None:
    mean = points.mean()
    scale = abs(points - mean).max()
    x, y = (points - mean).real / scale, (points - mean).imag / scale
    # The mean lies inside any ellipse, so the conic's constant cannot be zero.
    (a, b, c, d, e), *_ = np.linalg.lstsq(np.c_[x * x, x * y, y * y, x, y], np.ones(len(x)))
    form = np.array([[a, b / 2], [b / 2, c]])
    (least, most), axes = np.linalg.eigh(form)
    if least <= 1e-4 * abs(most):
        return None
    middle = np.linalg.solve(form, [-d / 2, -e / 2])
    radius = float(scale * np.sqrt((1 + middle @ form @ middle) / least))
    center, ratio = complex(mean + scale * complex(*middle)), float(np.sqrt(least / most))
    along = complex(*axes[:, 0])
    local = (points - center) / (radius * along)
    spokes = local.real + 1j * local.imag / ratio
    if abs(abs(spokes) - 1).max() * radius > tolerance:
        return None
    start, sweep = np.angle(spokes[0]), np.angle(spokes[1:] * spokes[:-1].conj()).sum()
    return Arc(center, radius, float(start), float(sweep), "", ratio, float(np.angle(along)))


def fit_exactly(points: Array, tolerance: float) -> Curve | None:
    return (
        fit_line(points, tolerance)
        or (fit_circle(points, tolerance) if len(points) >= CIRCLE_POINTS else None)
        or (fit_ellipse(points, tolerance) if len(points) >= ELLIPSE_POINTS else None)
    )


def splines_through(points: Array) -> list[Curve]:
    """Two halves if the ends meet, since one closed spline would round off a corner there."""
    whole = abs(points[-1] - points[0]) < 0.01 * abs(np.diff(points)).sum()
    half = len(points) // 2
    pieces = [points[: half + 1], points[half:]] if whole else [points]
    return [Spline(tuple(piece.tolist())) for piece in pieces]
