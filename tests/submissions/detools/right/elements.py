# Every finite element matrix is summed from element matrices; boundary nodes are dropped at the end.
from itertools import product
from math import fsum

import numpy as np

LOCAL_STIFFNESS = np.array([[1.0, -1.0], [-1.0, 1.0]])
LOCAL_MASS = np.array([[2.0, 1.0], [1.0, 2.0]]) / 6
# Right-angled triangle, with the right angle at the first vertex
TRIANGLE_STIFFNESS = np.array([[1.0, -0.5, -0.5], [-0.5, 0.5, 0.0], [-0.5, 0.0, 0.5]])


def assemble(N, local):
    full = np.zeros((N + 1, N + 1))
    for e in range(N):
        full[e:e + 2, e:e + 2] += local
    return full[1:-1, 1:-1]


def moment(f, power, n):
    points = [(2 * k + 1) / (2 * n) for k in range(n)]
    return fsum(float(f(x)) * x**power for x in points) / n


def AssemblePGmatrixN2():
    return AssemblePGmatrix(2)


def AssemblePGvectorN2(f, n):
    return np.array([moment(f, 0, n), moment(f, 1, n)])


def AssemblePGmatrixN3():
    return AssemblePGmatrix(3)


def AssemblePGvectorN3(f, n):
    return np.array([moment(f, 0, n), moment(f, 1, n), moment(f, 2, n)])


def AssemblePGmatrix(N):
    A = np.empty((N, N))
    for i, j in product(range(N), repeat=2):
        A[i, j] = 1 / (i + j + 1)
    return A


def AssemblePGvector(N, f, n):
    return np.array([moment(f, power, n) for power in range(N)])


def AssemblePGmatrixGenDE(N, c):
    """Compute the matrix of the Petrov-Galerkin method for u' + c u = f.

    :param N: highest power of x in the trial space
    :type N: int
    :param c: coefficient of the zeroth-order term
    :type c: float
    :return: the square system matrix, with one row for each test function
    :rtype: numpy.ndarray
    """
    A = np.empty((N, N))
    for test, trial in product(range(N), repeat=2):
        derivative_part = 1 / (test + trial + 1)
        reaction_part = 1 / (trial + 1) / (test + trial + 2)
        A[test, trial] = derivative_part + c * reaction_part
    return A


def AssembleFEMmatrix(N, c):
    """Sum the element matrices of -u'' + c u = f over a uniform mesh of (0, 1).

    :param int N: number of elements
    :param float c: coefficient of the reaction term
    :returns: the Galerkin matrix for the N - 1 interior nodes
    :rtype: numpy.ndarray
    """
    h = 1.0 / N
    return assemble(N, LOCAL_STIFFNESS / h + c * h * LOCAL_MASS)


def AssembleFEMvector(N, f):
    h = 1.0 / N
    load = np.zeros(N + 1)
    for e in range(N):
        centre = e * h + h / 2
        load[e:e + 2] += 0.5 * h * f(centre)  # both hat functions equal 1/2 here
    return load[1:-1]


def AssembleMatrix_M(N):
    return assemble(N, LOCAL_MASS / N)


def AssembleMatrix_K(N):
    return assemble(N, LOCAL_STIFFNESS * N)


def AssembleVector_u0(N, u0_func):
    return np.linalg.solve(AssembleMatrix_M(N), AssembleFEMvector(N, u0_func))


def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    mass = AssembleMatrix_M(N)
    system = mass + tau * alpha * AssembleMatrix_K(N)
    history = [AssembleVector_u0(N, u0_func)]
    while len(history) <= Ntime:
        history.append(np.linalg.solve(system, mass.dot(history[-1])))
    return np.array(history)


def interior_nodes(N):
    nodes = [(i, j) for j in range(1, N) for i in range(1, N - j)]
    return {node: k for k, node in enumerate(nodes)}


def triangles(N):
    for j in range(N):
        for i in range(N - j):
            yield (i, j), (i + 1, j), (i, j + 1)
            if i + j < N - 1:
                yield (i + 1, j + 1), (i, j + 1), (i + 1, j)


def Assemble2dFEMvector(N):
    number = interior_nodes(N)
    area = 0.5 / N**2
    b = np.zeros(len(number))
    for triangle in triangles(N):
        for vertex in triangle:
            if vertex in number:
                b[number[vertex]] += area / 3
    return b


def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix(6)


def Assemble2dFEMmatrix(N):
    number = interior_nodes(N)
    A = np.zeros((len(number), len(number)))
    for triangle in triangles(N):
        for (a, p), (b, q) in product(enumerate(triangle), repeat=2):
            if p in number and q in number:
                A[number[p], number[q]] += TRIANGLE_STIFFNESS[a, b]
    return A
