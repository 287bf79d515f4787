import numpy as np
import matplotlib.pyplot as plt
import warmup_solution as warmup   # from Moodle


def AssemblePGmatrixN2():
    return AssemblePGmatrix(2)

def AssemblePGvectorN2(f,n):
    return AssemblePGvector(2,f,n)

def AssemblePGmatrixN3():
    return AssemblePGmatrix(3)

def AssemblePGvectorN3(f,n):
    return AssemblePGvector(3,f,n)

def AssemblePGmatrix(N):
    return AssemblePGmatrixGenDE(N,0)

def AssemblePGvector(N,f,n):
    x = np.linspace(0,1,n+1)
    xm = x[:-1] + np.diff(x)/2
    return np.array([[f(s)*s**k for s in xm] for k in range(N)]).sum(axis=1)/n


def AssemblePGmatrixGenDE(N,c):
    '''
    Sets up the Petrov-Galerkin matrix for du/dx + c u = f

    Parameters
    ----------
    N : int
        order of the polynomial
    c : float
        constant in the ODE

    Returns
    -------
    A : array
        square matrix of size N
    '''
    A = np.empty((N,N))
    for (p,q),_ in np.ndenumerate(A):
        A[p,q] = 1/(p+q+1) + c/((p+q+2)*(q+1))
    return A

print(AssemblePGmatrixGenDE(3,4))


def AssembleFEMmatrix(N,c):
    '''
    Sets up the FEM matrix for -u'' + c u = f with zero boundary values

    Parameters
    ----------
    N : int
        number of elements
    c : float
        constant in the ODE

    Returns
    -------
    A : array
        square matrix of size N-1
    '''
    A = AssembleMatrix_M(N)*c + AssembleMatrix_K(N)
    return A

def AssembleFEMvector(N,f):
    x = np.linspace(0,1,N+1)
    b = np.empty(N-1)
    for p in range(N-1):
        b[p] = (f(x[p:p+2].mean()) + f(x[p+1:p+3].mean()))/(2*N)
    return b

def AssembleMatrix_M(N):
    half = 2*np.eye(N-1) + np.eye(N-1,k=1)
    M = (half + half.T)/(6*N)
    return M

def AssembleMatrix_K(N):
    half = np.eye(N-1) - np.eye(N-1,k=1)
    K = (half + half.T)*N
    return K

def AssembleVector_u0(N,u0_func):
    u0_vec = np.linalg.inv(AssembleMatrix_M(N)) @ AssembleFEMvector(N,u0_func)
    return u0_vec

def HeatEqFEM(tau,alpha,Ntime,N,u0_func):
    M = AssembleMatrix_M(N)
    S = M + AssembleMatrix_K(N)*alpha*tau
    u_array = AssembleVector_u0(N,u0_func).reshape(1,-1)
    for k in range(Ntime):
        u_array = np.vstack([u_array, np.linalg.solve(S, M @ u_array[-1])])
    return u_array

# testing
U = HeatEqFEM(0.02,0.5,16,8,lambda x: 3*x*(1-x) + np.sin(2*np.pi*x))
plt.plot(np.linspace(0,1,9)[1:-1], U.T)
plt.title('heat equation')
plt.show()
print(warmup.AssemblePGmatrix(3) - AssemblePGmatrix(3))


def Assemble2dFEMvector(N):
    b = np.zeros((N**2-3*N+2)//2)
    b.fill(1/N**2)
    return b

def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix(6)

def Assemble2dFEMmatrix(N):
    half = 2*np.eye((N**2-3*N+2)//2)
    p = 0
    for width in range(N-2,1,-1):
        for _ in range(width-1):
            half[p,[p+1,p+width]] = -1
            p += 1
        p += 1
    return half + half.T
