"""One thread in each process: the work is spread over processes, and threads on top would compete."""

# Numerical libraries read these once, when they load.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
