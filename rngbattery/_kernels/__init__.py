"""The machinery that compiles and caches kernels."""
