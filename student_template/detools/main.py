"""Runs and plots each question: `python main.py`, or `python main.py Q5` for one.

Change it as you like. Only DEtools.py is marked.
"""

import sys

import DEtools as DE
import matplotlib.pyplot as plt
import numpy as np

x = np.linspace(0, 1, 201)


def one(x):
    return 1 + 0 * x


def plot_against(title, nodes, approximation, exact, style="--"):
    plt.figure()
    plt.plot(x, exact, label="exact")
    plt.plot(nodes, approximation, style, label="approximation")
    plt.title(title)
    plt.xlabel("x")
    plt.legend()


def petrov_galerkin(title, A, b, exact):
    u = np.linalg.solve(A, b)
    print(f"A =\n{A}\nu = {u}")
    polynomial = sum(u_j * x**j / j for j, u_j in enumerate(u, start=1))
    plot_against(title, x, polynomial, exact)


def wave(x):
    return 4 * np.cos(4 * x)


def Q1():
    A, b = DE.AssemblePGmatrixN2(), DE.AssemblePGvectorN2(wave, 100)
    petrov_galerkin("Q1: u' = f, degree 2", A, b, np.sin(4 * x))


def Q2():
    A, b = DE.AssemblePGmatrixN3(), DE.AssemblePGvectorN3(wave, 100)
    petrov_galerkin("Q2: u' = f, degree 3", A, b, np.sin(4 * x))


def Q3(N=4):
    A, b = DE.AssemblePGmatrix(N), DE.AssemblePGvector(N, wave, 100)
    petrov_galerkin(f"Q3: u' = f, degree {N}", A, b, np.sin(4 * x))


def Q4(N=3, c=4):
    A, b = DE.AssemblePGmatrixGenDE(N, c), DE.AssemblePGvector(N, one, 100)
    petrov_galerkin(f"Q4: u' + {c} u = 1, degree {N}", A, b, (1 - np.exp(-c * x)) / c)


def Q5(N=4, c=6):
    u = np.linalg.solve(DE.AssembleFEMmatrix(N, c), DE.AssembleFEMvector(N, one))
    print(f"u = {u}")
    exact = (1 - np.cosh(np.sqrt(c) * (x - 0.5)) / np.cosh(np.sqrt(c) / 2)) / c
    plot_against(f"Q5: -u'' + {c} u = 1", np.linspace(0, 1, N + 1), np.pad(u, 1), exact, "o--")


def Q6(tau=0.02, alpha=0.5, Ntime=16, N=8):
    def u0(x):
        return 3 * x * (1 - x) + np.sin(2 * np.pi * x)

    print(f"u0_vec = {DE.AssembleVector_u0(N, u0)}")
    u_array = DE.HeatEqFEM(tau, alpha, Ntime, N, u0)
    print(f"u_array[-1, :] = {u_array[-1]}")
    plt.figure()
    for k, u in enumerate(u_array):
        plt.plot(np.linspace(0, 1, N + 1), np.pad(u, 1), color=plt.cm.viridis(k / Ntime))
    plt.title("Q6: the heat equation, from dark to light in time")
    plt.xlabel("x")


def triangle(question, A, N):
    u = np.linalg.solve(A, DE.Assemble2dFEMvector(N))
    print(f"u = {u}" if N < 10 else f"The largest value is {u.max()}")
    nodes = np.array([(i / N, j / N) for j in range(1, N) for i in range(1, N - j)])
    plt.figure()
    plt.plot([0, 1, 0, 0], [0, 0, 1, 0], "k")
    plt.colorbar(plt.scatter(*nodes.T, c=u))
    plt.title(f"{question}: -Δu = 1, N = {N}")
    plt.axis("equal")


def Q7():
    triangle("Q7", DE.Assemble2dFEMmatrixN6(), 6)


def Q8(N=40):
    triangle("Q8", DE.Assemble2dFEMmatrix(N), N)


if __name__ == "__main__":
    chosen = [name.upper() for name in sys.argv[1:]]
    for question in (Q1, Q2, Q3, Q4, Q5, Q6, Q7, Q8):
        if question.__name__ in chosen or not chosen:
            print(f"\n{question.__name__}")
            try:
                question()
            except NotImplementedError:
                print("A function that this needs is not written yet.")
    plt.show()
