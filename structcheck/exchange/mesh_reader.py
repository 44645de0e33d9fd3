"""The part in a gmsh MSH file: the boundary of its elements, named by its physical groups.

The file is read by meshio alone. gmsh's own parser can run commands, so it never sees one.
"""

import contextlib
import io
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from structcheck.case.text import decode
from structcheck.errors import CaseError
from structcheck.exchange.mesh_boundary import Rim, recover
from structcheck.exchange.shape import AND, Shape, arrange, checked_size, clean, place
from structcheck.model.curves import Line
from structcheck.model.numbers import Array, cross
from structcheck.plane.grading import MOST_EDGES
from structcheck.plane.mesh import MOST_DOFS

KEY = "plate.outline.mesh"
CORNERS = {"triangle": 3, "triangle6": 3, "quad": 4, "quad8": 4, "quad9": 4}
NOTE = (
    "The mesh file gives the shape alone. Its boundary was recovered as lines, arcs and splines"
    " through its nodes, then meshed afresh and refined; the plate has one thickness and material."
)


def read_mesh(content: bytes, scale: float) -> Shape:
    """`scale` is the mm in one unit of the file."""
    mesh = _parse(content)
    faces = _faces(mesh)
    points = np.nan_to_num(mesh.points[:, :2]).clip(-1e15, 1e15) @ np.array([scale, 1j * scale])
    sides = _boundary_sides(faces, points)
    checked_size(
        float(np.hypot(np.ptp(points[sides[:, 0]].real), np.ptp(points[sides[:, 0]].imag)))
    )
    groups, curves = _line_elements(mesh)
    rims = []
    for chain in _chains(sides, points):
        ends = list(map(frozenset, chain[:, :2].tolist()))
        labels = np.array([AND.join(sorted(groups.get(pair, ()))) for pair in ends])
        middles = points[chain[:, 2]] if chain[:, 2].min() >= 0 else None
        numbers = np.array([curves.get(pair, 0) for pair in ends])
        rims.append(Rim(points[chain[:, 0]], middles, labels, _model_curves(mesh, chain, numbers)))
    tolerance = _rounding(mesh.points[sides[:, 0], :2]) * scale
    curved = any(_is_curved(rim, tolerance) for rim in rims)
    rims = rims if curved else [replace(rim, middles=None) for rim in rims]
    loops = [recover(rim, tolerance) for rim in rims]
    guessed = [
        curve.at(0.5)
        for rim, loop in zip(rims, loops, strict=True)
        if not curved and not rim.curve.all()
        for curve in loop
        if not isinstance(curve, Line)
    ]
    warning = [
        f"The straight element edges near {place(point)} were taken for a smooth curve. If the part"
        " has corners there, save the mesh from gmsh as MSH 4.1, which records them."
        for point in guessed[:1]
    ]
    return replace(arrange(loops, KEY, general=0.999), notes=(NOTE,), warnings=tuple(warning))


def _parse(content: bytes) -> Any:
    import meshio.gmsh

    if not re.search(rb"\$MeshFormat\s+[\d.]+ 1 ", content[:10_000]):
        content = (decode(content).strip() + "\n").encode()
    if b"$MeshFormat" not in content[:10_000]:
        raise CaseError("this is not a gmsh mesh; save it as MSH 2.2 or 4.1")
    if b"$EndElements" not in content:
        raise CaseError(
            "the mesh is corrupt or cut short before the end of its elements; save it again"
        )
    declared = re.search(rb"\$Nodes\s+(\d{1,18})(?: (\d{1,18}))?", content)
    _check_count(int(declared[2] or declared[1]) if declared else 0)
    # meshio needs a real file, and prints what it does not mind.
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        path = Path(folder) / "part.msh"
        path.write_bytes(content)
        try:
            mesh = meshio.gmsh.read(path)
        except (Exception, SystemExit) as error:  # it raises every kind on a damaged file
            if "gmsh:physical" in str(error):
                raise CaseError(
                    "only some elements are in physical groups; put the surface in one, and save"
                    " without Mesh.SaveAll"
                ) from None
            reason = str(error)[:100] or type(error).__name__
            raise CaseError(f"the mesh is corrupt ({reason}); save it again") from None
    _check_count(len(mesh.points))
    return mesh


