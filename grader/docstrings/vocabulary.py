"""The English of numerical work. These lists can only ask for review; they never cost a mark."""

from .words import stems, word_set


def _stems(text: str) -> set[str]:
    return stems(text.split())


def _groups(text: str) -> list[set[str]]:
    return [_stems(group) for group in text.split(";")]


def _families(text: str) -> list[list[frozenset[str]]]:
    """Spaces part a family's members, and slashes one member's names."""
    return [[frozenset(one.split("/")) for one in family.split()] for family in text.split(";")]


ALIKE = _groups(
    """count many size length dimension degree order rows columns unknowns resolution quantity big;
    coefficient constant factor weight multiply multiplier scale rate strength term;
    mesh grid partition element cell interval subinterval piece node knot point segment domain
        division triangle square side;
    point coordinate position location abscissa corner vertex node sample place;
    end endpoint limit bound bracket boundary left right lower upper interval range;
    start initial beginning guess first seed;
    step increment spacing width timestep stepsize iteration;
    tolerance accuracy precision threshold error stop convergence;
    solve solution solver approximation estimate approximate;
    integral integrate integrand quadrature area;
    derivative slope gradient jacobian differentiate;
    root zero;
    equation ode pde de problem system;
    source forcing load rhs right force;
    diffusion diffusivity conductivity heat thermal temperature;
    factorisation factorization decomposition factor decompose;
    matrix operator system table;
    data sample observation signal series sequence measurement;
    polynomial basis monomial power;
    minimum minimise minimize smallest least optimum optimise optimize lowest;
    maximum maximise largest greatest biggest highest;
    mean average; sum total add; product multiply; norm length distance magnitude"""
)
"""Words that may stand for each other."""

RIVALS = _families(
    """
        trapezoid/trapezium/trapezoidal/trapz simpson midpoint gauss/gaussian/legendre romberg
            monte;
        forward/forwards/explicit backward/backwards/implicit crank central/centred/centered;
        euler runge/rk heun adams verlet/leapfrog;
        bisection/bisect newton secant falsi brent golden;
        jacobi seidel sor conjugate gmres multigrid elimination steepest/descent;
        lu cholesky qr svd/singular schur
            eigenvalue/eigenvalues/eigenvector/eigenvectors;
        householder givens schmidt;
        lagrange spline/splines hermite chebyshev legendre fourier taylor laguerre
            bernstein/bezier;
        heat/diffusion wave poisson advection/transport helmholtz burgers schrodinger;
        dirichlet neumann periodic robin;
        fem/element/elements difference/differences volume/volumes spectral;
        mass stiffness load;
        upper lower;
        minimum/minimise/minimize/smallest maximum/maximise/maximize/largest;
        mean/average median variance;
        linear quadratic cubic;
        integral/integrals/integrate/integrates/integration derivative/derivatives/differentiate
            root/roots determinant interpolate/interpolates/interpolation sort/sorts
            plot/plots/draw/draws
    """
)
"""Families of methods and things, of which a function is usually about one."""

METHODS = frozenset().union(*(member for family in RIVALS for member in family)) - word_set(
    """linear element elements difference differences upper lower integral integrals derivative
    derivatives mean average"""
)
"""Those of them that say what a function is about."""

COMMONPLACE = _stems(
    """approximate coefficient constant entry equation estimate interval linear matrix method point
    problem rule size solution solve step system time vector"""
)
"""Words that fit most numerical functions."""

ROLES = _stems(
    """angle colour color decimal file frequency guess initial iteration probability radius seed
    speed temperature time tolerance velocity wavenumber"""
)
"""Words that give a parameter a definite role, which the reference would mention too."""

PRAISE = _stems(
    """accurate appropriate appropriately calculate calculation careful carry certain choose
    complete computation compute correct desired efficient expected final following good great
    important main necessary nice obtain operation perform play practice process program
    programming proper provide purpose relevant role suitable useful user various way well
    written"""
)
"""Words that fit any function."""

