"""Try out assembly.py: run and plot each question, skipping what is not written yet."""

import assembly
import matplotlib.pyplot as plt
import numpy as np


def mesh():
    nodes, triangles = assembly.square_mesh(4)
    plt.figure()
    plt.triplot(*nodes.T, triangles)
    for number, node in enumerate(nodes):
        plt.annotate(str(number), node)
    plt.title("square_mesh(4) and its node numbers")


def local_mass():
    print(assembly.local_mass(np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])))


def local_stiffness():
    print(assembly.local_stiffness(np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])))


def global_matrices():
    nodes, triangles = assembly.square_mesh(4)
    M, A = assembly.assemble(nodes, triangles)
    x = nodes[:, 0]
    print(f"The entries of M add up to {M.sum():.6f}; the square's area is 1.")
    print(f"x . A x is {x @ (A @ x):.6f}; the integral of |grad x|^2 is 1.")


def constant_source():
    U = assembly.solve(*assembly.square_mesh(4), lambda x, y: np.ones_like(x))
    print(f"For f = 1, U lies between {np.min(U):.6f} and {np.max(U):.6f}; u is 1.")


def solution():
    nodes, triangles = assembly.square_mesh(16)
    U = assembly.solve(nodes, triangles, assembly.source)
    plt.figure()
    plt.tripcolor(*nodes.T, triangles, U, shading="gouraud")
    plt.colorbar()
    plt.title("The discrete solution for u = cos(pi x) cos(pi y)")


def errors():
    for n in (4, 8, 16, 32):
        l2, h1 = assembly.errors(*assembly.square_mesh(n))
        print(f"n = {n:2}: l2 = {l2:.3e}, h1 = {h1:.3e}")


def main():
    steps = {
        "The mesh": mesh,
        "Question 5, local mass matrix": local_mass,
        "Question 5, local stiffness matrix": local_stiffness,
        "Question 5, assembly": global_matrices,
        "Question 6": constant_source,
        "Questions 7 and 8": solution,
        "Questions 9 and 10, errors": errors,
        "Questions 9 and 10, plots": assembly.plot_convergence,
    }
    for title, step in steps.items():
        print(f"\n{title}")
        try:
            step()
        except NotImplementedError:
            print("Not written yet.")
    plt.show()


if __name__ == "__main__":
    main()
