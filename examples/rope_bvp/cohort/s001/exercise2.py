import matplotlib.pyplot as plt
from rope_bvp import rope_bvp

for n in 6, 11, 121:
    x, u = rope_bvp(n)
    plt.plot(x, u)
plt.show()
