"""Child processes that run one of our functions, and do not outlive their parent."""

import gc
import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_SET_PARENT_DEATH_SIGNAL, _GET_PARENT_DEATH_SIGNAL = 1, 2  # Linux's PR_SET_PDEATHSIG and PR_GET_PDEATHSIG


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


class ForkedChild:
    """As a detached child of `start_child`, but a copy of this process, which need not import everything again."""

    def __init__(self, function: Callable[[], object]) -> None:
        (its_input, ours_to_write), (ours_to_read, its_output) = os.pipe(), os.pipe()
        parent = os.getpid()
        gc.freeze()
        self.pid = os.fork()
        if not self.pid:
            try:
                os.setsid()
                for number in (signal.SIGTERM, signal.SIGHUP):
                    signal.signal(number, signal.SIG_DFL)
                os.dup2(its_input, 0)
                os.dup2(its_output, 1)
                os.closerange(3, max(map(int, os.listdir("/proc/self/fd"))) + 1)
                die_with(parent)
                function()
            except Exception:
                sys.excepthook(*sys.exc_info())
            finally:
                os._exit(1)
        os.close(its_input)
        os.close(its_output)
        self.stdin, self.stdout = os.fdopen(ours_to_write, "wb"), os.fdopen(ours_to_read, "rb")
        self.returncode: int | None = None

    @staticmethod
    def is_safe() -> bool:
        """A copy has only the thread that made it, so another's locks would stay locked.

        It also has only the standard files, so the streams must be the process's own.
        """
        own = (sys.__stdin__, sys.__stdout__, sys.__stderr__)
        has_streams = None not in own and own == (sys.stdin, sys.stdout, sys.stderr)
        with suppress(OSError):
            return sys.platform == "linux" and has_streams and len(os.listdir("/proc/self/task")) == 1
        return False

    def poll(self) -> int | None:
        return self._reap(os.WNOHANG)

    def wait(self) -> int | None:
        return self._reap(0)

    def _reap(self, how: int) -> int | None:
        if self.returncode is None:
            try:
                ended, status = os.waitpid(self.pid, how)
            except ChildProcessError:  # SIGCHLD is ignored, so the status is gone
                ended, status = self.pid, 0
            self.returncode = os.waitstatus_to_exitcode(status) if ended else None
        return self.returncode


def die_with(parent: int) -> None:
    """Works even while the child is busy in C code, where it could not notice a closed pipe."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGKILL), 0, 0, 0)
        if os.getppid() != parent:  # it ended before the signal was asked for
            os._exit(1)


def dies_with_parent() -> bool:
    """Whether `die_with` has worked for this process."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            number = ctypes.c_int()
            ctypes.CDLL(None).prctl(_GET_PARENT_DEATH_SIGNAL, ctypes.byref(number), 0, 0, 0)
            return bool(number.value)
    return False
