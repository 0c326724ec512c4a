"""Building blocks of the compiled kernels: numba's cache, threads, SIMD and interpolation."""
