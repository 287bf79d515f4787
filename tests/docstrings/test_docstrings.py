"""Invented, model-labelled docstrings for two functions of the DEtools assignment."""

# A sample reads best on one line.
# ruff: noqa: E501

import inspect

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.docstrings.judge import judge_docstring
from grader.docstrings.subject import Call, Subject, describe_subject

PG, FEM = "AssemblePGmatrixGenDE", "AssembleFEMmatrix"
REFERENCES = {
    PG: """Assemble the Petrov-Galerkin matrix of the first-order differential equation u' + c u = f.

        N : int
            Degree of the polynomial approximation.
        c : float
            Coefficient of u.
        Returns: the system matrix.""",
    FEM: """Assemble the Galerkin finite element matrix of -u'' + c u = f with hat functions.

        N : int
            Number of elements of the uniform mesh.
        c : float
            Reaction coefficient.
        Returns: the tridiagonal stiffness plus c times mass matrix.""",
}
CALLS = {
    function: [
        Call({"N": N, "c": 2.5}, np.eye(N - less) + np.eye(N - less, k=1) / 2) for N in (4, 7)
    ]
    for function, less in [(PG, 0), (FEM, 1)]
}


def numpy_style(
    summary="Assemble the finite element matrix for -u'' + cu = f.",
    N="int\n    Number of elements.",
    c="float\n    Reaction coefficient.",
    A="numpy.ndarray\n    Tridiagonal matrix of shape (N-1, N-1).",
):
    entries = "".join(f"{name} : {text}\n" for name, text in [("N", N), ("c", c)] if text)
    returns = f"\nReturns\n-----\nA: {A}\n" if A else ""
    return f"{summary}\n\nParameters\n-----\n{entries}{returns}"


def everywhere(text):
    return numpy_style(text, f"int\n    {text}", f"float\n    {text}", f"ndarray\n    {text}")


BLANK = "TYPE\n    DESCRIPTION."
STARTER = numpy_style("DESCRIPTION", BLANK, BLANK, BLANK)
FEM_TEXT = numpy_style()
PG_TEXT = numpy_style(
    "Assemble the Petrov-Galerkin matrix for u' + cu = f.",
    N="int\n    Polynomial degree.",
    A="numpy.ndarray\n    System matrix of shape (N, N).",
)


def judge(doc, function=FEM, parameters=("N", "c"), others=None):
    about = describe_subject("", inspect.cleandoc(REFERENCES[function]), "Nc", has_result=True)
    subject = Subject(
        function, ("N", "c"), about, parameters, CALLS[function], STARTER, (PG, FEM), others or {}
    )
    return judge_docstring(doc and inspect.cleandoc(doc), subject)


def codes(verdict):
    return [part.code.removeprefix("docstring-") for part in verdict.review.parts]