def _check_count(nodes: int) -> None:
    if 2 * nodes > MOST_DOFS:
        raise CaseError(
            f"{nodes:,} nodes are beyond the limit of {MOST_DOFS // 2:,}; save a coarser mesh,"
            " since it is refined here anyway"
        )


def _faces(mesh: Any) -> dict[str, Array]:
    """The two-dimensional elements by type, each once: MSH 2 repeats one for each of its groups."""
    blocks = defaultdict(list)
    for block in mesh.cells:
        if block.dim == 3:
            raise CaseError(
                f"the mesh is three-dimensional ({block.type}); mesh one face, in the x-y plane"
            )
        if block.dim == 2 and block.type not in CORNERS:
            raise CaseError(
                f"{block.type} elements cannot be read; save a linear or quadratic mesh"
            )
        if block.data.size and not 0 <= block.data.min() <= block.data.max() < len(mesh.points):
            raise CaseError(
                "the mesh is corrupt (an element has a node that is missing); save it again"
            )
        if block.dim == 2 and block.data.size:
            blocks[block.type].append(block.data.astype(np.int64))
    if not blocks:
        raise CaseError(
            "the mesh has no triangles or quadrilaterals; put its surface in a physical group"
        )
    faces = {kind: np.unique(np.concatenate(cells), axis=0) for kind, cells in blocks.items()}
    used = mesh.points[np.unique(np.concatenate([cells.ravel() for cells in faces.values()]))]
    if not (abs(used) < 1e15).all():
        raise CaseError("the mesh is corrupt (a coordinate is not a number); save it again")
    if np.ptp(used[:, 2]) > 1e-6 * np.ptp(used[:, :2], axis=0).max():
        raise CaseError(
            "the mesh is three-dimensional, or not parallel to the x-y plane; mesh one face in that"
            " plane"
        )
    return faces


def _boundary_sides(faces: dict[str, Array], points: Array) -> Array:
    """Start, end and middle node (or -1) of the sides of one element only, material on the left."""
    blocks, owners, count = [], [], 0
    for kind, cells in faces.items():
        n = CORNERS[kind]
        start, end = cells[:, :n], np.roll(cells[:, :n], -1, axis=1)
        middle = cells[:, n : 2 * n] if cells.shape[1] > n else np.full_like(start, -1)
        area = cross(points[start] - points[start[:, :1]], points[end] - points[start[:, :1]])
        forward = area.sum(axis=1, keepdims=True) >= 0
        blocks.append(
            np.stack(
                [np.where(forward, start, end), np.where(forward, end, start), middle], -1
            ).reshape(-1, 3)
        )
        owners.append(count + np.repeat(np.arange(len(cells)), n))
        count += len(cells)
    sides, owner = np.concatenate(blocks), np.concatenate(owners)
    keys = sides[:, :2].min(axis=1) * len(points) + sides[:, :2].max(axis=1)
    _, side, uses = np.unique(keys, return_inverse=True, return_counts=True)
    # Two neighbors run along their side in opposite directions, unless one is inverted.
    balance = np.bincount(side, np.sign(sides[:, 1] - sides[:, 0]))
    if len(bad := np.flatnonzero(((uses > 2) | (abs(balance) > 1))[side])):
        raise CaseError(
            f"elements are inverted or overlap at {place(points[sides[bad[0], 0]])}; mesh the part"
            " again"
        )
    joined = coo_array((np.ones(len(side)), (owner, count + side)), shape=(count + len(uses),) * 2)
    _, piece = connected_components(joined, directed=False)
    if len(apart := np.flatnonzero(piece[owner] != piece[0])):
        raise CaseError(
            f"the mesh falls into loose pieces, one at {place(points[sides[apart[0], 0]])}; keep"
            " one part, and merge its coincident nodes"
        )
    if not 3 <= (uses == 1).sum() <= MOST_EDGES:
        raise CaseError(
            f"the boundary must have 3 to {MOST_EDGES:,} element edges; mesh the part again"
        )
    return np.asarray(sides[uses[side] == 1])


