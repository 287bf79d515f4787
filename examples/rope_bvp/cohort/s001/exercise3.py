import matplotlib.pyplot as plt
import numpy as np
from lagrange_basis import phi

xn = np.linspace(2, 8, 7)
xs = np.linspace(2, 8, 101)
for i in 0, 1, 2:
    plt.plot(xs, phi(i, xn, xs))
plt.show()
