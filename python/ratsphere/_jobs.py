"""Running a native call so that Ctrl-C stops it, and passing on its warnings."""

import operator
import os
import re
import sys
import threading
import warnings
from collections.abc import Callable, Iterable
from typing import TypeVar

from ._native import Job

T = TypeVar("T")

MOST_WORKERS = 1024

# Work on fewer points than this is over before a key can be pressed, and a thread would double its
# time. A call whose points may cost more than usual must count each as several.
QUICK_SIZE = 500


def thread_count(workers: int) -> int:
    workers = operator.index(workers)
    if workers == -1:
        has_affinity = hasattr(os, "sched_getaffinity")
        return len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    if not 1 <= workers <= MOST_WORKERS:
        raise ValueError(f"workers must be from 1 to {MOST_WORKERS}, or -1, not {workers}")
    return workers


def is_ours(package: str | None) -> bool:
    return (package or "").partition(".")[0] == __package__


def warn(messages: Iterable[str]) -> None:
    """Each points at the line that called this package."""
    for message in messages:
        frame, level = sys._getframe(), 1
        while frame.f_back and is_ours(frame.f_globals.get("__package__")):
            frame, level = frame.f_back, level + 1
        warnings.warn(message, stacklevel=level)


def run_on_batch(work: Callable[[Job], T], workers: int, first_row: int) -> T:
    """As `run`, for some rows of a longer table, by whose numbers errors and warnings then go."""

    def renumbered(text: str) -> str:
        return re.sub(r"(?<=\brow )\d+", lambda row: str(int(row[0]) + first_row), text, count=1)

    try:
        return run(work, workers, reword=renumbered)
    except ValueError as error:
        raise ValueError(renumbered(str(error))) from None


def run(
    work: Callable[[Job], T],
    workers: int = 1,
    size: float = QUICK_SIZE,
    reword: Callable[[str], str] = str,
) -> T:
    job = Job(thread_count(workers))
    is_direct = size < QUICK_SIZE or threading.current_thread() is not threading.main_thread()
    result = work(job) if is_direct else run_interruptibly(work, job)
    warn(map(reword, job.warnings()))
    return result


def run_interruptibly(work: Callable[[Job], T], job: Job) -> T:
    """Python handles signals only on its main thread, so that thread waits while another works."""
    results: list[T] = []
    errors: list[BaseException] = []

    def keep_outcome() -> None:
        try:
            results.append(job.run(work))
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=keep_outcome, name="ratsphere", daemon=True)
    try:
        thread.start()
        while thread.is_alive():
            thread.join(0.05)  # Without a timeout, Windows would hold the signal back.
    finally:
        job.cancel()
    if errors:
        raise errors.pop()
    return results.pop()
