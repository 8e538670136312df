"""GLPK's branch-and-cut callback, which swiglpk leaves out, reached through ctypes."""

import ctypes
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import swiglpk

CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)

_POINTER, _INT, _DOUBLE = ctypes.c_void_p, ctypes.c_int, ctypes.c_double
_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "glp_ios_reason": (_INT, [_POINTER]),
    "glp_ios_terminate": (None, [_POINTER]),
    "glp_ios_best_node": (_INT, [_POINTER]),
    "glp_ios_node_bound": (_DOUBLE, [_POINTER, _INT]),
    "glp_ios_can_branch": (_INT, [_POINTER, _INT]),
    "glp_ios_branch_upon": (None, [_POINTER, _INT, _INT]),
}


class _Parameters(ctypes.Structure):
    """The start of `glp_iocp`."""

    _fields_ = (
        ("msg_lev", _INT),
        ("br_tech", _INT),
        ("bt_tech", _INT),
        ("tol_int", _DOUBLE),
        ("tol_obj", _DOUBLE),
        ("tm_lim", _INT),
        ("out_frq", _INT),
        ("out_dly", _INT),
        ("cb_func", CALLBACK),
    )


@cache
def load_library() -> Any:
    """Return the GLPK that swiglpk loaded, or `None` if it exports no symbols, as on Windows."""
    module = Path(swiglpk._swiglpk.__file__)
    # If a value set through swiglpk is not seen through `_Parameters`, their layouts differ.
    probe = swiglpk.glp_iocp()
    swiglpk.glp_init_iocp(probe)
    probe.out_dly = 12345
    if _Parameters.from_address(int(probe.this)).out_dly != probe.out_dly:
        return None
    try:
        loaded = ctypes.PyDLL(str(module))
        for name, (result, arguments) in _SIGNATURES.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError):
        return None
    return loaded


def attach(parameters: Any, callback: Any) -> None:
    """Set the callback in the parameters of a branch-and-cut search."""
    _Parameters.from_address(int(parameters.this)).cb_func = callback


@contextmanager
def defer_interrupt() -> Iterator[list[int]]:
    """Hold Ctrl-C back until the block ends, since an exception cannot pass through GLPK.

    The list is not empty once it has been pressed.
    """
    pressed: list[int] = []
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield pressed
        return
    signal.signal(signal.SIGINT, lambda number, frame: pressed.append(number))
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, handler)
        if pressed:
            handler(signal.SIGINT, None)
