# TP 3: the assembly algorithm, one triangle at a time, with full matrices.
from math import cos, pi, sqrt

import matplotlib.pyplot as plt
import numpy as np


def square_mesh(n):
    """Cut the unit square into n by n squares, and each square into two triangles.

    This function is complete. It returns (nodes, triangles).
    """
    x, y = np.meshgrid(np.linspace(0, 1, n + 1), np.linspace(0, 1, n + 1))
    nodes = np.column_stack([x.ravel(), y.ravel()])
    number = np.arange((n + 1) ** 2).reshape(n + 1, n + 1)
    sw, se = number[:-1, :-1].ravel(), number[:-1, 1:].ravel()
    nw, ne = number[1:, :-1].ravel(), number[1:, 1:].ravel()
    triangles = np.vstack([np.column_stack([sw, se, ne]), np.column_stack([sw, ne, nw])])
    return nodes, triangles


def area(vertices):
    (x1, y1), (x2, y2), (x3, y3) = vertices
    return abs((x2 - x1) * (y3 - y1) - (x3 - x1) * (y2 - y1)) / 2


def local_mass(vertices):
    Mloc = np.zeros((3, 3))
    for i in range(3):
        for j in range(3):
            if i == j:
                Mloc[i, j] = area(vertices) / 6
            else:
                Mloc[i, j] = area(vertices) / 12
    return Mloc


def local_stiffness(vertices):
    (x1, y1), (x2, y2), (x3, y3) = vertices
    # grad(phi_i) = (b[i], c[i]) / (2 * signed area), and the sign cancels in a product
    b = [y2 - y3, y3 - y1, y1 - y2]
    c = [x3 - x2, x1 - x3, x2 - x1]
    Aloc = np.zeros((3, 3))
    for i in range(3):
        for j in range(3):
            Aloc[i, j] = (b[i] * b[j] + c[i] * c[j]) / (4 * area(vertices))
    return Aloc


def assemble(nodes, triangles):
    N = len(nodes)
    M = np.zeros((N, N))
    A = np.zeros((N, N))
    for l in range(len(triangles)):
        vertices = nodes[triangles[l]]
        Mloc = local_mass(vertices)
        Aloc = local_stiffness(vertices)
        for i in range(3):
            I = triangles[l, i]
            for j in range(3):
                J = triangles[l, j]
                M[I, J] += Mloc[i, j]
                A[I, J] += Aloc[i, j]
    return M, A


def solve(nodes, triangles, f):
    M, A = assemble(nodes, triangles)
    values = np.array([f(x, y) for x, y in nodes])
    F = M @ values
    return np.linalg.solve(A + M, F)


def source(x, y):
    return (1 + 2 * pi**2) * np.cos(pi * x) * np.cos(pi * y)


def errors(nodes, triangles):
    M, A = assemble(nodes, triangles)
    exact = np.array([cos(pi * x) * cos(pi * y) for x, y in nodes])
    e = exact - solve(nodes, triangles, source)
    return sqrt(e @ M @ e), sqrt(e @ A @ e)


def plot_convergence():
    # worked out by hand: ||u|| = 1/2 and ||grad u|| = pi / sqrt(2)
    ns = [4, 8, 16, 32]
    rel_l2 = []
    rel_h1 = []
    for n in ns:
        nodes, triangles = square_mesh(n)
        l2, h1 = errors(nodes, triangles)
        rel_l2.append(l2 / 0.5)
        rel_h1.append(h1 / (pi / sqrt(2)))
    plt.figure()
    plt.loglog(ns, rel_l2, "o-", label="L2")
    plt.loglog(ns, rel_h1, "s-", label="H1")
    plt.xlabel("1/h")
    plt.ylabel("relative error")
    plt.legend()
    plt.show()