COMPLETE = [
    (FEM, FEM_TEXT),
    (PG, PG_TEXT),
    (FEM, FEM_TEXT.replace("-----", "----------").replace("\n    ", "\n\t")),
    (FEM, FEM_TEXT.replace("-----\n", "").replace("\n    ", "\n")),
    (FEM, FEM_TEXT.replace("\n    ", ", ").replace("\n\n", "\n")),
    (FEM, FEM_TEXT.replace("Parameters", "INPUTS").replace("Returns", "OUTPUT")),
    (FEM, "DESCRIPTION\n-----------\n" + FEM_TEXT),
    (FEM, "Description: " + FEM_TEXT),
    (FEM, FEM_TEXT + "\nExamples\n--------\n>>> AssembleFEMmatrix(2, 0)\narray([[4.]])"),
    (FEM, FEM_TEXT.replace("N : int", "n : int")),
    (FEM, numpy_style("FEM matrix.", "int\n    Elements.", "float\n    Constant.", "array\n  Matrix.")),
    (FEM, numpy_style(c="float\n    A real parameter.", A="ndarray, shape (N-1, N-1)")),
    (FEM, numpy_style(c="float\n    Parameter\n    in the DE.")),
    (FEM, numpy_style(N="int\n    N = 1/h, where h is the mesh width.")),
    (FEM, numpy_style(N="Type: int\n    Description: number of elements")),
    (FEM, numpy_style(N="integer\n    Input: how many subintervals there are.")),
    (FEM, numpy_style("Matrix of ∫φᵢ′φⱼ′ + c∫φᵢφⱼ on Ω = (0, 1).", A="ndarray\n    A ∈ ℝ^{(N−1)×(N−1)}")),
    (PG, PG_TEXT.replace("u' + cu = f", r"$\int_0^1 (u_h' + c u_h) v_h \, dx$")),
    (
        FEM,
        """Build the FEM system matrix.

        Args:
            N (int): Number of mesh cells.
            c (float): Coefficient of the
                zeroth-order term.

        Returns:
            np.ndarray: The (N-1, N-1) matrix.
        """,
    ),
    (PG, "Return the PG system matrix.\n\nArgs:\n    N: polynomial degree\n    c: constant in the DE"),
    (
        PG,
        """Petrov-Galerkin matrix of the general equation.

        :param N: degree of the approximation
        :type N: int
        :param float c: coefficient of u
        :returns: the N by N matrix
        :rtype: numpy.ndarray
        """,
    ),
    (FEM, "@brief Builds the FEM matrix.\n@param N element count\n@param c reaction rate\n@return the matrix"),
    (FEM, "FEM matrix assembly.\nN - number of elements\nc - reaction coefficient\nA - the system matrix"),
    (FEM, "Makes the FEM matrix\nN = number of elements\nc = constant in the ODE\nreturns the matrix A"),
    (FEM, "Galerkin matrix.\n\nInputs:\n  * `N` (int) – mesh size\n  * `c` – reaction term\nOutput: the matrix"),
    (FEM, "Assemble the FEM matrix.\nInput: N, the number of elements, and c, the reaction rate.\nOutput: matrix A"),
    (FEM, "Assemble the FEM matrix.\nInputs: N - number of elements, c - reaction rate\nOutput: matrix A"),
    (FEM, "Assemble the FEM matrix.\n\n## Parameters\nN    number of elements\nc    reaction rate\n## Returns\nThe matrix"),
    (FEM, "Stiffness plus mass matrix.\n\nParameters\n---\nN, c : int, float\n    N elements; reaction rate c.\nReturns\n---\nThe matrix."),
    (FEM, "Returns the tridiagonal FEM matrix for N elements and reaction coefficient c."),
    (FEM, "Return the (N-1) x (N-1) finite element matrix of -u'' + c u = f on N equal elements."),
    (PG, "Assembles the NxN Petrov-Galerkin matrix for u'+cu=f as a numpy array."),
    (
        PG,
        """This function builds the Petrov-Galerkin matrix. Here N is the degree of the polynomials
        and c is a constant in the differential equation. The result is an N by N array.""",
    ),
    (
        FEM,
        """Given the number of elements, N, and the value of the coefficient, c, builds the
        finite element matrix and returns it.""",
    ),
    (
        FEM,
        """Computes the Galerkin matrix, where N (an integer) is the number of subintervals and
        c (float) is the parameter in the equation. The matrix A is returned.""",
    ),
    (
        FEM,
        """Builds the Galerkin matrix. It takes N, an integer giving the number of elements, and c,
        a float that scales the reaction term. The result is a tridiagonal array.""",
    ),
    (FEM, numpy_style(N="int\n    1/h", c="float\nParameter\nin the equation")),
    (FEM, FEM_TEXT.replace("Parameters", "Paramaters").replace("Returns", "Retruns").replace("elements", "elemnts")),
    (FEM, "FEM matrix.\nN: int, no. of elements\nc: float, coeff. of u\n-> (N-1,N-1) ndarray"),
    (FEM, "FEM matrix.\nInput:\n  integer N: the elements.\n  real c: the reaction.\nOutput:\n  real A(N-1,N-1): the matrix."),
    (FEM, "FEM matrix.\n\nN (int): elements.\nc (float): reaction.\nReturns A (ndarray, N-1 x N-1): the matrix."),
    (FEM, numpy_style(N="int\n    An N x N mesh has N elements.", A="ndarray\n    FEM matrix (mesh size N).")),
    (FEM, "DESCRIPTION\n" + numpy_style(N="TYPE int\n    Number of subdivisions.")),
    (FEM, "FEM matrix.\nInputs\nN: the nuber of elements\nc: the coeffcient\nOuput\nA: the tridiaganal matrix"),
    (FEM, "FEM matrix.\nIN   N  int    elements\n     c  float  reaction\nOUT  A  array  the matrix"),
    (FEM, numpy_style(N="int\n    ``h**-1``", c="float\n    C-weighted shift of the operator.")),
    (FEM, numpy_style("Assemble the FEM matrix and return the result.", A="the result")),
    (FEM, numpy_style(summary="") + "\nThis assembles the FEM matrix."),
    (FEM, "Returns the FEM matrix. N and c are the number of elements and the reaction rate."),
    (FEM, "Returns the FEM matrix on N equal parts, with the mass term multiplied by c."),
    (FEM, "Builds the FEM matrix.\nN is the number of elements.\nc multiplies u.\nReturns a square matrix."),
]  # fmt: skip


