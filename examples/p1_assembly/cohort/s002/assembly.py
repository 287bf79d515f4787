import matplotlib.pyplot as plt
import numpy as np


def square_mesh(n):
    x, y = np.meshgrid(np.linspace(0, 1, n + 1), np.linspace(0, 1, n + 1))
    nodes = np.column_stack([x.ravel(), y.ravel()])
    number = np.arange((n + 1) ** 2).reshape(n + 1, n + 1)
    sw, se = number[:-1, :-1].ravel(), number[:-1, 1:].ravel()
    nw, ne = number[1:, :-1].ravel(), number[1:, 1:].ravel()
    triangles = np.vstack([np.column_stack([sw, se, ne]), np.column_stack([sw, ne, nw])])
    return nodes, triangles


def local_mass(vertices):
    (x1, y1), (x2, y2), (x3, y3) = vertices
    D = abs((x2 - x1) * (y3 - y1) - (x3 - x1) * (y2 - y1))
    return D / 24 * (np.ones((3, 3)) + np.identity(3))


def local_stiffness(vertices):
    (x1, y1), (x2, y2), (x3, y3) = vertices
    area = abs((x2 - x1) * (y3 - y1) - (x3 - x1) * (y2 - y1)) / 2
    dy = [y2 - y3, y3 - y1, y1 - y2]
    dx = [x3 - x2, x1 - x3, x2 - x1]
    return 1 / (4 * area) * np.outer(dy, dy) + np.outer(dx, dx)


def assemble(nodes, triangles):
    M = np.zeros((len(nodes), len(nodes)))
    A = np.zeros_like(M)
    for T in triangles:
        M[np.ix_(T, T)] += local_mass(nodes[T])
        A[np.ix_(T, T)] += local_stiffness(nodes[T])
    return M, A


def solve(nodes, triangles, f):
    M, A = assemble(nodes, triangles)
    F = M @ f(nodes[:, 0], nodes[:, 1])
    return np.linalg.solve(A + M, F)


def source(x, y):
    return (2 * np.pi**2 + 1) * np.cos(np.pi * x) * np.cos(np.pi * y)


def errors(nodes, triangles):
    M, A = assemble(nodes, triangles)
    e = np.cos(np.pi * nodes).prod(axis=1) - solve(nodes, triangles, source)
    return np.sqrt(e @ M @ e), np.sqrt(e @ A @ e)


def plot_convergence():
    for index, norm in enumerate([1 / 2, np.pi / 2**0.5]):
        plt.figure()
        for n in (4, 8, 16, 32):
            plt.loglog(n, errors(*square_mesh(n))[index] / norm, "ko")
