"""Bernstein-Bezier finite elements on curved domains: fem2d.py and two zips, 20 marks."""

import fem2d
import inputs
import mistakes as wrong
import numpy as np
from robots import DIRICHLET, MIXED

from grader import (
    AnyPointOrder,
    AnyVector,
    Assignment,
    DataFile,
    DenseOrSparse,
    FieldAlias,
    Function,
    Question,
    Written,
)

ref_data_axes = {
    "evaluation_points": 0,
    "quadrature_weights": 0,
    "reference_basis": 1,
    "reference_basis_derivatives": 1,
}
geom_map_axes = {"map": 0, "map_derivatives": 0, "imap_derivatives": 0}
any_system = [DenseOrSparse(), AnyVector(1)]

scheme = Assignment(
    "The finite element method in two dimensions",
    Question(
        "A",
        "The finite element space",
        Function(
            fem2d.create_ref_data,
            marks=1,
            inputs=inputs.reference_grids(),
            always=[
                {"nq1": 3, "p": np.array(p), "data_kind": kind}
                for p in ((2, 2), (2, 3), (3, 1))
                for kind in ("integrate", "plot")
            ],
            accept=[
                FieldAlias("p", "deg"),
                AnyVector("p"),
                AnyVector("quadrature_weights"),
                AnyPointOrder("evaluation_points", ref_data_axes),
            ],
            mistakes=[
                wrong.weights_not_scaled,
                wrong.second_index_fastest,
                wrong.degrees_swapped,
                wrong.derivative_without_degree,
            ],
        ),
        Function(
            fem2d.create_geometric_map,
            marks=1,
            inputs=inputs.maps(),
            always=inputs.ESSENTIAL_MAPS,
            returns=list(geom_map_axes),
            accept=[AnyPointOrder("map", geom_map_axes)],
            mistakes=[
                wrong.jacobians_by_rows,
                wrong.inverse_transposed,
                wrong.reciprocals,
                wrong.inverse_not_divided,
            ],
        ),
        Written("A pseudo-code", marks=2, about="Pseudo-code for create_geometric_map."),
    ),
    Question(
        "E",
        "Assembly",
        Function(
            fem2d.assemble_fe_problem,
            marks=2,
            inputs=inputs.problems(),
            always=inputs.ESSENTIAL_PROBLEMS,
            returns=("A", "b"),
            accept=any_system,
            patience=3,
            mistakes=[
                wrong.no_determinant,
                wrong.reference_gradients,
                wrong.chain_rule_transposed,
                wrong.reference_points,
                wrong.arguments_swapped,
                wrong.form_ignored,
                wrong.already_reduced,
            ],
        ),
        # Every map of the course keeps its orientation, so a signed determinant costs nothing.
        Function(
            fem2d.assemble_fe_problem,
            name="mirrored elements",
            marks=0,
            inputs=inputs.problems(mirrored=True),
            cases=3,
            returns=("A", "b"),
            accept=any_system,
            mistakes=[wrong.signed_determinant],
        ),
        Written("E pseudo-code", marks=2, about="Pseudo-code for assemble_fe_problem."),
    ),
    Question(
        "F",
        "The boundary coefficients",
        Written("F argument", marks=1, about="Why the boundary's coefficients are zero."),
    ),
    Question(
        "G",
        "The reduced system",
        Written("G submatrix", marks=1, about="Which rows and columns of A and b remain."),
        Function(
            fem2d.reduce_system,
            marks=0,
            inputs=inputs.systems(symmetric=False),
            returns=("A_tilde", "b_tilde"),
            accept=any_system,
        ),
        Function(
            fem2d.solve_fe_problem,
            marks=0,
            inputs=inputs.systems(symmetric=True),
            accept=[AnyVector()],
        ),
    ),
    Question(
        "H",
        "A Dirichlet problem",
        DataFile(
            "distressed_robotD.zip",
            marks=3.5,
            judge=DIRICHLET.judge,
            expected=DIRICHLET.expected,
            sample=DIRICHLET.sample,
        ),
        Function(
            fem2d.evaluate_fe_function,
            marks=0,
            inputs=inputs.functions(),
            accept=[AnyPointOrder(("x", "y"), dict.fromkeys(("x", "y", "u", "u_x", "u_y"), 0))],
        ),
        Written("H plots", marks=1.5, about="The solution and its derivatives, in the report."),
    ),
    Question(
        "I",
        "Mixed boundary conditions",
        DataFile(
            "distressed_robotDN.zip",
            marks=3.5,
            judge=MIXED.judge,
            expected=MIXED.expected,
            sample=MIXED.sample,
            mistakes=[wrong.load_of_part_h],
        ),
        Written("I plots", marks=1.5, about="The solution and its derivatives, in the report."),
    ),
    file="fem2d.py",
    total=20,
    depends_on=[DIRICHLET.path, MIXED.path],
)
