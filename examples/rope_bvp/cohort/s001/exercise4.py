import matplotlib.pyplot as plt
import numpy as np
from lagrange_basis import phip

xn = np.linspace(2, 8, 7)
xs = np.linspace(2, 8, 101)
for i in 0, 1, 2:
    plt.plot(xs, phip(i, xn, xs))
plt.show()