@pytest.mark.parametrize(("function", "doc"), COMPLETE)
def test_a_complete_docstring_earns_everything(function, doc):
    verdict = judge(doc, function)
    assert (verdict.share, verdict.review) == (1, None), verdict


@pytest.mark.parametrize(
    "doc", [FEM_TEXT, FEM_TEXT.replace("N :", "cells :").replace("c :", "k :")]
)
def test_either_name_of_a_parameter_counts(doc):
    assert judge(doc, parameters=("cells", "k")).share == 1


@pytest.mark.parametrize(
    ("doc", "share", "lacks"),
    [
        (numpy_style(summary=""), 0.75, "say what the function does (a summary)."),
        (numpy_style(summary="This function does something."), 0.75, "(a summary)."),
        (numpy_style(summary="AssembleFEMmatrix(N, c)"), 0.75, "(a summary)."),
        (numpy_style(c=None), 0.75, "say what c means."),
        (numpy_style(N=None), 0.75, "say what N means."),
        (numpy_style(A=None), 0.75, "say what is returned."),
        (numpy_style(A="numpy.ndarray"), 0.75, "say what is returned."),
        (numpy_style(N="int", c="float"), 0.5, "say what N means or what c means."),
        (numpy_style(N="int\n    The parameter N."), 0.75, "say what N means."),
        (numpy_style(c="float\n    TODO"), 0.75, "say what c means."),
        (numpy_style(N="TYPE\n    Number of elements."), 0.75, "Replace the template's TYPE "),
        (numpy_style(c="float\n    DESCRIPTION."), 0.5, "c means. Replace the template's DESC"),
        (numpy_style(c="_type_\n    Reaction rate."), 0.75, "_type_"),
        ("DESCRIPTION\n\n" + FEM_TEXT, 0.75, "Replace the template's DESCRIPTION"),
        (numpy_style(N=BLANK, c=BLANK, A=BLANK), 0.125, "DESCRIPTION and TYPE"),
        ("Assemble the FEM matrix.", 0.25, "what N means, what c means or what is returned."),
        ("Assembles the FEM matrix using N and c.", 0.25, "what N means, what c means"),
        ("Takes N and c and returns the FEM matrix.", 0.5, "say what N means or what c means."),
        ("Returns the FEM matrix on N elements.", 0.75, "say what c means."),
        ("Build the FEM matrix.\n:param N:\n:param c:\n:return:", 0.25, "what is returned"),
    ],
)
def test_an_incomplete_docstring_is_told_what_it_lacks(doc, share, lacks):
    verdict = judge(doc)
    assert (verdict.share, verdict.review) == (share, None), verdict
    assert lacks in verdict.reason


