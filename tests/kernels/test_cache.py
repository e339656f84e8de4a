"""Compiled kernels do not outlive a change to any file that they inline."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from nx_misssbm import _kernels

HELPER = """
from .jit import inner

@inner
def value():
    return {}
"""
KERNEL = """
from .helper import value
from .jit import kernel

@kernel
def answer():
    return value()
"""


def test_a_change_to_a_helper_reaches_a_cached_kernel(tmp_path):
    (package := tmp_path / "kernels").mkdir()
    shutil.copy(Path(_kernels.__file__).with_name("jit.py"), package)
    (package / "__init__.py").touch()
    (package / "main.py").write_text(KERNEL)
    command = [sys.executable, "-B", "-c", "from kernels.main import answer; print(answer())"]
    options = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}}
    for value in (1, 2):
        (package / "helper.py").write_text(HELPER.format(value))
        assert (
            int(subprocess.run(command, capture_output=True, check=True, **options).stdout) == value
        )
        assert list((tmp_path / "cache").rglob("*.nbi"))
