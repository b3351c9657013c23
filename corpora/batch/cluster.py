"""Sends calls to the workers of a Dask scheduler. Bytes go out and bytes come back, so no disk is shared."""

import logging
import threading
import time
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from typing import NoReturn

from cnconvert.corpora.batch.worker import Lost, Worker
from cnconvert.diagnostics import Log
from cnconvert.version import __version__

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 2
_LOGGERS = ("distributed", "distributed.client")

_on_this_thread = threading.local()


class Cluster:
    def __init__(self, address: str) -> None:
        """Raises ConversionError if Dask is missing, or the scheduler does not answer."""
        self._address = address
        try:
            from distributed import Client
        except ImportError:
            self._fail("--scheduler needs Dask; install it with: pip install 'dask[distributed]'")
        # Dask logs tracebacks for faults that it also raises.
        self._levels = {logger: logger.level for logger in map(logging.getLogger, _LOGGERS)}
        for logger in self._levels:
            logger.setLevel(logging.CRITICAL)
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            self._restore_logging()
            self._fail(f"cannot reach the scheduler: {error}")
        self._executor = self._client.get_executor(pure=False)
        self._threads, self._counted_at = 1, -float("inf")

    def submit(self, pickled: bytes, timeout: float | None) -> "Future[bytes | Lost]":
        try:
            future: Future[bytes | Lost] = self._executor.submit(run_on_worker, pickled, timeout, __version__)
        except Exception as error:
            self._fail(f"lost the scheduler ({type(error).__name__}); --resume goes on from here")
        return future

    def result(self, future: "Future[bytes | Lost]") -> bytes | Lost:
        """Dask runs a call again if its worker dies. What is left here is a fault of the cluster as a whole."""
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            return Lost("worker-died", "several workers of the cluster died while they had this file")
        except CancelledError:
            self._fail("lost the scheduler; --resume goes on from here")
        except Exception as error:
            self._fail(f"the cluster cannot run the job; is cnconvert {__version__} installed on all of it? ({error})")

    def threads(self) -> int:
        """How many calls can run at once. Workers come and go, so it is asked again now and then."""
        if time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
            self._counted_at = time.monotonic()
            with suppress(Exception):  # a lost scheduler shows in the results
                self._threads = max(1, sum(self._client.nthreads().values()))
        return self._threads

    def close(self) -> None:
        with suppress(Exception):
            self._client.close()
        self._restore_logging()

    def _restore_logging(self) -> None:
        for logger, level in self._levels.items():
            logger.setLevel(level)

    def _fail(self, message: str) -> NoReturn:
        Log(self._address).fail("cluster", message)


def run_on_worker(pickled: bytes, timeout: float | None, version: str) -> bytes | Lost:
    """Each thread of a Dask worker has a process of its own, which can be killed when a file hangs."""
    if version != __version__:
        raise RuntimeError(f"a worker has {__version__}")
    if not hasattr(_on_this_thread, "worker"):
        _on_this_thread.worker = Worker()
    worker: Worker = _on_this_thread.worker
    return worker.call(pickled, timeout)