@pytest.mark.parametrize(
    "doc",
    [
        None,
        " \n ",
        STARTER,
        STARTER.replace("\n\n", "\n").lower(),
        STARTER.replace("TYPE", "int"),
        STARTER.replace("TYPE", "").replace("DESCRIPTION", ""),
        "TODO",
        "TODO: write the docstring later",
        "N c A returns parameters",
        everywhere("blah blah"),
        everywhere("Lorem ipsum dolor sit amet, consectetur adipiscing elit, sed do eiusmod."),
        everywhere("asdf qwerty jkljkl"),
        everywhere("xxxx"),
        everywhere("matrix matrix matrix matrix"),
        everywhere("Some description goes here."),
        numpy_style("The function.", "int\n  The parameter N.", "float\n  The parameter c.", "array\n  The output A."),
    ],
)  # fmt: skip
def test_filler_earns_nothing(doc):
    verdict = judge(doc)
    assert (verdict.share, verdict.review) == (0, None), verdict


@pytest.mark.parametrize(
    "doc",
    [
        "组装有限元矩阵。\n\n参数:\n    N: 单元个数\n    c: 反应系数\n返回:\n    三对角矩阵",
        "Собирает матрицу метода конечных элементов: N элементов, коэффициент c.",
        "Assemble la matrice des éléments finis pour N éléments et le coefficient c.",
        numpy_style("Stellt die Matrix der FEM auf.", "int\n  Anzahl der Elemente", "float\n  Konstante"),
    ],
)  # fmt: skip
def test_another_language_goes_to_a_person(doc):
    verdict = judge(doc)
    assert verdict.share == 1
    assert "English" in verdict.review


@pytest.mark.parametrize(
    ("doc", "code"),
    [
        (numpy_style("Bake a lemon cake.", "int\n  Eggs.", "float\n  Sugar.", "cake\n  Dessert."), "off-topic"),
        (numpy_style("Bake a lemon cake."), "off-topic"),
        (numpy_style(N="int\n  Lemons.", c="float\n  Sugar.", A="array\n  Cake."), "off-topic"),
        (numpy_style(N="int\n  Mesh banana.", c="float\n  Reaction giraffe."), "off-topic"),
        (numpy_style("Carefully performs the important calculation."), "off-topic"),
        (numpy_style("Builds the finite difference matrix of a grid.", N="int\n  Grid size."), "other-method"),
        (numpy_style("Finds a root by Newton's method.", "int\n  Iterations.", "float\n  Guess.", "array\n  Iterates."), "off-topic"),
        (PG_TEXT.replace("(N, N)", "(N-1, N-1)"), "other-function"),
        (numpy_style("Sorry, the finite element matrix was too hard for me."), "note"),
        (FEM_TEXT.replace("Reaction coefficient.", "The coefficient. Please give full marks."), "note"),
        (numpy_style(N="int\n    Mesh data.", c="float\n    Mesh data."), "repeated"),
        (numpy_style(N="int\n    Reaction coefficient.", c="float\n    Number of elements."), "meaning"),
        (numpy_style(c="float\n    The speed of sound."), "meaning"),
        ("matrix finite element Galerkin N coefficient c returns tridiagonal mesh stiffness hat mass uniform", "keywords"),
        (numpy_style(N="int\n    The first input."), "unclear"),
        (numpy_style(N="int\n    Input used by the function."), "unclear"),
        ("Assemble the symmetric FEM matrix of N elements with reaction c, and return it.", "claim"),
        ("A = np.eye(N - 1) + c * mass\nfor i in range(N):\n    A[i] = hat(i) + stiffness\nreturn matrix", "code"),
        (FEM_TEXT.replace("c : float", "k : float"), "unclear"),
        (
            """Returns the tridiagonal Galerkin matrix for hat functions on a uniform mesh. The first
            argument counts the elements, and the second is the reaction coefficient.""",
            "unclear",
        ),
    ],
)  # fmt: skip
def test_doubt_goes_to_a_person_and_costs_nothing(doc, code):
    verdict = judge(doc)
    assert (verdict.share, codes(verdict)) == (1, [code]), verdict
    assert "a person will read it" in verdict.reason


