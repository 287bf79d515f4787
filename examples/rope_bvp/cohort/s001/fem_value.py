from lagrange_basis import phi, phip


def fem_value(cn, xn, xs):
    return sum(cn[i] * phi(i, xn, xs) for i in range(len(xn)))


def femp_value(cn, xn, xs):
    return sum(cn[i] * phip(i, xn, xs) for i in range(len(xn)))
