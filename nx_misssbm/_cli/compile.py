"""``nx-misssbm compile``."""

from argparse import Namespace

from .._base.arguments import check_jobs
from .._base.errors import InputError
from .._base.parallel import resolve_jobs, threads_for
from .._kernels.ahead import compile_everything


def run(arguments: Namespace) -> str:
    check_jobs(arguments.jobs)
    folder = compile_everything(threads_for(resolve_jobs(arguments.jobs)))
    if folder is None:
        raise InputError(
            "Numba has no cache to compile into. Point NUMBA_CACHE_DIR to a folder that can be "
            "written, and leave NUMBA_DISABLE_JIT unset."
        )
    return f"The kernels are compiled, and cached in {folder}"
