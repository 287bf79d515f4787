"""Try out helmholtz.py: print the small systems, then solve a large one and plot it."""

import matplotlib.pyplot as plt
import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from helmholtz import assemble_helmholtz, g


def print_small_systems():
    for N in (2, 3):
        A, b = assemble_helmholtz(N)
        print(f"N = {N}\nA =\n{scipy.sparse.csr_matrix(A).toarray()}\nb = {b}")


def plot_pattern():
    A, _ = assemble_helmholtz(8)
    plt.figure()
    plt.spy(A, markersize=3)
    plt.title("Nonzero entries of A for N = 8")


def solve(N):
    A, b = assemble_helmholtz(N)
    return scipy.sparse.linalg.spsolve(scipy.sparse.csr_matrix(A), b)


def print_errors():
    # The exact solution is g itself. Sorting both sides makes the numbering irrelevant.
    for N in (8, 16, 32, 64):
        x, y = np.meshgrid(np.arange(1, N) / N, np.arange(1, N) / N)
        error = np.abs(np.sort(solve(N)) - np.sort(g(x, y).ravel())).max()
        print(f"N = {N:2}: error {error:.1e} (it should fall about fourfold each time)")


def plot_solution():
    N = 64
    u = solve(N).reshape(N - 1, N - 1)
    plt.figure()
    plt.imshow(u, origin="lower", extent=(0, 1, 0, 1))
    plt.colorbar()
    plt.title("Solution for N = 64, if x runs fastest in your numbering")


def main():
    for step in (print_small_systems, plot_pattern, print_errors, plot_solution):
        try:
            step()
        except NotImplementedError:
            print(f"{step.__name__}: assemble_helmholtz is not written yet.")
    plt.show()


if __name__ == "__main__":
    main()
