"""The elastic critical loads of a flat part, in its plane and out of it, under its own stresses."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from structcheck.errors import SolverError
from structcheck.model.numbers import Array
from structcheck.model.plate import Support
from structcheck.plane.cholesky import symmetric_lu
from structcheck.plane.field import Field
from structcheck.plane.loading import Patch
from structcheck.plane.mesh import Mesh
from structcheck.plane.structure import Structure

MOST_DOFS = 200_000
# Of an element's size. A thinner plate is softened in shear, so that it does not lock.
LOCKING = 0.01
WEAK = 0.05  # of the part's size: supports that are so nearly in a line do not stop it turning


def inverse_factors(field: Field, supports: Sequence[Support], least: Array) -> Array:
    """One over the factor on each state's loads at which the part buckles: (2, states).

    The first row is in the plane, and the second out of it. No value is below its state's `least`.
    """
    structure, mesh = field.structure, field.mesh
    if mesh.dofs > MOST_DOFS:
        raise SolverError(f"the mesh has more than {MOST_DOFS:,} degrees of freedom")
    stretching = structure.quadrature.stiffness(structure.material)
    flat = _summed(structure.element_dofs, stretching) + structure.springs
    bent, nodes = _bending(structure, stretching, supports), len(mesh.points)
    found, stress = np.zeros((2, len(least))), field.gauss_stress
    for state in np.flatnonzero(least).tolist():
        pressed = _pressing(structure, stress @ field.weights[:, state])
        sideways = sparse.block_diag([pressed, sparse.csc_array((2 * nodes, 2 * nodes))])
        found[:, state] = (
            _largest(sparse.kron(pressed, np.eye(2)), flat, least[state]),
            _largest(sideways, bent, least[state]),
        )
    return found


def _pressing(structure: Structure, stress: Array) -> Any:
    """The work of compression over the square of a movement's slope: (nodes, nodes)."""
    quadrature = structure.quadrature
    sx, sy, shear = np.moveaxis(stress, 2, 0)[..., None]
    slope = quadrature.gradient
    pushed = (sx + sy) / 2 * slope + ((sx - sy) / 2 + 1j * shear) * slope.conj()
    work = (slope.conj() * quadrature.volume[..., None]).transpose(0, 2, 1) @ pushed
    return _summed(structure.mesh.triangles, -work.real)


def _bending(structure: Structure, stretching: Array, supports: Sequence[Support]) -> Any:
    """Mindlin's plate. The unknowns are all nodes' deflections, and then their two slopes.

    The slopes bend it as displacements strain it in its plane, by the matrices `stretching`.
    """
    mesh, quadrature, material = structure.mesh, structure.quadrature, structure.material
    count, thickness = mesh.triangles.shape[1], mesh.thickness
    turned = np.kron(mesh.element.gauss_shape, np.eye(2))
    shear = np.concatenate(
        [
            np.stack([quadrature.gradient.real, quadrature.gradient.imag], axis=2).reshape(
                len(thickness), -1, count
            ),
            np.broadcast_to(-turned, (len(thickness), *turned.shape)),
        ],
        axis=2,
    )
    area = quadrature.volume.sum(axis=1) / thickness
    modulus = 5 / 6 * material.shear_modulus / (1 + LOCKING**2 * area / thickness**2)
    weight = np.repeat(quadrature.volume, 2, axis=1) * modulus[:, None]
    matrices = (shear * weight[..., None]).transpose(0, 2, 1) @ shear
    matrices[:, count:, count:] += stretching * thickness[:, None, None] ** 2 / 12
    stiffness = _summed(np.c_[mesh.triangles, len(mesh.points) + structure.element_dofs], matrices)
    held = _held(mesh, supports)
    return stiffness + 1e3 * stiffness.diagonal().max() * (held.T @ held)


def _held(mesh: Mesh, supports: Sequence[Support]) -> Any:
    """Rows of what the supports hold out of the plane.

    A clamp holds all, a sliding edge its deflection, and a plane of symmetry the slope across it.
    A pin holds its mean deflection. If that leaves the part free to turn, they act as forks.
    """
    count = len(mesh.points)
    deflection = sparse.eye_array(count, 3 * count, format="csr")
    slope = sparse.eye_array(2 * count, 3 * count, k=count, format="csr")
    rows, means = [], []
    for support in supports:
        patch, nodes = (
            Patch.along(mesh, support.on),
            np.unique(mesh.edges[mesh.edges_on(support.on)]),
        )
        mean = sparse.csr_array([patch.scatter @ patch.share])
        if support.mirror:
            normal = (patch.scatter @ patch.inward)[nodes]
            normal = (normal / abs(normal))[:, None]
            rows.append(slope[2 * nodes] * normal.real + slope[2 * nodes + 1] * normal.imag)
            continue
        means.append(mean)
        rows.append(mean @ deflection if support.hinged else deflection[nodes])
        if not support.hinged and len(support.directions) == 2:
            rows.append(slope[np.r_[2 * nodes, 2 * nodes + 1]])
    if not means:  # nothing says where the part is, and it does not matter
        rows.append(deflection[[0]])
    for tilt in _free_tilts(mesh, rows):
        rows += [sparse.kron(mean, [tilt]) @ slope for mean in means]
    return sparse.vstack(rows, format="csr")


def _free_tilts(mesh: Mesh, rows: Sequence[Any]) -> Array:
    """The slopes (tilts, 2) of the rigid motions that `rows` hardly resist."""
    offset = mesh.points - mesh.points.mean()
    size, count = 2 * abs(offset).max(), len(offset)
    deflections = np.c_[np.ones(count), offset.real / size, offset.imag / size]
    motions = np.r_[deflections, np.tile(np.eye(3)[1:], (count, 1))]
    resisted = np.vstack([block @ motions / block.shape[0] ** 0.5 for block in rows])
    strength, modes = np.linalg.eigh(resisted.T @ resisted)
    return np.asarray(modes[1:, strength < WEAK**2].T)


def _summed(unknowns: Array, matrices: Array) -> Any:
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
    return sparse.csc_array((matrices.ravel(), (rows.ravel(), columns.ravel())))


def _largest(pressed: Any, stiffness: Any, least: float) -> float:
    """The largest eigenvalue of `pressed` over `stiffness`, or `least`.

    Countless eigenvalues lie at zero, where Lanczos's method cannot tell them apart. So the signs
    of the pivots first say whether any lies above `least` (Sylvester's law of inertia).
    """
    try:
        if (symmetric_lu(least * stiffness - pressed).U.diagonal() > 0).all():
            return least
        solve, start = (
            symmetric_lu(stiffness).solve,
            np.random.default_rng(0).random(pressed.shape[0]),
        )
        inverse = LinearOperator(stiffness.shape, solve)
        values, _ = eigsh(
            pressed, 1, stiffness, Minv=inverse, which="LA", v0=solve(start), tol=1e-3
        )
    except (RuntimeError, ArpackError) as error:
        raise SolverError(f"its eigenvalue was not found ({error})") from None
    return max(float(values[0]), least)