def _chains(sides: Array, points: Array) -> Iterator[Array]:
    starts, uses = np.unique(points[sides[:, 0]], return_counts=True)
    if uses.max() > 1:
        raise CaseError(
            f"the boundary touches itself at {place(starts[uses.argmax()])}, as a crack does; merge"
            " the coincident nodes, or open the gap"
        )
    following = {int(start): k for k, start in enumerate(sides[:, 0])}
    while following:
        chain = [following.pop(next(iter(following)))]
        while (k := following.pop(int(sides[chain[-1], 1]), None)) is not None:
            chain.append(k)
        yield sides[chain]


def _line_elements(mesh: Any) -> tuple[dict[frozenset[int], set[str]], dict[frozenset[int], int]]:
    """By its two end nodes, the groups of each line element and the number of its curve."""
    names = {int(v[0]): name for name, v in mesh.field_data.items() if v[1] == 1}
    groups, curves = defaultdict(set), dict[frozenset[int], int]()
    for k, block in enumerate(mesh.cells):
        if block.dim != 1:
            continue
        physical, geometrical = (
            mesh.cell_data[key][k].tolist() if key in mesh.cell_data else [0] * len(block)
            for key in ("gmsh:physical", "gmsh:geometrical")
        )
        ends = list(map(frozenset, block.data[:, :2].tolist()))
        curves.update(zip(ends, geometrical, strict=True))
        for pair, tag in zip(ends, physical, strict=True):
            if tag:
                groups[pair].add(clean(names.get(abs(tag), f"group{abs(tag)}")))
        # In MSH 4 a curve in several groups has only its first as gmsh:physical.
        for name in names.values():
            for index in mesh.cell_sets[name][k] if name in mesh.cell_sets else ():
                groups[ends[index]].add(clean(name))
    return groups, curves


def _model_curves(mesh: Any, chain: Array, otherwise: Array) -> Array:
    """MSH 4 says on which curve or point of the model each node lies, in a group or not."""
    if "gmsh:dim_tags" not in mesh.point_data:
        return otherwise
    dimension, tag = np.moveaxis(mesh.point_data["gmsh:dim_tags"][chain[:, :2]], -1, 0)
    if dimension.max() > 1 or not (dimension == 0).any():
        return otherwise
    # An edge between two points of the model is a curve by itself.
    alone = tag.max() + 1 + np.arange(len(chain))
    return np.where(dimension.any(axis=1), (tag * dimension).max(axis=1), alone)


def _rounding(coordinates: Array) -> float:
    """How far a node may be off its curve: by single precision, or by the digits written."""
    largest, size = abs(coordinates).max(), np.ptp(coordinates, axis=0).max()
    for share in (1e-5, 1e-6, 1e-7):
        step = 10 ** np.ceil(np.log10(share * largest))
        digits = 10 ** np.floor(np.log10(np.maximum(abs(coordinates), step)))
        scaled = coordinates / (digits * share)
        if np.allclose(scaled, scaled.round(), rtol=0, atol=1e-4):
            return float(min(step, 1e-4 * size))
    single = (coordinates.astype(np.float32) == coordinates).all()
    return float(2e-7 * largest if single else 1e-8 * size + 1e-13 * largest)


def _is_curved(rim: Rim, tolerance: float) -> bool:
    """Some meshers put the middle nodes on the chords, where they say nothing of the curve."""
    if rim.middles is None:
        return False
    chords = np.roll(rim.corners, -1) - rim.corners
    return bool((abs(cross(rim.middles - rim.corners, chords)) > 2 * tolerance * abs(chords)).any())
