"""The threads of one hull. The work is divided in the same way whatever their number."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import TypeVar

from kmis.cores import available_cores
from kmis.errors import is_installed, whole_number

Item = TypeVar("Item")
Result = TypeVar("Result")

_POOL: ContextVar[ThreadPoolExecutor | None] = ContextVar("pool", default=None)


@contextmanager
def using_threads(threads: int | None) -> Iterator[None]:
    """Let :func:`mapped` use this many threads, or one for each core."""
    count = available_cores() if threads is None else whole_number("threads", threads, least=1)
    with ExitStack() as stack:
        if is_installed("threadpoolctl"):
            from threadpoolctl import threadpool_limits

            # The products are small, and BLAS's idle threads would spin on the cores that we need.
            stack.enter_context(threadpool_limits(1, "blas"))
        pool = ThreadPoolExecutor(count) if count > 1 else None
        if pool is not None:
            stack.callback(pool.shutdown, cancel_futures=True)
        stack.callback(_POOL.reset, _POOL.set(pool))
        yield


def mapped(work: Callable[[Item], Result], items: Iterable[Item]) -> Generator[Result, None, None]:
    """``map``, on the threads in use. Each piece of work must be short, for the sake of Ctrl-C.

    A caller that stops early must close it. That waits for the pieces under way, which would
    otherwise go on reading arrays while the caller changes them.
    """
    pool, items = _POOL.get(), list(items)
    if pool is None or len(items) < 2:
        yield from map(work, items)
        return
    pieces: list[Future[Result]] = []
    try:
        pieces.extend(pool.submit(work, item) for item in items)
        for piece in pieces:
            yield piece.result()
    finally:
        wait([piece for piece in pieces if not piece.cancel()])
