"""python hand_in.py GEOMETRY_FOLDER: 4 Gauss points, spaces, exponent notation."""

import io
import sys
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from fem2d import assemble_fe_problem, create_geometric_map, create_ref_data, reduce_system
from scipy import sparse
from scipy.io import loadmat

LOADS = {
    "distressed_robotD": lambda x, w: w,
    "distressed_robotDN": lambda x, w: np.sin(x).prod(axis=1) * w,
}


def read(path):
    mat = loadmat(path, squeeze_me=True, struct_as_record=False)
    elements = [
        SimpleNamespace(
            supported_bases=entry.supported_bases.astype(int),
            extraction_coefficients=sparse.coo_matrix(entry.extraction_coefficients).toarray(),
        )
        for entry in mat["fe_space"].support_and_extraction
    ]
    fe_space = SimpleNamespace(
        n=int(mat["fe_space"].n),
        boundary_bases=mat["fe_space"].boundary_bases.astype(int),
        support_extraction=elements,
    )
    return mat["p"].astype(int), mat["fe_geometry"], fe_space


def laplace(x, u, u_x, u_y, w, w_x, w_y):
    return w_x * u_x + w_y * u_y


def as_text(array):
    buffer = io.BytesIO()
    np.savetxt(buffer, array, fmt="%.9e")
    return buffer.getvalue()


def main(folder):
    for name, load in LOADS.items():
        p, fe_geometry, fe_space = read(Path(folder, f"{name}.mat"))
        ref_data = create_ref_data(4, p, "integrate")
        geom_map = create_geometric_map(fe_geometry, ref_data)
        A, b = assemble_fe_problem(fe_space, ref_data, geom_map, laplace, load)
        A, b = reduce_system(A, b, fe_space)
        with ZipFile(f"{name}.zip", "w", ZIP_DEFLATED) as archive:
            archive.writestr("A_tilde.txt", as_text(A.toarray()))
            archive.writestr("b_tilde.txt", as_text(b))


if __name__ == "__main__":
    main(sys.argv[1])
