"""The part in a DXF: which of its curves are cut, and which only explain it."""

import logging
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from structcheck.case.fields import choose
from structcheck.errors import CaseError, located
from structcheck.exchange.contours import close_contours, free_ends
from structcheck.exchange.dxf_curves import BODIES, CURVES, curves_of
from structcheck.exchange.dxf_file import Drawn, open_dxf
from structcheck.exchange.shape import MOST_CURVES, Shape, arrange
from structcheck.model.clearance import polygon
from structcheck.model.curves import Curve, Line, length, polyline
from structcheck.model.outlines import named

KEY = "plate.outline.dxf"
COARSEST = 0.03  # mm; round numbers are no sign of rounding beyond a thousandth of an inch
_ANNOTATION = re.compile(
    r"(?<![a-z])(dim(ension)?|cent(er|re)(line|mark)?|cl|ax[ie]s|text|note|anno(tation)?|label"
    r"|hatch(ing)?|hidden|construction|title(block)?|frame|border|sheet|defpoints|bend"
    r"|engrav(e|ing)|etch|mark(ing)?|symbol)s?(?![a-z])",
    re.IGNORECASE,
)
_PART = re.compile("hole|bore|slot|cut|outline|contour|profile", re.IGNORECASE)

# ezdxf logs what it does not mind, and Python would print that for want of a handler.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def read_dxf(content: bytes, unit: float | None, layers: Sequence[str] | None) -> Shape:
    """`unit` is the mm in one unit of the drawing, if the case gives it."""
    try:
        file = open_dxf(content)
    except CaseError:
        raise
    except Exception as error:  # ezdxf lets many kinds through from a damaged file
        reason = str(error).strip()[:100].rstrip(".") or type(error).__name__
        raise CaseError(f"this is not a complete DXF file ({reason}); export it again") from None
    if not (scale := unit or (file.unit and file.unit[1])):
        raise CaseError('the drawing states no units; add unit = "mm" or unit = "in" beside dxf')
    notes, warnings = [f"One unit of the drawing is {scale:g} mm."], []
    if file.unit and abs(file.unit[1] / scale - 1) > 1e-9:
        warnings.append(
            f"The drawing says that it is in {file.unit[0]}, but plate.outline.unit makes one unit"
            f" {scale:g} mm."
        )
    drawn = [entry for entry in file.drawn if entry.entity.dxftype() in (*CURVES, *BODIES)]
    chosen = None
    if layers is not None:
        with located(under="layers"):
            chosen = {choose(name, sorted({entry.layer for entry in drawn})) for name in layers}
    cut, aside = _sort(drawn, scale, chosen)
    others = ", ".join(f'"{name}"' for name in aside)
    if not cut:
        raise CaseError(
            f"only dashed, hidden, unlisted or annotation curves were found, on layer {others};"
            " name those of the part with layers = [...], and draw it in solid lines"
            if aside
            else "the drawing has no lines, arcs or splines in its model space; export the part"
        )
    if len(cut) > 2 * MOST_CURVES:
        raise CaseError(
            f"{len(cut)} curves are more than the limit of {MOST_CURVES}; simplify the part"
        )
    try:
        loops, gap = close_contours(cut, min(file.rounding * scale, COARSEST))
        # Layer 0 is where everything is drawn that was given no layer.
        loops = [tuple(replace(c, name="") if c.name == "0" else c for c in loop) for loop in loops]
        shape = arrange(loops, KEY, general=0.5)
    except CaseError as error:
        raise CaseError(
            error.message + f" (curves on layer {others} were left out)" * bool(aside)
        ) from None
    if gap:
        notes.append(f"Gaps of up to {gap:.2g} mm in the drawing's contours were closed.")
    if aside:
        notes.append(
            f"Dashed, hidden, unlisted or annotation curves on layer {others} are not cut."
        )
    warnings += [text for layer, curves in aside.items() if (text := _doubt(shape, layer, curves))]
    return replace(shape, notes=tuple(notes), warnings=tuple(warnings))


