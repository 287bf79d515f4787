"""A hanging rope by finite differences and quadratic finite elements: 50 marks."""

import answers
import mistakes as wrong
import numpy as np
import rope_bvp as lab
from hypothesis import strategies as st
from inputs import basis_inputs, every_node, fem_inputs, meshes

from grader import (
    Assignment,
    Curves,
    Example,
    Figure,
    Function,
    Numbers,
    OneOf,
    Printed,
    Question,
    Written,
    functions_on,
    numbers,
)

rope = {
    "uleft": numbers(-3, 3),
    "uright": numbers(-2, 5),
    "kappa": numbers(0, 1.5),
    "rhog": numbers(-2, 2),
}
default_rope = Example(gives=[1, 0.36361822, 0.12892862, 0.26022522, 0.72636026, 1.5], at=1)
heights = {"x": 0, "u": 1}
# The self-check keeps back the last mesh of each such list.
second_meshes = st.sampled_from([5, 7])
with_jumps = Curves(min_points=50, ignore=[2, 4, 6, 8])

# fmt: off
scheme = Assignment(
    "Boundary value problems",
    Question("Ex1", "Finite differences at six points",
        Function(lab.rope_bvp_six_points, marks=1, inputs=rope, returns=heights,
            examples=[default_rope, Example(kappa=0.75), Example(rhog=0.0), Example(rhog=-0.4),
                      Example(uleft=1.0, uright=5.0)]),
        Figure(lab.exercise1, marks=1, judge=Curves(), expected=answers.six_points),
        Written("exercise1 discussion", marks=1, about="How the data change the rope.")),
    Question("Ex2", "Finite differences at n points",
        Function(lab.rope_bvp, marks=4, n=st.integers(3, 60), inputs=rope, returns=heights,
            examples=[default_rope, Example(11), Example(121)],
            mistakes=[wrong.load_without_dx_squared, wrong.slope_term_reversed,
                      wrong.slope_term_missing]),
        Figure(lab.exercise2, marks=1, judge=Curves(), expected=answers.finer_ropes)),
    Question("Ex3", "Quadratic basis functions",
        Function(lab.phi, marks=2, inputs=basis_inputs(at_ends=True), cases=30,
            always=every_node(at_ends=True),
            mistakes=[wrong.right_piece_missing, wrong.counted_twice]),
        Figure(lab.exercise3, marks=1, judge=Curves(min_points=50), expected=answers.basis),
        Written("exercise3 discussion", marks=1, about="Why phi checks 0 < i and i < nn - 1.")),
    # Derivatives jump at the ends of elements, where the brief sets no value.
    Question("Ex4", "Their derivatives",
        Function(lab.phip, marks=4, inputs=basis_inputs(at_ends=False), cases=30,
            always=every_node(at_ends=False), mistakes=[wrong.slope_negated]),
        Figure(lab.exercise4, marks=1, judge=with_jumps, expected=answers.basis_slopes),
        Written("exercise4 discussion", marks=1, about="Why the derivatives jump.")),
    Question("Ex5", "Finite element functions",
        Function(lab.fem_value, marks=2, inputs=fem_inputs(at_ends=True),
            mistakes=[wrong.last_node_skipped]),
        Function(lab.femp_value, marks=2, inputs=fem_inputs(at_ends=False),
            mistakes=[wrong.value_for_slope]),
        Figure(lab.exercise5, marks=1, judge=with_jumps, expected=answers.sample_function),
        Written("exercise5 discussion", marks=1, about="Why the values at the nodes are cn."),
        Written("exercise5 derivative", marks=1, about="What the plot of the derivative shows.")),
    Question("Ex6", "Composite Gauss quadrature",
        Function(lab.gauss_quad, marks=2, func=functions_on(0, 1), nq=st.integers(1, 16),
            xn=meshes(st.integers(1, 6), scale=0.2),
            mistakes=[wrong.last_interval_only, wrong.equal_widths]),
        Function(lab.humps, marks=1, x=numbers(-1, 3), always=[{"x": np.array([0, 0.3, 0.9, 2])}]),
        Function(lab.humps_anti, marks=1, x=numbers(-1, 3), examples=[Example(0.0), Example(2.0)]),
        Printed(lab.exercise6, marks=2, judge=Numbers(zero=1e-12),
            expected=answers.quadrature_errors),
        Written("exercise6 discussion", marks=1, about="The best rule of cost 32.")),
    Question("Ex7", "Integrals of basis functions",
        Printed(lab.exercise7, marks=3, judge=Numbers(quoted=["1.766", "0.033", "0.222"]),
            expected=answers.integrals)),
    # Assembly in Python loops is slow, so from here on the meshes are few and small.
    Question("Ex8", "The rope by finite elements",
        Figure(lab.exercise8, marks=4, nn=st.sampled_from([5, 9]), examples=[Example()],
            judge=Curves(min_points=20), expected=answers.rope),
        Written("exercise8 discussion", marks=1, about="Why only this plot is smooth.")),
    Question("Ex9", "A second problem",
        Figure(lab.exercise9, marks=2, nn=second_meshes, examples=[Example()],
            judge=Curves(min_points=26), expected=answers.both_solutions),
        Printed(lab.exercise9, name="exercise9 error", marks=3, nn=second_meshes,
            examples=[Example()], judge=Numbers(), expected=answers.largest_error)),
    Question("Ex10", "Convergence",
        Function(lab.exercise10, marks=4, nn=second_meshes, always=[{"nn": 3}],
            examples=[Example()], judge=OneOf(), expected=answers.largest_errors,
            mistakes=[wrong.minus_sign_lost, wrong.derivative_on_the_wrong_factor,
                      wrong.error_at_the_nodes]),
        Written("exercise10 discussion", marks=1, about="The table of errors, and its rate.")),
    file="rope_bvp.py",
    total=50,
    several_files=True,
)
