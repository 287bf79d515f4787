import matplotlib.pyplot as plt
import numpy as np
from fem_value import fem_value, femp_value

xn = np.linspace(2, 8, 7)
xs = np.linspace(2, 8, 101)
cn = [1.0, 0.68695865, 0.42029673, 0.23631118, 0.23352226, 0.54437828, 1.5]
plt.plot(xs, fem_value(cn, xn, xs), xs, femp_value(cn, xn, xs))
plt.show()
