import os

# The arrays are small, and idle BLAS threads would spin beside the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
