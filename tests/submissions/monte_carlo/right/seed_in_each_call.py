import math
import random

import numpy as np


def mean_and_error(values):
    count = len(values)
    mean = sum(values) / count
    variance = sum((v - mean) ** 2 for v in values) / (count - 1)
    return mean, math.sqrt(variance / count)


def integrate(f, a, b, n):
    random.seed(1)
    x = np.array([random.uniform(a, b) for _ in range(n)])
    return mean_and_error(((b - a) * f(x)).tolist())


def ball_volume(d, n):
    np.random.seed(0)
    x = np.random.rand(d, n) * 2 - 1
    return np.count_nonzero((x * x).sum(axis=0) <= 1) / n * 2**d


upper = 2.0
n = 1000
area, _ = integrate(lambda x: np.exp(-x**2), 0, upper, n)

sigma = 0.5
tolerance = 0.01
samples_needed = int((1.96 * sigma / tolerance) ** 2) + 1
print(area, samples_needed)
