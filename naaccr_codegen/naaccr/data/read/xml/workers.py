"""Shares the blocks of a file out among processes."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from naaccr_codegen.naaccr.data.read.xml.block_reader import BlockReader, Outcome
from naaccr_codegen.naaccr.data.read.xml.blocks import Block, Blocks
from naaccr_codegen.runtime.naaccr.records import Record
from naaccr_codegen.runtime.naaccr.xml_reader import Document

_T = TypeVar("_T")
# The most that ProcessPoolExecutor takes on Windows.
_MAX_WORKERS = 61
_BLOCKS_OF_A_WORKER = 3
# How many blocks this process may read itself while it waits for a worker's.
_OWN_BLOCKS = 10


class Workers:
    def __init__(self, reader: BlockReader, count: int, by_offset: bool) -> None:
        #: 0 once they have failed.
        self.count = min(count, _MAX_WORKERS)
        self._reader = reader
        # Packed to fit a pipe's buffer, so that the workers start side by side.
        self._packed = zlib.compress(pickle.dumps(reader), 1)
        self._by_offset = by_offset
        self._pool: ProcessPoolExecutor | None = None
        self._starts: list[Future[None]] = []

    def read(self, blocks: Blocks, document: Document) -> Iterator[Record]:
        """Take blocks away from the serial reader, up to the first that needs it."""
        results: deque[Future[Outcome | None]] = deque()
        try:
            while self.count:
                self._start_more(blocks, results, document.record_type)
                if not results or (outcome := results.popleft().result()) is None:
                    break
                blocks.ahead.popleft()
                yield from self._reader.events(outcome, document.cursor.line)
                document.cursor.skip(outcome.lines, outcome.columns)
        except (BrokenExecutor, OSError, NotImplementedError):
            # A worker was killed, or this system has no processes to spare.
            self.count = 0
        for future in results:
            future.cancel()

    def _start_more(
        self, blocks: Blocks, results: deque[Future[Outcome | None]], record_type: str | None
    ) -> None:
        busy = self.count * _BLOCKS_OF_A_WORKER if self._are_ready(record_type) else 0
        # Whole records take much memory, and writing them is work enough.
        most = busy + (_OWN_BLOCKS if self._reader.is_light else 1)
        while len(results) < most:
            has_room = sum(not future.done() for future in results) < busy
            if not has_room and results and results[0].done():
                return
            if not (block := blocks.at(len(results))):
                return
            if has_room:
                results.append(self._submit(block, record_type))
            else:
                results.append(Future())
                results[-1].set_result(self._reader.read(block, record_type))

    def _are_ready(self, record_type: str | None) -> bool:
        """Starts them. Until one has loaded, a block would only wait for it."""
        if not self._starts:
            self._starts = [self._run(_prepare, record_type) for _ in range(self.count)]
        return any(start.done() for start in self._starts)

    def _submit(self, block: Block, record_type: str | None) -> Future[Outcome | None]:
        return self._run(
            _work, block._replace(chunks=[]) if self._by_offset else block, record_type
        )

    def _run(self, task: Callable[..., _T], *arguments: object) -> Future[_T]:
        if self._pool is None:
            # Never fork: a progress bar has a thread, and Windows behaves alike this way.
            context = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(self.count, context, _start, (self._packed,))
        with _interrupts_held():
            return self._pool.submit(task, *arguments)

    def close(self) -> None:
        if self._pool:
            # Broken off, this leaves workers that Python waits for without end when it exits.
            with _interrupts_held():
                self._pool.shutdown(cancel_futures=True)


_reader: BlockReader


def _start(packed: bytes) -> None:
    global _reader
    # Threads for linear algebra would only spin while numpy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _reader = pickle.loads(zlib.decompress(packed))
    # Ctrl-C is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _prepare(record_type: str | None) -> None:
    _reader.prepare(record_type)


def _work(block: Block, record_type: str | None) -> Outcome | None:
    return _reader.read(block, record_type)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Block Ctrl-C. A worker inherits that, so it is safe until `_start` has run."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
