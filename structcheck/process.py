"""Settings for the processes that structcheck starts. A program that imports it keeps its own."""

import gc
import os


def tune_process() -> None:
    """Call this before numpy is imported."""
    # The matrices are small: more threads only wait for one another.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes a million lasting objects, which the collector would search again and again.
    gc.set_threshold(50_000)
    # Once glibc has freed a block this large, it keeps smaller ones for reuse instead of handing
    # them back, and arrays need no fresh pages.
    bytes(31 << 20)
