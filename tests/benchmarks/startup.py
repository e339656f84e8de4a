"""The wait in a new process: with an empty cache, with a full one, and for the command's help.

python -m tests.benchmarks.startup
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import best_of, header, row

EXAMPLE = Path(__file__).parents[2] / "examples" / "les_miserables.graphml"
FIT = f"import nx_misssbm as ms; ms.fit_sbm(ms.read_graph({str(EXAMPLE)!r}), seed=0)"


def main():
    steps = (
        ("Importing NetworkX, SciPy and Numba", 5, "-c", "import networkx, scipy.special, numba"),
        ("The first fit of the example, which compiles", 1, "-c", FIT),
        ("Importing, reading and fitting the example", 5, "-c", FIT),
        ("`nx-misssbm --help`", 5, "-m", "nx_misssbm", "--help"),
    )
    header("A new process", "s", "Against those imports")
    with tempfile.TemporaryDirectory() as cache:
        options = {"env": os.environ | {"NUMBA_CACHE_DIR": cache}, "capture_output": True}
        times = []
        for name, repeats, *arguments in steps:
            command = [sys.executable, *arguments]
            times.append(best_of(repeats, subprocess.run, command, check=True, **options))
            row(name, f"{times[-1]:.2f}", f"{times[-1] / times[0]:.1f}")


if __name__ == "__main__":
    main()
