"""Child processes that run one of our functions, and do not outlive their parent."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any

_SET_PARENT_DEATH_SIGNAL = 1  # Linux's PR_SET_PDEATHSIG


def start_child(module: str, function: str, *, detached: bool = False, **how: Any) -> "subprocess.Popen[bytes]":
    """Has pipes for input and output. Ctrl-C does not reach a `detached` child, which its parent must end.

    On Linux the child dies with the thread that started it. `how` is for `Popen`.
    """
    if detached:
        if sys.platform == "win32":
            how["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP
        else:
            how["start_new_session"] = True
    # Importing makes no garbage worth looking for, and what it makes need never be looked at again.
    imports = f"import gc; gc.disable(); import {__name__} as own, {module} as child; gc.freeze(); gc.enable()"
    program = f"{imports}; own.die_with({os.getpid()}); child.{function}()"
    return subprocess.Popen(
        [sys.executable, "-P", "-c", program],  # -P keeps the working folder's modules off the path
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        **how,
    )


def die_with(parent: int) -> None:
    """Works even while the child is busy in C code, where it could not notice a closed pipe."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGKILL), 0, 0, 0)
        if os.getppid() != parent:  # it ended before the signal was asked for
            os._exit(1)
