"""Judging many statements, in this process or on all cores."""

from __future__ import annotations

import faulthandler
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from math import ceil
from typing import Any

from moivre.documents.findings import Finding
from moivre.documents.jobs import Job, Judgement, not_judged

Judge = Callable[[Job], Judgement]

FORKS = sys.platform == "linux"
_CONTEXT: Any = multiprocessing.get_context("fork" if FORKS else "spawn")
# A forked worker is ready at once; a spawned one must load SymPy first.
_SIGNS_PER_WORKER = 20 if FORKS else 150
_BATCH = 16  # statements; their findings are shown and cached only when all are judged
_SHIFT = 320  # statements, after which the workers are replaced, as their caches have grown
_MOST_WORKERS = 4  # unless more are asked for, which keeps a long book under 500 MB
_GRACE = 2  # times the limit on one claim, before a worker that does not answer is ended

_running: Any = None


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def usual_workers() -> int:
    return min(available_cores(), _MOST_WORKERS)


def judge_all(
    jobs: Sequence[Job], judge: Judge, cores: int, seconds: float
) -> Generator[tuple[int, Judgement], None, None]:
    """Each job's number and judgement, as they are finished.

    When a worker dies, the jobs in hand are tried again sign by sign, so that at most the claim
    that killed it is lost.
    """
    size = min(cores, len(jobs), sum(len(job.signs) for job in jobs) // _SIGNS_PER_WORKER)
    if size < 2 and (cores == 1 or hasattr(signal, "setitimer")):
        yield from enumerate(map(judge, jobs))
        return
    waiting = dict(enumerate(jobs))
    while waiting:
        suspects: list[int] = []
        shifts = ceil(len(waiting) / max(_SHIFT, size * _SHIFT // _MOST_WORKERS))
        shift = dict(islice(waiting.items(), ceil(len(waiting) / shifts)))
        for number, judgement in _pool(shift, judge, max(size, 1), seconds, suspects):
            del waiting[number]
            yield number, judgement
        for number in suspects:
            yield number, _sign_by_sign(waiting.pop(number), judge, seconds)


def _sign_by_sign(job: Job, judge: Judge, seconds: float) -> Judgement:
    findings: list[Finding] = []
    for sign in range(len(job.signs)):
        part = replace(job, only=sign)
        answers = [judgement for _, judgement in _pool({0: part}, judge, 1, seconds, [])]
        lost = not_judged(
            part, "undecided", "the process that was checking it died or stopped answering"
        )
        findings += (answers[0] if answers else lost).findings
    return Judgement(tuple(findings), repeatable=False)


def _pool(
    jobs: dict[int, Job], judge: Judge, size: int, seconds: float, suspects: list[int]
) -> Iterator[tuple[int, Judgement]]:
    """Run jobs until all are done or a worker dies; then name those in hand in ``suspects``."""
    running = _CONTEXT.RawArray("b", max(jobs) + 1)
    finished: set[int] = set()
    try:
        with worker_pool(size, running) as pool:
            batches = _batches(list(jobs.items()), size)
            for future in as_completed([pool.submit(_run, b, judge, seconds) for b in batches]):
                answers = future.result()
                finished.update(number for number, _ in answers)
                yield from answers
    except BrokenProcessPool:
        left = [number for number in jobs if number not in finished]
        suspects += [number for number in left if running[number]] or left[:1]


@contextmanager
def worker_pool(size: int, running: Any = None) -> Iterator[ProcessPoolExecutor]:
    """Processes that end at once on an error or Ctrl-C, and with their parent."""
    before = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(size, _CONTEXT, _start_worker, (running,))
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - before:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _batches(jobs: list[tuple[int, Job]], size: int) -> Iterator[list[tuple[int, Job]]]:
    """Long at first, as neighbours share terms, and then short, so that all end together."""
    start = 0
    while start < len(jobs):
        step = max(1, min(_BATCH, (len(jobs) - start) // (3 * size)))
        yield jobs[start : start + step]
        start += step


def _start_worker(running: Any) -> None:
    global _running
    _running = running
    gc.freeze()  # looking for garbage in what the parent made would copy its pages
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends us
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot shut its pool down."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(batch: list[tuple[int, Job]], judge: Judge, seconds: float) -> list[tuple[int, Judgement]]:
    answers = []
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        for number, job in batch:
            _running[number] = 1
            # This watchdog works even inside a library's C code, where no signal is handled.
            patience = _GRACE * max(seconds, 1) * (len(job.signs) + 1)
            faulthandler.dump_traceback_later(min(patience, 1e6), exit=True, file=nowhere)
            answers.append((number, judge(job)))
            faulthandler.cancel_dump_traceback_later()
            _running[number] = 0
    return answers
