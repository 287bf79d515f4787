"""Run each part of the assignment: ``python main.py``, or ``python main.py FOLDER``.

FOLDER holds the geometries' .mat files, where they are not those in data/.
"""

import sys
from pathlib import Path

import fem2d
import matplotlib.pyplot as plt
import numpy as np
from course_files import GeometryFileError, load_geometry, save_system
from matplotlib.tri import Triangulation

HERE = Path(__file__).resolve().parent
GAUSS_POINTS = 4


def poisson(x, u, u_x, u_y, w, w_x, w_y):
    return u_x * w_x + u_y * w_y


def unit_load(x, w):
    return w


def sine_load(x, w):
    return np.sin(x[..., 0]) * np.sin(x[..., 1]) * w


def fields(structure):
    """The fields of a dict, a named tuple or an object with attributes, as a dict."""
    if isinstance(structure, dict):
        return structure
    return {name: getattr(structure, name) for name in dir(structure) if name[0] != "_"}


def plot(title, p, fe_geometry, fe_space, coefficients, nq1):
    """Draw a finite element function and its two derivatives."""
    ref_data = fem2d.create_ref_data(nq1, p, "plot")
    geom_map = fem2d.create_geometric_map(fe_geometry, ref_data)
    field = fields(fem2d.evaluate_fe_function(fe_space, ref_data, geom_map, np.ravel(coefficients)))
    # Each element gets triangles of its own, because derivatives can jump between elements.
    triangles = Triangulation(*np.transpose(fields(ref_data)["evaluation_points"])).triangles
    triangles = np.vstack([triangles + e * nq1**2 for e in range(fe_geometry.m)])
    x, y = np.ravel(field["x"], "F"), np.ravel(field["y"], "F")
    figure, panels = plt.subplots(1, 3, figsize=(12, 4), layout="constrained")
    figure.suptitle(title)
    for axes, name in zip(panels, ("u", "u_x", "u_y"), strict=True):
        colours = axes.tripcolor(x, y, triangles, np.ravel(field[name], "F"), shading="gouraud")
        axes.set(title=name, xlabel="x", ylabel="y", aspect="equal")
        figure.colorbar(colours)


def show_basis_function(path):
    p, fe_geometry, fe_space = load_geometry(path)
    # The brief counts from 1, so its N_3 has the index 2.
    plot(f"N_3 on {path.stem}", p, fe_geometry, fe_space, np.eye(fe_space.n)[2], nq1=20)


def solve_poisson(path, problem_L):
    p, fe_geometry, fe_space = load_geometry(path)
    ref_data = fem2d.create_ref_data(GAUSS_POINTS, p, "integrate")
    geom_map = fem2d.create_geometric_map(fe_geometry, ref_data)
    A, b = fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, poisson, problem_L)
    save_system(HERE / f"{path.stem}.zip", *fem2d.reduce_system(A, b, fe_space))
    print(f"  wrote {path.stem}.zip")
    coefficients = fem2d.solve_fe_problem(A, b, fe_space)
    print(f"  largest coefficient: {np.max(coefficients):.6f}")
    plot(f"Solution on {path.stem}", p, fe_geometry, fe_space, coefficients, nq1=5)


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
