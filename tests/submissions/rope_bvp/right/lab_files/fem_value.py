def fem_value(cn, xn, xs):
    from lagrange_basis import phi

    ys = 0.0
    for i, c in enumerate(cn):
        ys = ys + c * phi(i, xn, xs)
    return ys


def femp_value(cn, xn, xs):
    from lagrange_basis import phip

    yps = 0.0
    for i, c in enumerate(cn):
        yps = yps + c * phip(i, xn, xs)
    return yps
