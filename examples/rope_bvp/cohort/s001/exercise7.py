import numpy as np
from gauss_quad import gauss_quad
from lagrange_basis import phi, phip

xn = np.linspace(0, 5, 7)
print(gauss_quad(lambda x: -(1 + 0.05*x) * phip(3, xn, x) * phip(2, xn, x), xn, 3))
print(gauss_quad(lambda x: 0.05 * phip(3, xn, x) * phi(2, xn, x), xn, 3))
print(gauss_quad(lambda x: 0.4 * phi(2, xn, x), xn, 3))
