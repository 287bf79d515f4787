from exercise9 import solutions


def exercise10(nn=9):
    xs, ys, exact = solutions(nn)
    return max(abs(ys - exact))


e = [exercise10(nn) for nn in (3, 5, 9, 17, 33)]
print(e)
print([e[k] / e[k + 1] for k in range(4)])
