def exercise4():
    import matplotlib.pyplot as plt
    import numpy as np
    from lagrange_basis import phip

    xn = np.linspace(2, 8, 7)
    xs = np.linspace(2, 8, 101)
    for i in range(3):
        plt.plot(xs, phip(i, xn, xs), label="phip " + str(i))
    plt.legend()
    plt.show()
    # The jumps are real: the quadratics on two elements meet at an angle.


if __name__ == "__main__":
    exercise4()
