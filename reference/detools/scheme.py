"""Galerkin methods in one and two dimensions: DEtools.py, 40 marks."""

import DEtools as DE
import mistakes as wrong
from hypothesis import strategies as st

from grader import (
    Assignment,
    Docstring,
    Example,
    Formula,
    Function,
    Question,
    functions_on,
    numbers,
)

degrees = st.integers(1, 25)
elements = st.integers(2, 30)
subintervals = st.integers(1, 30)
functions = functions_on(0, 1)

sine = Formula("lambda x: np.sin(np.pi * x)")
bump = Formula("lambda x: 3 * x * (1 - x) + np.sin(2 * np.pi * x)")
step = Formula("lambda x: 2.0 * (x < 0.3719) + x")

PRINTED_N6 = [
    [4, -1, 0, 0, -1, 0, 0, 0, 0, 0],
    [-1, 4, -1, 0, 0, -1, 0, 0, 0, 0],
    [0, -1, 4, -1, 0, 0, -1, 0, 0, 0],
    [0, 0, -1, 4, 0, 0, 0, 0, 0, 0],
    [-1, 0, 0, 0, 4, -1, 0, -1, 0, 0],
    [0, -1, 0, 0, -1, 4, -1, 0, -1, 0],
    [0, 0, -1, 0, 0, -1, 4, 0, 0, 0],
    [0, 0, 0, 0, -1, 0, 0, 4, -1, -1],
    [0, 0, 0, 0, 0, -1, 0, -1, 4, 0],
    [0, 0, 0, 0, 0, 0, 0, -1, 0, 4],
]

# fmt: off
scheme = Assignment(
    "Galerkin methods",
    Question("Q1", "Warm-up: degree 2",
        Function(DE.AssemblePGmatrixN2, marks=0),
        Function(DE.AssemblePGvectorN2, marks=0, f=functions, n=subintervals)),
    Question("Q2", "Warm-up: degree 3",
        Function(DE.AssemblePGmatrixN3, marks=0),
        Function(DE.AssemblePGvectorN3, marks=0, f=functions, n=subintervals)),
    Question("Q3", "Warm-up: any degree",
        Function(DE.AssemblePGmatrix, marks=0, N=degrees),
        Function(DE.AssemblePGvector, marks=0, N=st.integers(1, 8), f=functions, n=subintervals)),
    Question("Q4", "Petrov-Galerkin",
        Function(DE.AssemblePGmatrixGenDE, marks=6, N=st.integers(1, 14), c=numbers(-20, 20),
            always=[{"c": 0}, {"N": 4, "c": -2.5}, {"N": 1, "c": 1.5}],
            examples=[Example(3, 4, gives=[[3, 1.16666667, 0.66666667],
                                           [1.83333333, 0.83333333, 0.51666667],
                                           [1.33333333, 0.65, 0.42222222]])],
            mistakes=[wrong.PetrovGalerkin.reaction_term_left_out,
                      wrong.PetrovGalerkin.reaction_sign]),
        Docstring(DE.AssemblePGmatrixGenDE, marks=2)),
    Question("Q5", "Galerkin FEM",
        Function(DE.AssembleFEMmatrix, marks=4, N=elements, c=numbers(0, 50),
            always=[{"c": 0}, {"N": 5, "c": 2.5}, {"N": 49}], examples=[Example(4, 6)],
            mistakes=[wrong.reaction_term_left_out, wrong.reaction_sign, wrong.reaction_without_h]),
        Docstring(DE.AssembleFEMmatrix, marks=2),
        # N = 49 is the first size at which N * (1 / N) is not 1.
        Function(DE.AssembleFEMvector, marks=4, N=elements, f=functions,
            always=[{"N": 49}, {"N": 5, "f": step}],
            examples=[Example(4, sine, gives=[0.16332037, 0.23096988, 0.16332037])],
            mistakes=[wrong.trapezoid_load])),
    Question("Q6", "The heat equation",
        Function(DE.AssembleMatrix_M, marks=2, N=elements, always=[{"N": 49}],
            mistakes=[wrong.lumped_mass]),
        Function(DE.AssembleMatrix_K, marks=2, N=elements, always=[{"N": 49}]),
        Function(DE.AssembleVector_u0, marks=3, N=elements, u0_func=functions,
            always=[{"N": 49}, {"N": 3, "u0_func": step}],
            examples=[Example(8, bump, gives=[1.05704103, 1.58996228, 1.43107453, 0.75386598,
                                              -0.01685095, -0.45771357, -0.39088446])],
            mistakes=[wrong.nodal_initial_values, wrong.load_vector_not_solved]),
        Function(DE.HeatEqFEM, marks=5, tau=numbers(0.001, 0.1, decimals=3), alpha=numbers(0.1, 2),
            Ntime=st.integers(1, 10), N=st.integers(2, 16), u0_func=functions,
            always=[{"alpha": 0, "N": 5}, {"N": 3, "alpha": 0.3, "u0_func": step}],
            examples=[Example(0.02, 0.5, 16, 8, bump, at=-1,
                              gives=[0.06769343, 0.12387186, 0.15948201, 0.16960386,
                                     0.15390558, 0.11598558, 0.062117])],
            mistakes=[wrong.forward_euler, wrong.crank_nicolson, wrong.alpha_left_out,
                      wrong.Heat.nodal_initial_values])),
    Question("Q7", "The triangle, N = 6",
        Function(DE.Assemble2dFEMvector, marks=3, N=st.integers(4, 30), examples=[Example(6)]),
        Function(DE.Assemble2dFEMmatrixN6, marks=3, examples=[Example(gives=PRINTED_N6)])),
    # The matrix has N^4 / 4 entries, so only the small sizes are sensible.
    Question("Q8", "The triangle, any N",
        Function(DE.Assemble2dFEMmatrix, marks=4, N=st.integers(4, 16),
            examples=[Example(6, gives=PRINTED_N6)],
            mistakes=[wrong.blocks_joined, wrong.identity_blocks_left_out,
                      wrong.identity_blocks_sign])),
    file="DEtools.py",
    total=40,
    symbols={"h": "1/N"},
)
