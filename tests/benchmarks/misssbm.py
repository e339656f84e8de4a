"""Running the R package missSBM, in a temporary folder, where `Rscript` can load it."""

import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

_PROGRAM = """
arguments <- commandArgs(TRUE)
suppressMessages(library(missSBM))
A <- unname(as.matrix(read.csv("matrix.csv", header = FALSE, na.strings = "nan"))) + 0
set.seed(1)
seconds <- system.time(fits <- estimateMissSBM(
  A, seq_len(as.integer(arguments[2])), arguments[1], control = missSBM_param(trace = FALSE)
))[["elapsed"]]
write(seconds, "seconds.txt")
write(sapply(fits$models, function(model) model$fittedSBM$memberships), "labels.txt", nrow(A))
"""


@cache
def available():
    command = ["Rscript", "-e", "library(missSBM)"]
    return (
        bool(shutil.which("Rscript"))
        and not subprocess.run(command, capture_output=True).returncode
    )


def fit(A, design, max_blocks):
    """The seconds of its default fit and its partition at each size, or None if it fails."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "matrix.csv", A, "%.0f", ",")
        (folder / "fit.R").write_text(_PROGRAM)
        command = ["Rscript", "fit.R", design, str(max_blocks)]
        if subprocess.run(command, cwd=folder, capture_output=True).returncode:
            return None
        return float((folder / "seconds.txt").read_text()), np.loadtxt(folder / "labels.txt", int)
