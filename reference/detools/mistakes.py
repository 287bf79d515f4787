"""Wrong answers that students give. Each docstring is what the student reads."""

import numpy as np
from DEtools import (
    Array,
    Assemble2dFEMmatrix,
    AssembleFEMvector,
    AssembleMatrix_K,
    AssembleMatrix_M,
    AssemblePGmatrix,
    AssemblePGmatrixGenDE,
    AssembleVector_u0,
    Function,
    HeatEqFEM,
)


class PetrovGalerkin:
    @staticmethod
    def reaction_term_left_out(N: int, c: float) -> Array:
        """This is the matrix of u' = f: the term in c is missing."""
        return AssemblePGmatrix(N)

    @staticmethod
    def reaction_sign(N: int, c: float) -> Array:
        """The term in c is subtracted, but the equation is u' + c u = f."""
        return AssemblePGmatrixGenDE(N, -c)


def reaction_term_left_out(N: int, c: float) -> Array:
    """This is the matrix of -u'' = f: the term in c is missing."""
    return AssembleMatrix_K(N)


def reaction_sign(N: int, c: float) -> Array:
    """The term in c is subtracted, but the equation is -u'' + c u = f."""
    return AssembleMatrix_K(N) - c * AssembleMatrix_M(N)


def reaction_without_h(N: int, c: float) -> Array:
    """The term in c lacks its factor h: it should be c h / 6 times the matrix of 4s and 1s."""
    return AssembleMatrix_K(N) + c * N * AssembleMatrix_M(N)


def trapezoid_load(N: int, f: Function) -> Array:
    """This is h f(x_i), from the nodes; the midpoint rule uses f halfway between them."""
    return f(np.arange(1, N) / N) / N


def lumped_mass(N: int) -> Array:
    """This is the lumped mass matrix, h times the identity; neighbouring hats overlap too."""
    return np.eye(N - 1) / N


def nodal_initial_values(N: int, u0_func: Function) -> Array:
    """These are the values of u0 at the nodes, but the brief asks for the solution of M u = b."""
    return u0_func(np.arange(1, N) / N)


def load_vector_not_solved(N: int, u0_func: Function) -> Array:
    """This is the vector b; go on to solve M u = b."""
    return AssembleFEMvector(N, u0_func)


def forward_euler(tau: float, alpha: float, Ntime: int, N: int, u0_func: Function) -> Array:
    """This is forward Euler; backward Euler solves (M + tau alpha K) u^k = M u^(k-1)."""
    return _steps(0, tau * alpha, Ntime, AssembleVector_u0(N, u0_func))


def crank_nicolson(tau: float, alpha: float, Ntime: int, N: int, u0_func: Function) -> Array:
    """This is Crank-Nicolson; backward Euler has all of tau alpha K on the left-hand side."""
    return _steps(0.5, tau * alpha, Ntime, AssembleVector_u0(N, u0_func))


def alpha_left_out(tau: float, alpha: float, Ntime: int, N: int, u0_func: Function) -> Array:
    """The result does not depend on alpha: the matrix of a step is M + tau alpha K."""
    return HeatEqFEM(tau, 1, Ntime, N, u0_func)


class Heat:
    @staticmethod
    def nodal_initial_values(
        tau: float, alpha: float, Ntime: int, N: int, u0_func: Function
    ) -> Array:
        """The steps are right, but they start from u0 at the nodes: use AssembleVector_u0."""
        return _steps(1, tau * alpha, Ntime, nodal_initial_values(N, u0_func))


def blocks_joined(N: int) -> Array:
    """The -1 beside the diagonal continues from one block T to the next, but must be 0 there."""
    A = Assemble2dFEMmatrix(N)
    A[_distance(A) == 1] = -1
    return A


def identity_blocks_left_out(N: int) -> Array:
    """The blocks T are right, but the blocks -I beside them are missing."""
    A = Assemble2dFEMmatrix(N)
    return np.where(_distance(A) > 1, 0, A)


def identity_blocks_sign(N: int) -> Array:
    """The blocks beside each T should be -I, not I."""
    A = Assemble2dFEMmatrix(N)
    return np.where(_distance(A) > 1, -A, A)


def _steps(theta: float, rate: float, count: int, start: Array) -> Array:
    M, K = AssembleMatrix_M(len(start) + 1), AssembleMatrix_K(len(start) + 1)
    step = np.linalg.solve(M + theta * rate * K, M - (1 - theta) * rate * K)
    u = [start]
    for _ in range(count):
        u.append(step @ u[-1])
    return np.array(u)


def _distance(A: Array) -> Array:
    """How far each entry lies from the diagonal."""
    rows, columns = np.indices(A.shape)
    return np.asarray(abs(rows - columns))
