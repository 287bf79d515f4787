import numpy as np

def AssemblePGmatrixN2():
    A = np.array([[1, 1/2], [1/2, 1/3]])
    return A

def AssemblePGvectorN2(f,n):
    b = np.zeros(2)
    for k in range(n):
        x = (k+0.5)/n
        b[0] = b[0] + f(x)/n
        b[1] = b[1] + x*f(x)/n
    return b

def AssemblePGmatrixN3():

    return A

def AssemblePGvectorN3(f,n):

    return b

def AssemblePGmatrix(N):

    return A

def AssemblePGvector(N,f,n):

    return b

def AssemblePGmatrixGenDE(N,c):
    """
    DESCRIPTION

    Parameters
    ----------
    N : TYPE
        DESCRIPTION.
    c : TYPE
        DESCRIPTION.

    Returns
    -------
    A: TYPE
        DESCRIPTION.

    """
    A = np.zeros([N,N])
    for i in range(N):
        for j in range(N):
            first = 1/((i+1)+(j+1)-1)
            second = c/(((i+1)+(j+1))*(j+1))
            A[i][j] = first + second
    return A

def AssembleFEMmatrix(N,c):
    """
    DESCRIPTION

    Parameters
    ----------
    N : TYPE
        DESCRIPTION.
    c : TYPE
        DESCRIPTION.

    Returns
    -------
    A: TYPE
        DESCRIPTION.

    """
    h = 1/N
    A = np.zeros([N-1,N-1])
    for i in range(N-1):
        for j in range(N-1):
            if i == j:
                A[i][j] = 2/h + (c*h/6)*4
            elif i == j+1 or i == j-1:
                A[i][j] = -1/h + (c*h/6)
    return A

def AssembleFEMvector(N,f):
    h = 1/N
    b = []
    for i in range(1,N):
        x1 = ((i-1)*h + i*h)/2
        x2 = (i*h + (i+1)*h)/2
        b.append((h/2)*(f(x1)+f(x2)))
    b = np.array(b)
    return b

def AssembleMatrix_M(N):
    h = 1/N
    M = np.zeros([N-1,N-1])
    for i in range(N-1):
        for j in range(N-1):
            if i == j:
                M[i][j] = 4*h/6
            elif i == j+1 or i == j-1:
                M[i][j] = h/6
    return M

def AssembleMatrix_K(N):
    K = AssembleFEMmatrix(N,0)
    return K

def AssembleVector_u0(N,u0_func):
    u0_vec = np.linalg.solve(AssembleMatrix_M(N),AssembleFEMvector(N,u0_func))
    return u0_vec

def HeatEqFEM(tau,alpha,Ntime,N,u0_func):
    u_array = np.zeros((Ntime+1,N-1))
    for k in range(Ntime+1):
        if k == 0:
            u_array[k] = AssembleVector_u0(N,u0_func)
        else:
            left = AssembleMatrix_M(N) + tau*alpha*AssembleMatrix_K(N)
            right = AssembleMatrix_M(N) @ u_array[k-1]
            u_array[k] = np.linalg.solve(left,right)
    return u_array

def Assemble2dFEMvector(N):
    b = np.zeros(int((N-2)*(N-1)/2))
    for i in range(len(b)):
        b[i] = 1/N**2
    return b

def Assemble2dFEMmatrixN6():
    A = np.array([[4,-1,0,0,-1,0,0,0,0,0],
                  [-1,4,-1,0,0,-1,0,0,0,0],
                  [0,-1,4,-1,0,0,-1,0,0,0],
                  [0,0,-1,4,0,0,0,0,0,0],
                  [-1,0,0,0,4,-1,0,-1,0,0],
                  [0,-1,0,0,-1,4,-1,0,-1,0],
                  [0,0,-1,0,0,-1,4,0,0,0],
                  [0,0,0,0,-1,0,0,4,-1,-1],
                  [0,0,0,0,0,-1,0,-1,4,0],
                  [0,0,0,0,0,0,0,-1,0,4]])
    return A

def Assemble2dFEMmatrix(N):
    # ran out of time
    return A
