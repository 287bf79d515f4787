import matplotlib.pyplot as plt
import numpy as np
from fem_value import fem_value, femp_value

cn = [1.0, 0.68695865, 0.42029673, 0.23631118, 0.23352226, 0.54437828, 1.5]
xn = np.linspace(2, 8, len(cn))
xs = np.linspace(2, 8, 101)

plt.subplot(2, 1, 1)
plt.plot(xs, fem_value(cn, xn, xs))
plt.plot(xn, cn, "ro")  # on the curve, since only phi_i is nonzero at node i
plt.ylabel("y")
plt.subplot(2, 1, 2)
plt.plot(xs, femp_value(cn, xn, xs))
plt.ylabel("dy/dx")
plt.show()