EVERYDAY = word_set(
    """absolute acceleration accept accumulate across action active actual adaptive adjacent adjust
    affine again against algebra algorithm align allow along alpha already alternative always
    amount amplitude analysis analytic angle angular append apply arbitrary arc argument arithmetic
    around ascending assemble assign associated assume attribute augmented auto auxiliary axes axis
    back backward band bandwidth base batch because become before begin behaviour beta between bias
    bilinear bin binary bit block body bottom box branch break broadcast buffer build cache call
    candidate capacity carry cartesian case cast category centre center change channel character
    charge check child choice circle class classify close cluster coarse coeff collect collocation
    colour color combine come common compare complement component compose composite compress
    concentration condition confidence connect consecutive consider consistent constraint construct
    contain content continuous contour contribution control convert convex convolution copy
    correction correlation correspond cos cosine cost covariance create criterion critical cross
    cube cumulative current curvature curve cut cutoff cycle damping date day decay decide decimal
    decrease default define definite deflection delta denominator denote dense density dependent
    depth descending descent design detail determine deviation diagonal diameter different
    differential digit dim direct direction discrete discretise displacement display distinct
    distribution divergence divide divisor dof dot down draw drop due during dynamic early edge
    effect either elastic electric else empty enable energy enough entire entry epsilon equal
    equally equidistant equilibrium equispaced equivalent evaluate even event every evolution exact
    example except exclude exist exit expand expansion exp experiment exponent exponential express
    extend extent external extra extract extrapolate face fail false far fast feature few field
    figure file filter find fine finite fit fix flag flat flow fluid flux follow form format
    formula forward found fraction frame free freedom frequency friction front full func further
    gain galerkin gamma gap general generate geometry global go graph gravity group growth half
    hand handle harmonic hat height help hermitian hessian hidden high higher histogram history
    hold homogeneous horizontal how hypothesis identity ignore image imaginary implement include
    increase independent index indicate individual inequality inf infinite information inner inside
    instance instead interest interior intermediate internal intersection inverse invert invertible
    item iterable iterate iterative itself join just keep kernel key keyword kind kinetic known
    label lambda laplacian large last lattice layer lead leading learning leave less let level lie
    line linear link local log logarithm logical long look loop loss low make map mapping mask
    match material mathematical max measure memory method metric middle min minus missing mix mode
    model modify modulus moment momentum more most motion move much multi multiple name nan natural
    near nearest neighbour neighbor nested network neural new next nodal noise nonlinear nonzero
    normal normalise now null numerator numerical object objective observe occur odd off offset old
    omega once open option ordinary orientation origin original orthogonal orthonormal oscillator
    other otherwise out outer outside over overlap overwrite own pad pair panel parallel part
    partial particle particular pass path pattern peak penalty pendulum per percent period
    permutation perturbation phase phi physical pi piecewise pivot pixel plane plus polar polygon
    population positional possible potential precondition predict prediction prescribed present
    pressure previous price prime principal print prior probability procedure produce profile
    project projection property proportion pseudo put quantile query quotient radian radius raise
    random rank ratio raw reach reaction read record rectangle rectangular recurrence recursive
    reduce reference refine reflect region regression regular regularisation relate relation
    relative relaxation remainder remove repeat replace represent request require residual respect
    response rest restrict reverse rho rod rotate rotation rough round routine rule run satisfy
    save scheme score search section select semi separate set setting several shape share shift
    short show sigma sign significance similar simple simulate sin since sine single skip slice
    slow small smooth space span sparse spatial special specific specify spectrum speed sphere
    split spread spring sqrt stability stable stack stage standard state static statistic status
    steady stencil stiff stochastic storage store straight strain stress strict structure sub
    subject subset subspace substitution subtract success successive supply support surface swap
    switch symbol symmetric tangent target tau tension tensor test theory theta three through time
    together tol too top trace train trajectory transfer transform transition translate transpose
    treat tree trend trial triangular tridiagonal true truncate try turn twice under underlying
    uniform unique unit unknown until up update upon upwind valid vandermonde vary vector velocity
    verbose version vertical viscosity voltage walk want warning wavelength wavenumber weak were
    whether while white who wide window wise wish within without word year yield zeroth"""
)
FAMILIAR = stems(EVERYDAY).union(
    PRAISE, ROLES, *ALIKE, *(stems(member) for family in RIVALS for member in family)
)
"""Words that are no surprise in a docstring, whatever the course."""
