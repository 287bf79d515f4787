# python hand_in.py GEOMETRY_FOLDER
# Writes the two zips here: 3 Gauss points, commas, 12 significant digits.
import os
import sys
import zipfile
from math import sin

import fem2d
import numpy as np
import scipy.io
import scipy.sparse


def load(filename):
    data = scipy.io.loadmat(filename, simplify_cells=True)
    fe_space = data["fe_space"]
    fe_space["n"] = int(fe_space["n"])
    for element in fe_space["support_and_extraction"]:
        if scipy.sparse.issparse(element["extraction_coefficients"]):
            element["extraction_coefficients"] = element["extraction_coefficients"].toarray()
        element["supported_bases"] = element["supported_bases"].astype(int)
    return data["p"], data["fe_geometry"], fe_space


def problem_B(x, u, u_x, u_y, w, w_x, w_y):
    return u_x * w_x + u_y * w_y


def write_zip(folder, name, problem_L):
    p, fe_geometry, fe_space = load(os.path.join(folder, name + ".mat"))
    ref_data = fem2d.create_ref_data(3, p, "integrate")
    geom_map = fem2d.create_geometric_map(fe_geometry, ref_data)
    A, b = fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L)
    A, b = fem2d.reduce_system(A, b, fe_space)
    with zipfile.ZipFile(name + ".zip", "w", zipfile.ZIP_DEFLATED) as z:
        for filename, numbers in [("A.txt", A), ("b.txt", b)]:
            with z.open(filename, "w") as f:
                np.savetxt(f, numbers, fmt="%.12g", delimiter=",")


if __name__ == "__main__":
    write_zip(sys.argv[1], "distressed_robotD", lambda x, w: w)
    write_zip(sys.argv[1], "distressed_robotDN", lambda x, w: sin(x[0]) * sin(x[1]) * w)
