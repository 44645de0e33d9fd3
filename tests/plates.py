"""Plates, drawings and meshes for the tests to start from."""

import ezdxf
import numpy as np
from builders import from_data, result_of, shipped

from structcheck.plane.convergence import Accuracy
from structcheck.plane.plate import solve_plate

UNITS = {"length": "mm", "force": "N", "moment": "N*mm", "stress": "MPa", "angle": "deg"}
BAR = {"shape": "bar", "length": 600, "height": 100}
MODULUS, POISSON, THICKNESS = 210e3, 0.3, 10


def plate_case(outline=BAR, holes=(), supports=None, loads=None, folder=None, **more):
    """By default a cantilever with 1 kN across its tip."""
    data = {
        "kind": "plate",
        "material": "S355",
        "units": UNITS,
        "plate": {"thickness": THICKNESS, "outline": outline, "holes": list(holes)},
        "supports": supports or {"on": "left", "type": "clamped"},
        "loads": loads or {"on": "right", "force": [0, -1000]},
        **more,
    }
    return from_data(data, **({"folder": folder} if folder else {}))


def polygon(*points):
    return {"shape": "polygon", "points": [list(point) for point in points]}


def circle(x, y, diameter, **more):
    return {"shape": "circle", "at": [x, y], "diameter": diameter, **more}


def peak_of(case, accuracy=Accuracy()):
    return solve_plate(case.design.model, accuracy).convergence.governing.peak


def area_of(case):
    part = case.design.model.part
    return part.mass / part.material.density / THICKNESS


def sharp_corners(case):
    """The re-entrant corners, with the half degree that counts as none."""
    return [c.point for c in case.design.model.part.corners if c.angle > np.radians(180.5)]


def new_drawing(units=4, version="R2010"):
    drawing = ezdxf.new(version, setup=["linetypes"], units=units)
    return drawing, drawing.modelspace()


def file_case(path, on=("edge1", "edge2"), holes=(), **outline):
    """Held on the first name, and pulled on the second."""
    key = "dxf" if path.suffix == ".dxf" else "mesh"
    supports, loads = {"on": on[0], "type": "clamped"}, {"on": on[1], "force": [1000, 0]}
    return plate_case({key: path.name, **outline}, holes, supports, loads, path.parent)


def meets_its_expectations(name):
    """The case states its published values and their sources."""
    result = result_of(shipped(name))
    assert result["reasons"] == []
    return any(check["id"] == "expect" for check in result["checks"])
