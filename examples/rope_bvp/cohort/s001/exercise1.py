import matplotlib.pyplot as plt
from rope_bvp_six_points import rope_bvp_six_points

x, u = rope_bvp_six_points()
plt.plot(x, u, "b-o")
plt.show()
