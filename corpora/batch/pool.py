"""Runs a call for each file in worker processes, here or on a cluster, with few in flight at a time."""

import os
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from queue import Empty, SimpleQueue
from typing import Generic, Self, TypeVar

from cnconvert.corpora.batch.cluster import Cluster
from cnconvert.corpora.batch.worker import Lost, Worker
from cnconvert.detect import detect
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.options import Options
from cnconvert.source import Source

DEFAULT_TIMEOUT = 600.0
_IN_FLIGHT_PER_WORKER = 3
_WAKING_SECONDS = 0.2  # a signal that comes just as a wait begins is heard only when it ends

Key = TypeVar("Key")
Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class Workers:
    jobs: int | None = None  # None for all cores
    timeout: float | None = DEFAULT_TIMEOUT  # seconds for a file; None or 0 for no limit
    scheduler: str | None = None
    may_fork: bool = False  # only the command knows that its process holds nothing that a copy would harm

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise ValueError("jobs must be at least 1")
        if self.timeout is not None and not self.timeout >= 0:
            raise ValueError("timeout must be a number of seconds, or 0 for no limit")


_WORDS_FOR_FILES = {b"import": "tenuto", b"tuning_file": "tenuto", b"\\include": "lilypond"}


def refers_to_files(source: Source) -> bool:
    """Whether reading it may open other files, as Tenuto's `import` and LilyPond's `include` do."""
    if source.data.startswith((b"PK", b"MThd", b"<")):
        return False
    data = source.data.replace(b"\0", b"").lower()  # the zeros are UTF-16's
    suspects = {name for word, name in _WORDS_FOR_FILES.items() if word in data}
    try:
        return bool(suspects) and detect(source, Log()).name in suspects
    except ConversionError:
        return True


class Pool(Generic[Key, Result]):
    """Leaving the `with` block ends every process that it started."""

    def __init__(self, workers: Workers) -> None:
        self._timeout = workers.timeout
        self._jobs = workers.jobs or _cores()
        self._cluster = Cluster(workers.scheduler) if workers.scheduler else None
        self._threads = ThreadPoolExecutor(self._jobs)
        self._workers: dict[int, Worker] = {}
        self._spare = [Worker()]
        if workers.may_fork and not self._cluster:
            self._spare[0].fork()
        self._done: SimpleQueue[tuple[Key, Future[bytes | Lost]]] = SimpleQueue()
        self._function: object = None  # the last one submitted; most runs have only one
        self._pickled_function = b""
        self._in_flight = 0
        self._closing = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._closing = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in list(self._workers.values()):
            worker.cancel()
        self._threads.shutdown()
        for worker in (*self._workers.values(), *self._spare):
            worker.close()
        if self._cluster:
            self._cluster.close()

    def submit(self, key: Key, function: Callable[[Source], Result], source: Source, options: Options) -> None:
        """`function` must pickle. Work that needs this machine's files stays on this machine."""
        if function is not self._function:
            self._function, self._pickled_function = function, pickle.dumps(function)
        cluster = self._cluster if self._cluster and not options.soundfont and not refers_to_files(source) else None
        call = pickle.dumps(partial(_apply, self._pickled_function, replace(source, path=None) if cluster else source))
        future = cluster.submit(call, self._timeout) if cluster else self._threads.submit(self._call, call)
        self._in_flight += 1
        future.add_done_callback(lambda done: self._done.put((key, done)))

    def finished(self, everything: bool = False) -> Iterator[tuple[Key, Result | Lost]]:
        """The results that are ready. Waits until there is room for another call, or for `everything`."""
        width = self._cluster.threads() if self._cluster else self._jobs
        most = 0 if everything else _IN_FLIGHT_PER_WORKER * width - 1
        while self._in_flight > most or not self._done.empty():
            try:
                key, future = self._done.get(timeout=_WAKING_SECONDS)
            except Empty:
                continue
            self._in_flight -= 1
            reply = self._cluster.result(future) if self._cluster else future.result()
            yield key, reply if isinstance(reply, Lost) else pickle.loads(reply)

    def _call(self, pickled: bytes) -> bytes | Lost:
        worker = self._workers.get(threading.get_ident()) or self._hire()
        if self._closing:
            return Lost("cancelled", "the run was stopped")
        return worker.call(pickled, self._timeout)

    def _hire(self) -> Worker:
        try:
            worker = self._spare.pop()
        except IndexError:
            worker = Worker()
        return self._workers.setdefault(threading.get_ident(), worker)


_unpickled = lru_cache(maxsize=1)(pickle.loads)


def _apply(pickled_function: bytes, source: Source) -> object:
    return _unpickled(pickled_function)(source)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
