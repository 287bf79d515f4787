import matplotlib.pyplot as plt
import numpy as np
from lagrange_basis import phi

xn = np.linspace(2, 8, 7)
xs = np.linspace(2, 8, 101)
for i in range(3):
    ys = phi(i, xn, xs)
    plt.plot(xs, ys, linewidth=3)
    plt.plot(xn, np.zeros(7), "k.")
    plt.grid(True)
    plt.title("phi " + str(i))
    plt.show()
    plt.close()
