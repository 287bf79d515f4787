"""Galerkin methods for differential equations on (0, 1), and on a triangle."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Function = Callable[[Array], Array]


def AssemblePGmatrixN2() -> Array:
    """Assemble the Petrov-Galerkin matrix of u' = f for polynomials of degree 2.

    Returns
    -------
    A : numpy.ndarray, shape (2, 2)
        The system's matrix.
    """
    return AssemblePGmatrix(2)


def AssemblePGvectorN2(f: Function, n: int) -> Array:
    """Assemble the Petrov-Galerkin load vector for polynomials of degree 2.

    Parameters
    ----------
    f : callable
        The right-hand side of the equation.
    n : int
        The number of subintervals of the midpoint rule.

    Returns
    -------
    b : numpy.ndarray, shape (2,)
        The integrals of f and of f x.
    """
    return AssemblePGvector(2, f, n)


def AssemblePGmatrixN3() -> Array:
    """Assemble the Petrov-Galerkin matrix of u' = f for polynomials of degree 3.

    Returns
    -------
    A : numpy.ndarray, shape (3, 3)
        The system's matrix.
    """
    return AssemblePGmatrix(3)


def AssemblePGvectorN3(f: Function, n: int) -> Array:
    """Assemble the Petrov-Galerkin load vector for polynomials of degree 3.

    Parameters
    ----------
    f : callable
        The right-hand side of the equation.
    n : int
        The number of subintervals of the midpoint rule.

    Returns
    -------
    b : numpy.ndarray, shape (3,)
        The integrals of f, f x and f x².
    """
    return AssemblePGvector(3, f, n)


def AssemblePGmatrix(N: int) -> Array:
    """Assemble the Petrov-Galerkin matrix of u' = f, which is the Hilbert matrix.

    Parameters
    ----------
    N : int
        The degree of the approximation.

    Returns
    -------
    A : numpy.ndarray, shape (N, N)
        The matrix with entries 1 / (i + j - 1), counted from 1.
    """
    return AssemblePGmatrixGenDE(N, 0)


def AssemblePGvector(N: int, f: Function, n: int) -> Array:
    """Assemble the Petrov-Galerkin load vector by the composite midpoint rule.

    Parameters
    ----------
    N : int
        The degree of the approximation.
    f : callable
        The right-hand side of the equation.
    n : int
        The number of subintervals of the midpoint rule.

    Returns
    -------
    b : numpy.ndarray, shape (N,)
        The integrals of f times each test function 1, x, ..., x^(N-1).
    """
    x = _midpoints(n)
    return np.array([np.mean(f(x) * x**power) for power in range(N)])


def AssemblePGmatrixGenDE(N: int, c: float) -> Array:
    """Assemble the Petrov-Galerkin matrix of the first-order equation u' + c u = f, u(0) = 0.

    The trial basis functions are x^j / j, and the test functions are x^(i-1).

    Parameters
    ----------
    N : int
        The degree of the polynomial approximation, at least 1.
    c : float
        The constant coefficient of u in the differential equation.

    Returns
    -------
    A : numpy.ndarray, shape (N, N)
        The matrix of the linear system for the coefficients of the approximation.
    """
    i, j = np.indices((N, N), dtype=np.float64) + 1
    A: Array = 1 / (i + j - 1) + c / ((i + j) * j)
    return A


def AssembleFEMmatrix(N: int, c: float) -> Array:
    """Assemble the Galerkin finite element matrix of -u'' + c u = f, u(0) = u(1) = 0.

    The basis is the hat functions of the interior nodes of a uniform mesh.

    Parameters
    ----------
    N : int
        The number of elements, at least 2.
    c : float
        The reaction coefficient, a constant that is not negative.

    Returns
    -------
    A : numpy.ndarray, shape (N - 1, N - 1)
        The tridiagonal matrix of the linear system: stiffness plus c times mass.
    """
    return AssembleMatrix_K(N) + c * AssembleMatrix_M(N)


def AssembleFEMvector(N: int, f: Function) -> Array:
    """Assemble the finite element load vector by the midpoint rule.

    Parameters
    ----------
    N : int
        The number of elements.
    f : callable
        The right-hand side of the equation.

    Returns
    -------
    b : numpy.ndarray, shape (N - 1,)
        The integrals of f times each interior hat function.
    """
    h = 1 / N
    values = f(_midpoints(N))
    return h / 2 * (values[:-1] + values[1:])


def AssembleMatrix_M(N: int) -> Array:
    """Assemble the mass matrix of the interior hat functions.

    Parameters
    ----------
    N : int
        The number of elements.

    Returns
    -------
    M : numpy.ndarray, shape (N - 1, N - 1)
        The integrals of the products of two hat functions.
    """
    h = 1 / N
    return h / 6 * _tridiagonal(N - 1, 4, 1)


def AssembleMatrix_K(N: int) -> Array:
    """Assemble the stiffness matrix of the interior hat functions.

    Parameters
    ----------
    N : int
        The number of elements.

    Returns
    -------
    K : numpy.ndarray, shape (N - 1, N - 1)
        The integrals of the products of two hat functions' derivatives.
    """
    h = 1 / N
    return _tridiagonal(N - 1, 2, -1) / h


def AssembleVector_u0(N: int, u0_func: Function) -> Array:
    """Project an initial condition onto the hat functions.

    Parameters
    ----------
    N : int
        The number of elements.
    u0_func : callable
        The initial condition.

    Returns
    -------
    u0_vec : numpy.ndarray, shape (N - 1,)
        The solution of M u = b, where b is the load vector of the initial condition.
    """
    return np.asarray(np.linalg.solve(AssembleMatrix_M(N), AssembleFEMvector(N, u0_func)))


def HeatEqFEM(tau: float, alpha: float, Ntime: int, N: int, u0_func: Function) -> Array:
    """Solve u_t = alpha u_xx by backward Euler in time and finite elements in space.

    Parameters
    ----------
    tau : float
        The time step.
    alpha : float
        The diffusion coefficient.
    Ntime : int
        The number of time steps.
    N : int
        The number of elements.
    u0_func : callable
        The initial condition.

    Returns
    -------
    u_array : numpy.ndarray, shape (Ntime + 1, N - 1)
        Row k holds the values at the interior nodes at time k tau.
    """
    M, K = AssembleMatrix_M(N), AssembleMatrix_K(N)
    u = [AssembleVector_u0(N, u0_func)]
    for _ in range(Ntime):
        u.append(np.asarray(np.linalg.solve(M + tau * alpha * K, M @ u[-1])))
    return np.array(u)


def Assemble2dFEMvector(N: int) -> Array:
    """Assemble the load vector of -Δu = 1 on the unit triangle.

    Parameters
    ----------
    N : int
        The number of elements along each side, at least 4.

    Returns
    -------
    b : numpy.ndarray, shape ((N - 2) (N - 1) / 2,)
        The integral of each interior hat function, which is h².
    """
    h = 1 / N
    return np.full((N - 2) * (N - 1) // 2, h**2)


def Assemble2dFEMmatrixN6() -> Array:
    """Assemble the stiffness matrix on the unit triangle with six elements a side.

    Returns
    -------
    A : numpy.ndarray, shape (10, 10)
        The five-point stencil on the ten interior nodes.
    """
    return _five_point_stencil(6)


def Assemble2dFEMmatrix(N: int) -> Array:
    """Assemble the stiffness matrix on the unit triangle, with u = 0 on its boundary.

    Parameters
    ----------
    N : int
        The number of elements along each side, at least 4.

    Returns
    -------
    A : numpy.ndarray, shape ((N - 2) (N - 1) / 2, (N - 2) (N - 1) / 2)
        The five-point stencil on the interior nodes, numbered from the bottom left, x fastest.
    """
    return _five_point_stencil(N)


def _midpoints(count: int) -> Array:
    return (np.arange(count) + 0.5) / count


def _tridiagonal(size: int, diagonal: float, beside: float) -> Array:
    return diagonal * np.eye(size) + beside * (np.eye(size, k=1) + np.eye(size, k=-1))


def _five_point_stencil(N: int) -> Array:
    i, j = np.array([(i, j) for j in range(1, N) for i in range(1, N - j)]).T
    steps = abs(i[:, None] - i) + abs(j[:, None] - j)
    A: Array = 4.0 * (steps == 0) - (steps == 1)
    return A
