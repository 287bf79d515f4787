# Coursework 1
import numpy as np

# ---------- warm up ----------
def AssemblePGmatrixN2():
    return np.array([[1,1/2],[1/2,1/3]])

def AssemblePGvectorN2(f,n):
    return AssemblePGvector(2,f,n)

def AssemblePGmatrixN3():
    return np.array([[1,1/2,1/3],[1/2,1/3,1/4],[1/3,1/4,1/5]])

def AssemblePGvectorN3(f,n):
    return AssemblePGvector(3,f,n)

def AssemblePGmatrix(N):
    return np.array([[1/(r+s+1) for s in range(N)] for r in range(N)])

def AssemblePGvector(N,f,n):
    w = 1/n
    return np.array([w*sum(f(w*k+w/2)*(w*k+w/2)**r for k in range(n)) for r in range(N)])

# ---------- Q4 ----------
def AssemblePGmatrixGenDE(N,c):
    """
    Makes the matrix for the Petrov-Galerkin method applied to u'+cu=f.

    Parameters
    ----------
    N : integer
        Size of the polynomial basis.
    c : float
        The parameter in the differential equation.

    Returns
    -------
    A: numpy array
        N by N matrix of the linear system.

    """
    A = np.array([[1/(r+s+1) + c/((r+s+2)*(s+1)) for s in range(N)] for r in range(N)])
    return A

# ---------- Q5 ----------
def AssembleFEMmatrix(N,c):
    """
    Makes the matrix for the finite element method applied to -u''+cu=f.

    Parameters
    ----------
    N : integer
        How many elements there are.
    c : float
        The parameter in the differential equation.

    Returns
    -------
    A: numpy array
        N-1 by N-1 matrix of the linear system.

    """
    h = 1/N
    main = np.ones(N-1)*(2/h + 4*c*h/6)
    side = np.ones(N-2)*(-1/h + c*h/6)
    A = np.diag(main) + np.diag(side,1) + np.diag(side,-1)
    return A

def AssembleFEMvector(N,f):
    h = 1/N
    b = np.array([(h/2)*(f((r+0.5)*h) + f((r+1.5)*h)) for r in range(N-1)])
    return b

# ---------- Q6 ----------
def AssembleMatrix_M(N):
    h = 1/N
    side = np.ones(N-2)
    M = (h/6)*(np.diag(4*np.ones(N-1)) + np.diag(side,1) + np.diag(side,-1))
    return M

def AssembleMatrix_K(N):
    h = 1/N
    side = -np.ones(N-2)
    K = h*(np.diag(2*np.ones(N-1)) + np.diag(side,1) + np.diag(side,-1))
    return K

def AssembleVector_u0(N,u0_func):
    M = AssembleMatrix_M(N)
    b = AssembleFEMvector(N,u0_func)
    u0_vec = np.linalg.solve(M,b)
    return u0_vec

def HeatEqFEM(tau,alpha,Ntime,N,u0_func):
    u_array = np.zeros((Ntime+1,N-1))
    u_array[0,:] = AssembleVector_u0(N,u0_func)
    M = AssembleMatrix_M(N)
    K = AssembleMatrix_K(N)
    for k in range(1,Ntime+1):
        rhs = np.matmul(M,u_array[k-1,:])
        u_array[k,:] = np.linalg.solve(M+tau*alpha*K,rhs)
    return u_array

# ---------- Q7 and Q8 ----------
def Assemble2dFEMvector(N):
    b = np.array([(1/N)**2]*int((N-2)*(N-1)/2))
    return b

def Assemble2dFEMmatrixN6():
    A = Assemble2dFEMmatrix(6)
    return A

def Assemble2dFEMmatrix(N):
    A = np.array([[4.0]])
    for m in range(2,N-1):   # grow from the bottom right corner
        T = 4*np.eye(m) - np.eye(m,k=1) - np.eye(m,k=-1)
        side = np.hstack([-np.eye(m,m-1), np.zeros((m,len(A)-m+1))])
        A = np.block([[T,side],[side.T,A]])
    return A
