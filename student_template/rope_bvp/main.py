"""Run every exercise of rope_bvp.py and show its plots. This file is not marked."""

import traceback
from itertools import pairwise

import matplotlib.pyplot as plt
import rope_bvp as lab


def convergence_table():
    """Exercise 10: the errors, and the factor by which each halving of the mesh divides them."""
    sizes = [3, 5, 9, 17, 33]
    errors = [lab.exercise10(nn) for nn in sizes]
    for nn, error in zip(sizes, errors, strict=True):
        print(f"nn = {nn:2d}   e = {error:.6e}")
    print("ratios:", *(f"{coarse / fine:.3f}" for coarse, fine in pairwise(errors)))


def main():
    exercises = [getattr(lab, f"exercise{number}") for number in range(1, 10)]
    for number, exercise in enumerate([*exercises, convergence_table], start=1):
        print(f"\nExercise {number}")
        # A fresh figure keeps this exercise's curves apart from those of the one before.
        figure = plt.figure(f"Exercise {number}")
        try:
            exercise()
        except NotImplementedError:
            print("Not written yet, or it calls a function that is not.")
        except Exception:
            traceback.print_exc()
        if not figure.axes:
            plt.close(figure)
    if plt.get_fignums():
        plt.show()


if __name__ == "__main__":
    main()
