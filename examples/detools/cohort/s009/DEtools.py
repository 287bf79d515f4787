import numpy as np


def AssemblePGmatrixN2():
    return np.array([[1.0, 1 / 2], [1 / 2, 1 / 3]])


def AssemblePGvectorN2(f, n):
    return AssemblePGvector(2, f, n)


def AssemblePGmatrixN3():
    return AssemblePGmatrix(3)


def AssemblePGvectorN3(f, n):
    return AssemblePGvector(3, f, n)


def AssemblePGmatrix(N):
    return AssemblePGmatrixGenDE(N, 0.0)


def AssemblePGvector(N, f, n):
    integrals = []
    for power in range(N):
        total = 0.0
        for strip in range(n):
            middle = (2 * strip + 1) / (2 * n)
            total += f(middle) * middle ** power
        integrals.append(total / n)
    return np.array(integrals)


def AssemblePGmatrixGenDE(N, c):
    """
    Works out the matrix for the general first order equation u' + cu = f.
    The integer N is the number of basis functions and the float c is the
    constant in the equation. Returns the matrix A as an N by N numpy array.
    """
    allRows = []
    for i in range(1, N + 1):
        thisRow = []
        for j in range(1, N + 1):
            thisRow.append(1 / (i + j - 1) + c / ((i + j) * j))
        allRows.append(thisRow)
    return np.array(allRows)


def AssembleFEMmatrix(N, c):
    """
    Works out the matrix for the second order equation -u'' + cu = f.
    The integer N is the number of elements and the float c is the constant
    in the equation. Returns the matrix A as an N-1 by N-1 numpy array.
    """
    firstPart = AssembleMatrix_K(N)
    secondPart = c * AssembleMatrix_M(N)
    return firstPart + secondPart


def AssembleFEMvector(N, f):
    meshWidth = 1 / N
    allNodes = np.zeros(N + 1)
    for element in range(N):
        share = meshWidth / 2 * f((element + 0.5) * meshWidth)
        allNodes[element] += share
        allNodes[element + 1] += share
    return allNodes[1:N]


def AssembleMatrix_M(N):
    allNodes = np.zeros((N + 1, N + 1))
    for element in range(N):
        allNodes[element:element + 2, element:element + 2] += [[2, 1], [1, 2]]
    return allNodes[1:N, 1:N] / (6 * N)


def AssembleMatrix_K(N):
    allNodes = np.zeros((N + 1, N + 1))
    for element in range(N):
        allNodes[element:element + 2, element:element + 2] += [[1, -1], [-1, 1]]
    return allNodes[1:N, 1:N] * N


def AssembleVector_u0(N, u0_func):
    massMatrix = AssembleMatrix_M(N)
    return np.linalg.solve(massMatrix, AssembleFEMvector(N, u0_func))


def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    massMatrix = AssembleMatrix_M(N)
    updateMatrix = massMatrix - tau * alpha * AssembleMatrix_K(N)
    u_array = np.zeros((Ntime + 1, N - 1))
    u_array[0, :] = AssembleVector_u0(N, u0_func)
    timeStep = 1
    while timeStep <= Ntime:
        u_array[timeStep, :] = np.linalg.solve(massMatrix, updateMatrix @ u_array[timeStep - 1, :])
        timeStep += 1
    return u_array


def Assemble2dFEMvector(N):
    numberOfNodes = 0.5 * (N - 2) * (N - 1)
    return np.ones(numberOfNodes) / N ** 2


def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix(6)


def Assemble2dFEMmatrix(N):
    nodeNumber = {}
    for level in range(1, N - 1):
        for position in range(1, N - level):
            nodeNumber[position, level] = len(nodeNumber)
    A = np.diag([4.0] * len(nodeNumber))
    for (position, level), here in nodeNumber.items():
        for neighbour in ((position + 1, level), (position, level + 1)):
            if neighbour in nodeNumber:
                A[here, nodeNumber[neighbour]] = -1
                A[nodeNumber[neighbour], here] = -1
    return A
