"""Several runs at once. Each has a kernel of its own, so threads are enough to fill the cores."""

import os
import sys
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from threading import Event

from tqdm import tqdm

from dripkit.paths import legible
from dripkit.runs.run import Run


def execute_all(
    runs: Sequence[Run], jobs: int | None = None
) -> Generator[tuple[Run, str | None], None, None]:
    """Yield each run as it ends, with why it failed or None. An interruption ends every kernel."""
    stop = Event()
    pool = ThreadPoolExecutor(jobs or _cores())
    try:
        pending = {pool.submit(run.execute, stop): run for run in runs}
        with tqdm(total=len(runs), unit="run", disable=len(runs) < 2) as progress:
            while pending:
                # Without a timeout, Windows would not deliver Ctrl+C.
                for future in wait(pending, 0.2, FIRST_COMPLETED).done:
                    error = future.exception()
                    for note in [] if error else future.result():
                        progress.write(note, file=sys.stderr)
                    progress.update()
                    yield pending.pop(future), _cause(error) if error else None
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _cause(error: BaseException) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{legible(error.filename)}: {error.strerror}."
    return str(error) or type(error).__name__
