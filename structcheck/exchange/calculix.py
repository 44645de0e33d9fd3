"""A mesh of six-node triangles, with its restraints and nodal loads, as a CalculiX deck."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from structcheck.model.numbers import Array
from structcheck.plane.structure import Structure, to_dofs


def calculix_deck(title: str, structure: Structure, steps: Mapping[str, Array]) -> str:
    """`steps` holds the complex nodal forces of each step, by its name."""
    lines = [
        _comment(title),
        "** Units: N, mm, MPa.",
        *_mesh(structure),
        *_material(structure),
        *_restraints(structure),
    ]
    for name, forces in steps.items():
        lines += [_comment(name), "*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        values = to_dofs(forces[:, None])[:, 0]
        lines += [f"{_dof(k)}, {_number(values[k])}" for k in np.flatnonzero(values).tolist()]
        lines += ["*NODE FILE", "U", "*EL FILE", "S", "*NODE PRINT, NSET=NALL", "U", "*END STEP"]
    return "\n".join(lines) + "\n"


def _comment(text: str) -> str:
    """One line of ASCII, so that a user's text cannot become a keyword."""
    return "** " + ascii(text)[1:-1][:120]


def _number(value: float) -> str:
    """CalculiX reads 20 characters of a number, and drops the rest without a word."""
    return f"{value:.12e}"


def _dof(index: int) -> str:
    return f"{index // 2 + 1}, {index % 2 + 1}"


def _mesh(structure: Structure) -> Iterator[str]:
    mesh = structure.mesh
    yield "*NODE, NSET=NALL"
    for k, point in enumerate(mesh.points.tolist(), start=1):
        yield f"{k}, {_number(point.real)}, {_number(point.imag)}, 0"
    for region in np.unique(mesh.region):
        yield f"*ELEMENT, TYPE=CPS6, ELSET=REGION{region + 1}"
        chosen = np.flatnonzero(mesh.region == region)
        for row in (np.c_[chosen, mesh.triangles[chosen]] + 1).tolist():
            yield ", ".join(map(str, row))


def _material(structure: Structure) -> Iterator[str]:
    material, mesh = structure.material, structure.mesh
    modulus, shear = _number(material.modulus), _number(material.shear_modulus)
    yield "** CalculiX expands CPS6 to a solid. With no Poisson effect through the thickness, that"
    yield "** solid is in plane stress however thick it is."
    yield "*MATERIAL, NAME=PART"
    yield "*ELASTIC, TYPE=ENGINEERING CONSTANTS"
    yield f"{modulus},{modulus},{modulus},{material.poisson:.9f},0,0,{shear},{shear}"
    yield shear
    for region, first in zip(*np.unique(mesh.region, return_index=True), strict=True):
        yield f"*SOLID SECTION, ELSET=REGION{region + 1}, MATERIAL=PART"
        yield _number(mesh.thickness[first])


def _restraints(structure: Structure) -> Iterator[str]:
    """A restraint along an axis is a boundary condition, and any other an equation."""
    matrix = structure.restraints.tocsr()
    rows = [
        dict(zip(matrix.indices[a:b].tolist(), matrix.data[a:b].tolist(), strict=True))
        for a, b in pairwise(matrix.indptr)
    ]
    on_node = defaultdict(list)
    for row in rows:
        if len(nodes := {dof // 2 for dof in row}) == 1:
            on_node[nodes.pop()].append(row)
    fixed, equations = set[int](), [row for row in rows if len({dof // 2 for dof in row}) > 1]
    for node, own in on_node.items():
        directions = [[row.get(2 * node + axis, 0.0) for axis in (0, 1)] for row in own]
        if np.linalg.matrix_rank(np.array(directions), tol=1e-6) == 2:
            fixed |= {2 * node, 2 * node + 1}
        elif len(own[0]) == 1:
            fixed |= set(own[0])
        else:
            equations.append(own[0])
    if fixed:
        yield "*BOUNDARY"
        yield from (f"{_dof(dof)}, {dof % 2 + 1}" for dof in sorted(fixed))
    uses = Counter([*fixed, *(dof for row in equations for dof in row)])
    for row in equations:
        # The first term is eliminated, so it must be in no other restraint.
        terms = sorted(row, key=lambda dof: (uses[dof] > 1, -abs(row[dof])))
        yield from ("*EQUATION", str(len(terms)))
        yield from (f"{_dof(dof)}, {_number(row[dof])}" for dof in terms)
