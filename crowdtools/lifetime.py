"""Processes that end with the one that started them, however that ends."""

import ctypes
import os
import signal
import sys
import traceback
from collections.abc import Callable

_SET_PARENT_DEATH_SIGNAL = 1
_LIBC = ctypes.CDLL(None)


def end_with(parent: int, by: signal.Signals = signal.SIGKILL) -> None:
    """Linux sends `by` to this process when its parent, whose id is `parent`, ends."""
    if sys.platform == "linux":
        _LIBC.prctl(_SET_PARENT_DEATH_SIGNAL, ctypes.c_ulong(by))
    if os.getppid() != parent:
        os._exit(1)


def fork(work: Callable[[], int]) -> int:
    """Starts a copy of this process that exits with the status of `work`. Gives its id."""
    parent = os.getpid()
    sys.stdout.flush()
    sys.stderr.flush()
    if child := os.fork():
        return child
    status = 1
    try:
        end_with(parent)
        for stop in signal.SIGINT, signal.SIGTERM:
            signal.signal(stop, signal.SIG_DFL)
        status = work()
        sys.stdout.flush()
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)
