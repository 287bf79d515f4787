"""python hand_in.py GEOMETRY_FOLDER

Six Gauss points. Ten decimals with a comma and a space between them, and Windows line ends.
Each zip holds a folder of its own name, as when a folder is compressed in a file manager.
"""

import sys
import zipfile

import fem2d
import numpy as np
import scipy.io
import scipy.sparse


def stiffness(x, u, u_x, u_y, w, w_x, w_y):
    return u_x * w_x + u_y * w_y


def reduced_system(path, f):
    content = scipy.io.loadmat(path, squeeze_me=True, struct_as_record=False)
    space = content["fe_space"]
    for element in space.support_and_extraction:
        element.supported_bases = np.array(element.supported_bases, dtype=int)
        if scipy.sparse.issparse(element.extraction_coefficients):
            element.extraction_coefficients = element.extraction_coefficients.toarray()
    ref_data = fem2d.create_ref_data(6, content["p"], "integrate")
    geom_map = fem2d.create_geometric_map(content["fe_geometry"], ref_data)
    A, b = fem2d.assemble_fe_problem(space, ref_data, geom_map, stiffness, lambda x, w: f(*x.T) * w)
    return fem2d.reduce_system(A, b, space)


def hand_in(folder, name, f):
    A, b = reduced_system(f"{folder}/{name}.mat", f)
    with zipfile.ZipFile(f"{name}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for letter, numbers in {"A": A, "b": b}.items():
            with archive.open(f"{name}/{letter}.txt", "w") as member:
                np.savetxt(member, numbers, fmt="%.10f", delimiter=", ", newline="\r\n")


if __name__ == "__main__":
    hand_in(sys.argv[1], "distressed_robotD", lambda x, y: 1.0)
    hand_in(sys.argv[1], "distressed_robotDN", lambda x, y: np.sin(x) * np.sin(y))
