"""Run each part of the assignment: ``python main.py``, or ``python main.py FOLDER``.

FOLDER holds the geometries' .mat files, where they are not those in data/.
"""

import sys
from pathlib import Path

import fem2d
import matplotlib.pyplot as plt
import numpy as np
from course_files import GeometryFileError, load_geometry, save_system

HERE = Path(__file__).resolve().parent
GAUSS_POINTS = 4


def poisson(x, u, u_x, u_y, w, w_x, w_y):
    return u_x * w_x + u_y * w_y


def unit_load(x, w):
    return w


def sine_load(x, w):
    return np.sin(x[..., 0]) * np.sin(x[..., 1]) * w


def show_basis_function(path):
    # The brief counts from 1, so its N_3 has the index 2.
    fem2d.plot_basis_function(*load_geometry(path), 2)
    plt.suptitle(f"N_3 on {path.stem}")


def solve_poisson(path, problem_L):
    p, fe_geometry, fe_space = load_geometry(path)
    ref_data = fem2d.create_ref_data(GAUSS_POINTS, p, "integrate")
    geom_map = fem2d.create_geometric_map(fe_geometry, ref_data)
    A, b = fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, poisson, problem_L)
    A, b = A.toarray() if hasattr(A, "toarray") else np.asarray(A), np.ravel(b)
    save_system(HERE / f"{path.stem}.zip", *fem2d.reduce_system(A, b, fe_space))
    print(f"  wrote {path.stem}.zip")
    coefficients = np.ravel(fem2d.solve_fe_problem(A, b, fe_space))
    print(f"  largest coefficient: {coefficients.max():.6f}")
    fem2d.plot_fe_function(p, fe_geometry, fe_space, coefficients, 5)
    plt.suptitle(f"The solution on {path.stem}")


def main(folder=HERE / "data"):
    for part, name, run, *arguments in (
        ("B", "star3", show_basis_function),
        ("C", "star4", show_basis_function),
        ("D", "star5", show_basis_function),
        ("H", "distressed_robotD", solve_poisson, unit_load),
        ("I", "distressed_robotDN", solve_poisson, sine_load),
    ):
        print(f"Part {part}: {name}")
        try:
            run(Path(folder) / f"{name}.mat", *arguments)
        except NotImplementedError:
            print("  a function that this part needs is not written yet")
        except GeometryFileError as error:
            print(f"  {error}")
    plt.show()


if __name__ == "__main__":
    main(*sys.argv[1:2])
