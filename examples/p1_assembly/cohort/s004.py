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
    area = np.linalg.det(np.c_[np.ones(3), vertices]) / 2
    return area / 12 * np.array([[2, 1, 1], [1, 2, 1], [1, 1, 2]])


def local_stiffness(vertices):
    # Column i of the inverse holds a, b, c with phi_i = a + b x + c y.
    V = np.c_[np.ones(3), vertices]
    gradients = np.linalg.inv(V)[1:]
    return abs(np.linalg.det(V)) / 2 * gradients.T @ gradients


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
    sizes = [4, 8, 16, 32]
    l2, h1 = zip(*[errors(*square_mesh(n)) for n in sizes])
    plt.loglog(sizes, l2, sizes, h1)
