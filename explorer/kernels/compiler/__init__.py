"""How kernels get to run: from the disk cache, as plain Python, or after a wait for numba."""
