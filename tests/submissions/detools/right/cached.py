"""Coursework 1, with my own parameter names, a mesh class and cached matrices."""
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy
from numpy.polynomial.legendre import leggauss


@dataclass(frozen=True)
class Mesh:
    cells: int
    length: float = 1.0

    @property
    def width(self):
        return self.length / self.cells

    def centres(self):
        return [self.width * (k + 0.5) for k in range(self.cells)]


@lru_cache(maxsize=None)
def _three_point(size, middle, outer):
    matrix = numpy.zeros((size, size))
    numpy.fill_diagonal(matrix, middle)
    numpy.fill_diagonal(matrix[1:], outer)
    numpy.fill_diagonal(matrix[:, 1:], outer)
    matrix.setflags(write=False)  # it is shared between callers
    return matrix


def _thomas(matrix, rhs):
    pivots, x = matrix.diagonal().copy(), numpy.array(rhs, dtype=float)
    for k in range(1, len(x)):
        ratio = matrix[k, k - 1] / pivots[k - 1]
        pivots[k] -= ratio * matrix[k - 1, k]
        x[k] -= ratio * x[k - 1]
    x[-1] /= pivots[-1]
    for k in reversed(range(len(x) - 1)):
        x[k] = (x[k] - matrix[k, k + 1] * x[k + 1]) / pivots[k]
    return x


def AssemblePGmatrixGenDE(degree, reaction=0.0):
    """Integrate the Petrov-Galerkin matrix of u' + reaction * u = f by exact Gauss quadrature.

    Parameters
    ----------
    degree : int
        Largest power of x in the approximation.
    reaction : float, optional
        Constant that multiplies u. The default is zero.

    Returns
    -------
    numpy.ndarray
        Square matrix with a row for each test function and a column for each trial function.

    Examples
    --------
    >>> AssemblePGmatrixGenDE(1, 2.0)
    array([[2.]])
    """
    points, weights = leggauss(degree + 1)
    x = (points[:, None] + 1) / 2
    powers = numpy.arange(1, degree + 1)
    tests = x ** (powers - 1)
    trials = tests + reaction * x**powers / powers
    return numpy.einsum("q,qi,qj->ij", weights / 2, tests, trials)


def AssemblePGmatrix(degree):
    return AssemblePGmatrixGenDE(degree)


def AssemblePGvector(degree, source, pieces=100):
    mesh = Mesh(pieces)
    return mesh.width * sum(source(x) * x ** numpy.arange(degree) for x in mesh.centres())


AssemblePGmatrixN2 = partial(AssemblePGmatrix, 2)
AssemblePGmatrixN3 = partial(AssemblePGmatrix, 3)
AssemblePGvectorN2 = partial(AssemblePGvector, 2)
AssemblePGvectorN3 = partial(AssemblePGvector, 3)


@lru_cache(maxsize=32)
def AssembleMatrix_M(cells, length=1.0):
    h = Mesh(cells, length).width
    return _three_point(cells - 1, 2 * h / 3, h / 6)


@lru_cache(maxsize=32)
def AssembleMatrix_K(cells, length=1.0):
    h = Mesh(cells, length).width
    return _three_point(cells - 1, 2 / h, -1 / h)


def AssembleFEMmatrix(cells, reaction=0.0, *, length=1.0):
    """Combine the stiffness and mass matrices into the matrix of -u'' + reaction * u = f.

    Parameters
    ----------
    cells : int
        How many elements the mesh has.
    reaction : float, optional
        Constant that multiplies u. The default is zero.
    length : float, optional
        Length of the interval. The default is one.

    Returns
    -------
    numpy.ndarray
        Tridiagonal matrix with a row and a column for each interior node.
    """
    return AssembleMatrix_K(cells, length) + reaction * AssembleMatrix_M(cells, length)


def AssembleFEMvector(cells, source, length=1.0):
    mesh = Mesh(cells, length)
    samples = [source(x) for x in mesh.centres()]
    return numpy.array([mesh.width * (a + b) / 2 for a, b in zip(samples, samples[1:])])


def AssembleVector_u0(cells, initial):
    return _thomas(AssembleMatrix_M(cells), AssembleFEMvector(cells, initial))


def _states(dt, diffusivity, cells, initial):
    mass = AssembleMatrix_M(cells)
    implicit = mass + dt * diffusivity * AssembleMatrix_K(cells)
    state = AssembleVector_u0(cells, initial)
    while True:
        yield state
        state = _thomas(implicit, mass @ state)


def HeatEqFEM(dt, diffusivity, steps, cells, initial, keep_all=True):
    states = _states(dt, diffusivity, cells, initial)
    table = numpy.array([next(states) for _ in range(steps + 1)])
    return table if keep_all else table[-1]


@lru_cache(maxsize=None)
def _triangle(cells):
    # The matrix of the next coarser mesh is the bottom right corner of this one.
    if cells == 3:
        return _three_point(1, 4.0, -1.0)
    rest = _triangle(cells - 1)
    link = numpy.zeros((cells - 2, len(rest)))
    link[:, :cells - 3] -= numpy.eye(cells - 2, cells - 3)
    top = numpy.hstack([_three_point(cells - 2, 4.0, -1.0), link])
    return numpy.vstack([top, numpy.hstack([link.T, rest])])


def Assemble2dFEMvector(cells, source=1.0):
    return numpy.full((cells - 1) * (cells - 2) // 2, source * Mesh(cells).width ** 2)


def Assemble2dFEMmatrix(cells=6):
    return _triangle(cells).copy()


def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix()
