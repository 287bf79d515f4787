"""The linear systems of parts H and I, which students hand in as text.

They belong to the starter's geometries, or to those in the folder FEMGRADE_BEZIER_DATA.
"""

import io
import os
import runpy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fem2d
import numpy as np
from fem2d import Array, Integrand, Structure

from grader import GraderError, SystemFiles

HERE = Path(__file__).resolve().parent
STARTER = HERE / "starter"
if not STARTER.is_dir():
    STARTER = HERE.parent.parent / "student_template" / "bezier_fem"
DATA = Path(os.environ.get("FEMGRADE_BEZIER_DATA") or STARTER / "data").expanduser().resolve()


def laplacian(x: Array, u: Array, u_x: Array, u_y: Array, w: Array, w_x: Array, w_y: Array) -> Any:
    return u_x * w_x + u_y * w_y


@dataclass(frozen=True)
class Poisson:
    """-div grad u = f on a geometry, given the integrand f w."""

    name: str
    problem_L: Integrand

    @property
    def path(self) -> Path:
        return DATA / f"{self.name}.mat"

    @property
    def judge(self) -> SystemFiles:
        return SystemFiles(
            self.name,
            matrix=["A", "A tilde", "A reduced"],
            vector=["b", "b tilde", "b reduced", "rhs"],
            removal_hint="It is not reduced: remove the unknowns on the Dirichlet boundary.",
            size_advice="If the geometry differs from the one used for marking, set "
            "FEMGRADE_BEZIER_DATA to the folder of the .mat files that the students used.",
            close_advice="A coarse quadrature, such as two Gauss points, gives such errors.",
        )

    def expected(self) -> Any:
        A, b, fe_space = self.assemble(nq1=8)
        return self.judge.expect((A, b, fe_space["boundary_bases"]))

    def sample(self) -> dict[str, bytes]:
        """Files with the coarsest sound quadrature and few digits, which must still be right."""
        files = {}
        for stem, numbers in zip("Ab", fem2d.reduce_system(*self.assemble(nq1=3)), strict=True):
            text = io.BytesIO()
            np.savetxt(text, numbers, fmt="%.5g", delimiter=",")
            files[f"{self.name}.zip/{stem}.txt"] = text.getvalue()
        return files

    def assemble(self, nq1: int) -> tuple[Array, Array, Structure]:
        # The students' own loader, so that they and the marking read a file alike.
        course_files = runpy.run_path(str(STARTER / "course_files.py"))
        try:
            p, fe_geometry, fe_space = course_files["load_geometry"](self.path)
        except course_files["GeometryFileError"] as error:
            raise GraderError(f"{error} FEMGRADE_BEZIER_DATA sets its folder.") from None
        ref_data = fem2d.create_ref_data(nq1, p, "integrate")
        geom_map = fem2d.create_geometric_map(fe_geometry, ref_data)
        A, b = fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, laplacian, self.problem_L)
        return A, b, fe_space


DIRICHLET = Poisson("distressed_robotD", lambda x, w: w)
MIXED = Poisson("distressed_robotDN", lambda x, w: np.sin(x[..., 0]) * np.sin(x[..., 1]) * w)
