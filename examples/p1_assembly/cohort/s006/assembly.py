import matplotlib.pyplot as plt
import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve


def square_mesh(n):
    x, y = np.meshgrid(np.linspace(0, 1, n + 1), np.linspace(0, 1, n + 1))
    nodes = np.column_stack([x.ravel(), y.ravel()])
    number = np.arange((n + 1) ** 2).reshape(n + 1, n + 1)
    sw, se = number[:-1, :-1].ravel(), number[:-1, 1:].ravel()
    nw, ne = number[1:, :-1].ravel(), number[1:, 1:].ravel()
    triangles = np.vstack([np.column_stack([sw, se, ne]), np.column_stack([sw, ne, nw])])
    return nodes, triangles


def local_mass(vertices):
    area = abs(np.linalg.det(np.c_[np.ones(3), vertices])) / 2
    return area / 12 * np.array([[2, 1, 1], [1, 2, 1], [1, 1, 2]])


def local_stiffness(vertices):
    P = np.c_[np.ones(3), vertices]
    grads = np.linalg.inv(P)[1:]
    return abs(np.linalg.det(P)) / 2 * grads.T @ grads


def assemble(nodes, triangles):
    rows = [i for T in triangles for i in T for j in T]
    cols = [j for T in triangles for i in T for j in T]
    m = np.concatenate([local_mass(nodes[T]).ravel() for T in triangles])
    a = np.concatenate([local_stiffness(nodes[T]).ravel() for T in triangles])
    return coo_matrix((m, (rows, cols))).tocsr(), coo_matrix((a, (rows, cols))).tocsr()


def solve(nodes, triangles, f):
    M, A = assemble(nodes, triangles)
    F = f(nodes[:, 0], nodes[:, 1])
    return spsolve(A + M, F)


def sorce(x, y):
    return (2 * np.pi**2 + 1) * np.cos(np.pi * x) * np.cos(np.pi * y)


def errors(nodes, triangles):
    M, A = assemble(nodes, triangles)
    e = np.cos(np.pi * nodes).prod(axis=1) - solve(nodes, triangles, sorce)
    return np.sqrt(e @ M @ e), np.sqrt(e @ A @ e)


def plot_convergence():
    n = np.array([4, 8, 16, 32])
    results = np.array([errors(*square_mesh(m)) for m in n])
    plt.plot(np.log(n), np.log(results / [0.5, np.pi / np.sqrt(2)]), "o-")
    plt.xlabel("log(1/h)")
    plt.legend(["L2", "H1"])
    plt.show()
