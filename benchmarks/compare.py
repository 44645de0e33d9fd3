"""structcheck beside its peers on this machine: the answers must agree, and the ratios are printed.

    python benchmarks/compare.py [solve] [poses] [variants] [startup] [scaling]

Needs the `bench` extra and CalculiX (`ccx`). A ratio above 1 means that structcheck is faster.
"""

import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line sets it

from peers import poses, same_mesh, scaling, startup, variants

PARTS = {
    "solve": same_mesh,
    "poses": poses,
    "variants": variants,
    "startup": startup,
    "scaling": scaling,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        PARTS[name].run()
