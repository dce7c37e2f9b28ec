import gc
import os

# Before the first kernel is defined, and inherited by the commands that tests start.
os.environ["RNGBATTERY_STRICT_KERNELS"] = "1"
# Without bytecode, each of those commands would compile the whole project again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# The workers fill the cores, so further BLAS threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

# numba, SciPy and pytest keep millions of objects, which each full sweep goes through.
gc.set_threshold(100_000)
