import matplotlib.pyplot as plt
from rope_bvp_six_points import rope_bvp_six_points

x, u = rope_bvp_six_points()
plt.plot(x, u, "o-")
plt.title("Default values")
plt.savefig("exercise1.png")
plt.show()
plt.close()

# the other experiments, not to be turned in
for change in [{"kappa": 0.75}, {"rhog": 0.0}, {"rhog": -0.4}, {"uright": 5.0}]:
    x, u = rope_bvp_six_points(**change)
    plt.plot(x, u, label=str(change))
plt.legend()
plt.show()
