"""How every kernel is compiled. Only this module and `simd` know of Numba's internals."""

import logging
import sys
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from importlib import resources
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])

#: The kernels that have been imported, by their full names.
KERNELS: dict[str, Any] = {}

#: Whether the tests have passed on this release of Numba, internals and all.
IS_KNOWN = numba.version_info[:2] <= (0, 68)
#: Options that Numba does not document.
_PRIVATE = {"no_cfunc_wrapper": True, "_nrt": False}
#: Its passes that find nothing to do in a kernel.
_IDLE_PASSES = "inline_closure_likes", "inline_overloads", "nopython_rewrites"


def _internals_work() -> bool:
    """On an unknown Numba, this compiles a small kernel and keeps it in the cache."""
    try:
        from .simd import LANES, trial

        return IS_KNOWN or _cached(trial, **_PRIVATE)(np.ones((1, LANES))) < 1e-9
    except Exception:  # there is no telling how they would fail
        return False


def _cached(function: Callable[..., Any], **options: bool) -> Any:
    try:
        return numba.njit(cache=True, error_model="numpy", **options)(function)
    except RuntimeError:  # no cache folder is writable, so each process compiles anew
        return numba.njit(error_model="numpy", **options)(function)


#: Whether kernels keep to Numba's public interface, and compute with one float at a time.
IS_PLAIN = bool(numba.config.DISABLE_JIT) or not _internals_work()


def kernel(function: _Function) -> _Function:
    """Compile a function that works long enough to be worth releasing the GIL."""
    return _compile(function, nogil=True)


def small_kernel(function: _Function) -> _Function:
    """Compile a function that takes less time than handing the GIL to another thread."""
    return _compile(function)


def helper(function: _Function, **options: bool) -> _Function:
    """Compile a function that only kernels call, and that is cached as part of them.

    It may not allocate. That spares it from counting references to its arrays, by atomic
    instructions that take longer than its own work.
    """
    options = {} if IS_PLAIN else options | _PRIVATE | {"no_cpython_wrapper": True}
    return cast(_Function, numba.njit(error_model="numpy", **options)(function))


def inner(function: _Function) -> _Function:
    """A `helper` that is always inlined."""
    return helper(function, forceinline=True)


def _compile(function: _Function, **options: bool) -> _Function:
    # Numba notices a change to a kernel's own file, but not to the helpers that it inlines. Its
    # cache files are named after the function, so this name ties them to all of the source.
    function.__qualname__ += f"_{_source_digest()}{'_plain' * IS_PLAIN}"
    if numba.config.DISABLE_JIT:  # compiled code divides by zero and wraps around in silence
        return np.errstate(all="ignore")(function)
    compiled = _cached(function, **options, **({} if IS_PLAIN else {"no_cfunc_wrapper": True}))
    KERNELS[f"{function.__module__}.{function.__name__}"] = compiled
    return cast(_Function, compiled)


@cache
def _source_digest() -> str:
    files = sorted(resources.files(__package__).iterdir(), key=lambda file: file.name)
    source = b"".join(file.read_bytes() for file in files if file.name.endswith(".py"))
    return sha256(source).hexdigest()[:12]


def take_shortcuts() -> None:
    """Compile sooner, by changes to Numba that would not do in the user's own process."""
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]  # no kernel calls BLAS
    _shorten_front_end()
    _shorten_back_end()


def _replace(owner: Any, method: str, when: Any, instead: Any = lambda *_, **__: None) -> None:
    """`instead` gets the usual method before its arguments."""
    usual = getattr(owner, method)

    def either(*args: Any, **kws: Any) -> Any:
        return instead(usual, *args, **kws) if when(*args, **kws) else usual(*args, **kws)

    setattr(owner, method, either)


def _is_ours(function: Any) -> bool:
    return (getattr(function, "__module__", None) or "").startswith(f"{__package__}.")


def _shorten_front_end() -> None:
    """A helper gets no version for each constant that it is called with, and a call is typed once.

    Kernels have no closures or array expressions, and only the last pass needs their lifetimes.
    """
    from numba.core.compiler_machinery import PassManager
    from numba.core.dispatcher import Dispatcher
    from numba.core.postproc import PostProcessor, VariableLifetime
    from numba.core.targetconfig import ConfigStack
    from numba.core.typing import Context

    signatures: dict[Any, Any] = {}

    def typed(usual: Any, context: Any, callee: Any, args: Any, kws: Any) -> Any:
        flags = ConfigStack().top()  # Numba's own functions inherit these from their caller
        if (call := (callee, *args, flags.nrt, flags.forceinline)) not in signatures:
            signatures[call] = usual(context, callee, args, kws)
        return signatures[call]

    _replace(
        Context,
        "resolve_function_type",
        lambda _, callee, args, kws: ConfigStack() and not (kws or isinstance(callee, str)),
        typed,
    )
    _replace(
        Dispatcher,
        "get_call_template",
        lambda helper, *_: _is_ours(helper),
        lambda usual, helper, args, kws: usual(helper, (*map(numba.types.unliteral, args),), kws),
    )
    _replace(
        PassManager,
        "_runPass",
        lambda _, __, step, state: step.name() in _IDLE_PASSES and _is_ours(state.func_id.func),
    )
    _replace(
        PostProcessor,
        "run",
        lambda self, emit_dels=False, **_: not emit_dels and _is_ours(self.func_ir.func_id.func),
        lambda _, self, **__: setattr(
            self.func_ir, "variable_lifetime", VariableLifetime(self.func_ir.blocks)
        ),
    )


def _shorten_back_end() -> None:
    """Nothing is run here, and whatever a kernel calls becomes part of it.

    So that needs no optimising of its own, and no machine code.
    """
    from numba.core.codegen import CPUCodeLibrary, JITCPUCodegen

    def is_part(library: Any) -> bool:
        return _source_digest() not in library.name

    _replace(
        CPUCodeLibrary,
        "_finalize_final_module",
        is_part,
        lambda _, self: setattr(self, "_finalized", True),
    )
    _replace(
        JITCPUCodegen, "set_env", lambda self, name, _: not self._engine.is_symbol_defined(name)
    )
    CPUCodeLibrary._optimize_functions = lambda self, module: setattr(
        module, "data_layout", self._codegen._data_layout
    )
    if numba.version_info[:2] >= (0, 62):  # which has LLVM's new pass manager
        CPUCodeLibrary._optimize_final_module = _optimize
    _replace(CPUCodeLibrary, "_optimize_final_module", is_part)


def _optimize(library: Any) -> None:
    """Helpers are tidied before they are copied into each caller, and no loop is unrolled.

    The kernels have their own vectors, so LLVM looks for none.
    """
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_unrolling = tuning.loop_vectorization = tuning.loop_interleaving = False
    first, second = (llvm.create_pass_builder(library._codegen._tm, tuning) for _ in range(2))
    tidy, full = llvm.create_new_module_pass_manager(), second.getModulePassManager()
    for name in "sroa", "simplify_cfg", "instruction_combine", "simplify_cfg", "always_inliner":
        getattr(tidy, f"add_{name}_pass")()
    for passes, builder in (tidy, first), (full, second):
        passes.add_refprune_pass()
        passes.run(library._final_module, builder)


@cache
def announce() -> None:
    """Explain the wait, once."""
    logging.getLogger("nx_misssbm").warning(
        "nx-misssbm is compiling its kernels, which takes some seconds on first use."
    )


class _Announcer(event.Listener):
    def on_start(self, compilation: event.Event) -> None:
        if _is_ours(compilation.data["dispatcher"]):
            announce()

    def on_end(self, compilation: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
