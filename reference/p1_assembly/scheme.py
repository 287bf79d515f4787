"""Assembling P1 finite elements on triangles: assembly.py and written answers.

The brief gives no marks, so these are ours.
"""

import meshes
import mistakes
import numpy as np
from assembly import (
    assemble,
    errors,
    local_mass,
    local_stiffness,
    plot_convergence,
    solve,
    source,
    square_mesh,
)
from readings import convergence_curves

from grader import (
    Assignment,
    Convergence,
    DenseOrSparse,
    Example,
    Figure,
    Formula,
    Function,
    Question,
    Written,
)

unit_triangle = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
clockwise = {"vertices": np.array([[0.0, 0.0], [1.0, 3.0], [2.0, 1.0]])}
tiny_and_obtuse = {"vertices": np.array([[0.0, 0.0], [4e-5, 1e-5], [-2e-5, 2e-5]])}

scheme = Assignment(
    "The assembly algorithm for P1 finite elements",
    Question(
        "Q1",
        "The continuous problem",
        Written(
            "variational formulation",
            marks=2,
            rubric={
                "Complete and right": 2,
                "The equation is right": 1,
                "u and v are in H¹": 0.5,
                "Says why the boundary term vanishes": 0.5,
                "No answer was found": 0,
            },
        ),
    ),
    Question("Q2", "The discrete problem", Written("discrete formulation", marks=1)),
    Question("Q3", "The linear system", Written("linear system", marks=2)),
    Question("Q4", "The mesh in the code", Written("connectivity and coordinates", marks=1)),
    Question(
        "Q5",
        "Assembly",
        Function(
            local_mass,
            marks=3,
            vertices=meshes.vertices,
            examples=[
                Example(unit_triangle, gives=np.array([[2, 1, 1], [1, 2, 1], [1, 1, 2]]) / 24)
            ],
            always=[clockwise, tiny_and_obtuse],
            mistakes=[mistakes.signed_area_in_mass, mistakes.lumped_mass],
        ),
        Function(
            local_stiffness,
            marks=4,
            vertices=meshes.vertices,
            examples=[
                Example(unit_triangle, gives=[[1, -0.5, -0.5], [-0.5, 0.5, 0], [-0.5, 0, 0.5]])
            ],
            always=[clockwise, tiny_and_obtuse],
            mistakes=[
                mistakes.signed_area_in_stiffness,
                mistakes.only_x_term_divided,
                mistakes.only_y_term_divided,
                mistakes.not_integrated,
                mistakes.multiplied_by_area,
            ],
        ),
        Function(
            assemble,
            marks=5,
            inputs=meshes.polygons,
            returns=("M", "A"),
            accept=[DenseOrSparse()],
            examples=[Example(*square_mesh(2))],
            mistakes=[mistakes.overwritten, mistakes.swapped, mistakes.counted_from_1],
        ),
    ),
    Question(
        "Q6-7",
        "The right-hand side",
        Written("right-hand side", marks=2, about="F from the mass matrix, for f = 1 and any f."),
        Function(
            solve,
            marks=3,
            inputs=meshes.polygons,
            f=meshes.sources,
            examples=[Example(*square_mesh(2), Formula("lambda x, y: 1 + 0 * x"), gives=[1] * 9)],
            mistakes=[mistakes.f_without_mass, mistakes.lumped_load, mistakes.f_ignored],
        ),
    ),
    Question(
        "Q8",
        "A problem with a known solution",
        Written("derivation of f", marks=1),
        Function(
            source,
            marks=1,
            inputs=meshes.points,
            mistakes=[mistakes.u_left_out, mistakes.laplacian_sign, mistakes.one_derivative],
        ),
    ),
    Question(
        "Q9-10",
        "Convergence",
        Function(
            errors,
            marks=3,
            inputs=meshes.unit_squares,
            returns=("l2", "h1"),
            examples=[Example(*square_mesh(4))],
            mistakes=[
                mistakes.no_square_root,
                mistakes.relative_errors,
                mistakes.full_h1_norm,
                mistakes.euclidean_norm,
            ],
        ),
        Figure(
            plot_convergence,
            marks=2,
            judge=Convergence(against="1/h"),
            expected=convergence_curves,
            patience=3,
        ),
    ),
    file="assembly.py",
    total=30,
)
