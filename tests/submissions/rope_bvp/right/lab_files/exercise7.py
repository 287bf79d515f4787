import numpy as np
from gauss_quad import gauss_quad
from lagrange_basis import phi, phip

kappa = 0.05
rhog = 0.4
xn = np.linspace(2, 8, 7)

A1 = gauss_quad(lambda x: -(1 + kappa * x) * phip(3, xn, x) * phip(2, xn, x), xn, 3)
A2 = gauss_quad(lambda x: kappa * phip(3, xn, x) * phi(2, xn, x), xn, 3)
b = gauss_quad(lambda x: rhog * phi(2, xn, x), xn, 3)

print("A1[2,3] =", A1)
print("A2[2,3] =", A2)
print("b[2] =", b)
