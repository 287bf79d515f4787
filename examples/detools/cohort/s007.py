from numpy import zeros, ones, eye, diag, arange, cumsum
from numpy.linalg import solve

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
  b = zeros(N)
  for i in range(1,N+1):
    for k in range(1,n+1):
      b[i-1] += f((k-.5)/n) * ((k-.5)/n)**(i-1)
  return b/n

def AssemblePGmatrixGenDE(N,c):
  """
  Petrov-Galerkin matrix for the first order problem, built row by row.

  Inputs:
    N - int, number of basis functions
    c - float, coefficient of u
  Output:
    A - N x N array, matrix of the linear system
  """
  A = zeros((N,N))
  j = arange(1,N+1)
  for i in j:
    A[i-1,:] = 1./(i+j-1) + c/((i+j)*j)
  return A

def AssembleFEMmatrix(N,c):
  """
  Finite element matrix for the second order problem on a uniform mesh.

  Inputs:
    N - int, number of elements
    c - float, coefficient of u
  Output:
    A - (N-1) x (N-1) array, matrix of the linear system
  """
  return c*AssembleMatrix_M(N) + AssembleMatrix_K(N)

def AssembleFEMvector(N,f):
  h = 1./N
  b = zeros((N-1,1))
  for i in range(1,N):
    b[i-1,0] = .5*h*( f((i-.5)*h) + f((i+.5)*h) )
  return b

def AssembleMatrix_M(N):
  e = ones(N-2)
  return ( 4*eye(N-1) + diag(e,1) + diag(e,-1) )/(6.*N)

def AssembleMatrix_K(N):
  e = ones(N-2)
  return ( 2*eye(N-1) - diag(e,1) - diag(e,-1) )*N

def AssembleVector_u0(N,u0_func):
  return solve(AssembleMatrix_M(N), AssembleFEMvector(N,u0_func)).flatten()

def HeatEqFEM(tau,alpha,Ntime,N,u0_func):
  M = AssembleMatrix_M(N); K = AssembleMatrix_K(N)
  U = zeros((N-1,Ntime+1))
  U[:,0] = AssembleVector_u0(N,u0_func)
  for k in range(Ntime):
    U[:,k+1] = solve(M+tau*alpha*K, M@U[:,k])
  return U.T

def Assemble2dFEMvector(N):
  return ones((N-2)*(N-1)//2)*(1./N)**2

def Assemble2dFEMmatrixN6():
  return Assemble2dFEMmatrix(6)

def Assemble2dFEMmatrix(N):
  m = arange(N-2,0,-1)
  last = cumsum(m)
  L = zeros((last[-1],last[-1]))
  for size,stop in zip(m,last):
    for p in range(stop-size,stop-1):
      L[p+1,p] = 1; L[p+size,p] = 1
  return 4*eye(last[-1]) - L - L.T