def _sort(
    drawn: Sequence[Drawn], scale: float, chosen: Collection[str] | None
) -> tuple[list[Curve], dict[str, list[tuple[Curve, bool]]]]:
    """The curves to cut, and by layer the others, each with whether it is marked as such.

    Dashes mark a curve. So does a layer that is not `chosen` or, if none are, one that is hidden.
    """
    guess = chosen is None
    cut: list[Curve] = []
    aside: dict[str, list[tuple[Curve, bool]]] = defaultdict(list)
    layers = {entry.layer for entry in drawn if not (entry.dashed or entry.hidden)}
    explaining = {
        layer
        for layer in layers
        if guess and len(layers) > 1 and _ANNOTATION.search(layer) and not _PART.search(layer)
    }
    for entry in drawn:
        marked = entry.dashed or (entry.hidden if chosen is None else entry.layer not in chosen)
        if not marked and entry.layer not in explaining:
            cut += _curves(entry, scale)
            continue
        try:
            aside[entry.layer] += [(curve, marked) for curve in _curves(entry, scale)]
        except CaseError:
            continue
    if guess and len({curve.name for curve in cut}) > 1:
        # In any language, center lines are straight and end in the open. So do untrimmed edges.
        loose = free_ends(cut) & np.array([isinstance(curve, Line) for curve in cut])
        real = {curve.name for curve, stray in zip(cut, loose, strict=True) if not stray}
        real |= set(filter(_is_for_cutting, layers))
        for curve in cut:
            if real and curve.name not in real:
                aside[curve.name].append((curve, False))
        cut = [curve for curve in cut if curve.name in real] or cut
    return cut, aside


def _is_for_cutting(layer: str) -> bool:
    return bool(_PART.search(layer) and not _ANNOTATION.search(layer))


def _curves(entry: Drawn, scale: float) -> list[Curve]:
    what = f'one {entry.entity.dxftype()} on layer "{entry.layer}"'
    if entry.entity.dxftype() in BODIES:
        raise CaseError(f"{what} cannot be read; explode it into lines and arcs, or delete it")
    try:
        with np.errstate(all="raise", under="ignore"):
            curves = curves_of(entry.entity, scale)
            if not np.isfinite([length(curve) for curve in curves]).all():
                raise FloatingPointError
    except CaseError as error:
        raise CaseError(f"{what} {error.message}") from None
    except Exception:  # ezdxf and scipy raise many kinds for numbers that make no curve
        raise CaseError(f"{what} is damaged; draw it again") from None
    return list(named(tuple(curve for curve in curves if length(curve)), entry.layer))


def _doubt(shape: Shape, layer: str, others: Sequence[tuple[Curve, bool]]) -> str:
    """A hole must not go missing because of how it is drawn, or what its layer is called."""
    curves = [curve for curve, _ in others]
    try:
        closed = [c for c, free in zip(curves, free_ends(curves), strict=True) if not free]
    except (CaseError, ValueError):  # there are none, or they have no size
        return ""
    curved = [curve for curve in closed if not isinstance(curve, Line)]
    if not curved and len(closed) < 3:
        return ""
    import shapely

    part, points = polygon(polyline(shape.loop)), polyline(tuple(closed))
    places = shapely.multipoints(np.c_[points.real, points.imag])
    inside = shapely.contains_xy(part, points.real, points.imag).any()
    around = not shape.holes and places.convex_hull.contains(part)
    plain = len(closed) == len(curves) and not any(marked for _, marked in others)
    if plain and (inside or around):
        raise CaseError(
            f'layer "{layer}" is named like annotation, but its closed contours could be'
            f" {'holes' if inside else 'the outline'}; list all the layers of the part, as in"
            ' layers = ["CUT"]'
        )
    if inside:
        return (
            f'The closed contours on layer "{layer}" lie in the part, and were not taken for holes.'
        )
    return ""
