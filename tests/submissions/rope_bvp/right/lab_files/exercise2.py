import matplotlib.pyplot as plt
from rope_bvp import rope_bvp
from rope_bvp_six_points import rope_bvp_six_points


def exercise2():
    print("difference from the six point code:", max(abs(rope_bvp()[1] - rope_bvp_six_points()[1])))
    for n in [6, 11, 121]:
        x, u = rope_bvp(n)
        plt.clf()
        plt.plot(x, u)
        plt.title("n = %d" % n)
        plt.savefig("exercise2_%d.png" % n)


if __name__ == "__main__":
    exercise2()