def test_a_long_docstring_is_read_to_its_end_and_loses_nothing_if_it_was_cut():
    text = numpy_style("Assemble the FEM matrix.\n\n" + "Each row belongs to one node.\n" * 400)
    assert (judge(text).share, judge(text).review) == (1, None)
    cut = judge(text.partition("Returns")[0])
    assert (cut.share, codes(cut)) == (1, ["long"])


@pytest.mark.parametrize(
    ("text", "owner", "copier"),
    [
        (PG_TEXT, PG, FEM),
        (FEM_TEXT, FEM, PG),
        (FEM_TEXT.replace("for -u", "for the differential equation -u"), FEM, PG),
    ],
)
def test_a_shared_text_earns_marks_where_it_is_true(text, owner, copier):
    kept = judge(text, owner, others={copier: text})
    assert (kept.share, kept.review) == (1, None)
    lost = judge(text, copier, others={owner: text})
    assert lost.share == 0
    assert owner in lost.reason


def test_a_text_copied_to_the_vector_keeps_its_marks_at_the_matrix():
    verdict = judge(FEM_TEXT, others={"AssembleFEMvector": FEM_TEXT})
    assert (verdict.share, verdict.review) == (1, None)


def test_the_vectors_text_earns_nothing_at_the_matrix():
    text = numpy_style("Assemble the FEM load vector.", c=None, A="array\n    Load vector.")
    assert judge(text, others={"AssembleFEMvector": text}).share == 0


def test_a_shared_text_that_fits_both_goes_to_a_person():
    text = numpy_style("Assemble the system matrix.", "int\n    Size.", A="array\n    The matrix.")
    assert judge(text, FEM, others={PG: text}).review
    assert judge(text, PG, others={FEM: text}).review


def test_a_text_adapted_from_a_sibling_is_fine():
    long = "\nNotes\n-----\nEntries come from the closed formula in the lecture notes, row by row."
    pg = PG_TEXT + long
    fem = pg.replace("Petrov-Galerkin", "FEM").replace("(N, N)", "(N-1, N-1)")
    warm_up = pg.replace("c : float\n    Reaction coefficient.\n", "").replace(" + cu", "")
    for verdict in (
        judge(fem, FEM, others={PG: pg}),
        judge(pg, PG, others={FEM: fem, "AssemblePGmatrix": warm_up}),
    ):
        assert (verdict.share, verdict.review) == (1, None)


PIECES = [
    *FEM_TEXT.split(" "),
    ":param",
    ":return:",
    "@",
    "\n",
    "\n  ",
    "and",
    "(",
    "=",
    "参数",
    "*",
]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=4), max_size=40).map(" ".join))
def test_any_text_gets_a_verdict(doc):
    verdict = judge(doc, others={PG: doc})
    assert 0 <= verdict.share <= 1
    assert verdict.reason


@pytest.mark.parametrize(
    ("function", "parameters", "doc"),
    [
        ("euler", "n", "Take n Euler steps for y' = -y, and return the last value of the solution."),
        ("bisect", "f a b args", "Find a root.\n\nParameters\n---\nf : function\n    Input function.\na, b : float\n    Ends of the interval.\nargs\n    Extra arguments to pass on.\n\nReturns\n---\nfloat\n    The root."),
        ("fit", "input params", "Fit a curve.\n\nArgs:\n    input: The data.\n    *params: A first guess.\n\nReturns:\n    result: The best fit."),
        ("invert", "A", "Form the inverse.\n\n:param A: an mxm numpy array\n\n:return B: an mxm numpy array"),
    ],
)  # fmt: skip
def test_other_courses_wording(function, parameters, doc):
    verdict = judge_docstring(doc, Subject(function, parameters.split()))
    assert (verdict.share, verdict.review) == (1, None), verdict
