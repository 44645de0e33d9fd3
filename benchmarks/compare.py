"""structcheck beside its peers on this machine: the answers must agree, and the ratios are printed.

    python benchmarks/compare.py [solve] [poses] [variants] [startup] [scaling]

Needs the `bench` extra and CalculiX (`ccx`). A ratio above 1 means that structcheck is faster.
"""

import sys

from structcheck.process import tune_process

tune_process()  # as the command line does; the peers in this process gain by it too

from peers import poses, same_mesh, scaling, startup, variants  # noqa: E402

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
