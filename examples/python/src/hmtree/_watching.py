"""Waits for a job, and meanwhile shows its notes and its progress, and heeds Ctrl-C."""

from __future__ import annotations

import importlib
import inspect
import multiprocessing
import sys
import threading
import time
import warnings
from typing import Any

import _hmtree

POLL_SECONDS = 0.1
SILENT_SECONDS = 0.5


class HmtreeWarning(UserWarning):
    """Something that may make a result wrong."""


class Note(HmtreeWarning):
    """Something that was guessed or chosen for you."""


def warn(text: str, category: type[HmtreeWarning]) -> None:
    """Names the caller's line, however deep in the package this is."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, category, stacklevel=level)


class _Line:
    """Progress, redrawn in place where a person would see it. Parallel calls would fight over it, so they show none."""

    def __init__(self, quiet: bool) -> None:
        is_parallel = multiprocessing.parent_process() or threading.current_thread() is not threading.main_thread()
        self._is_hidden = quiet or bool(is_parallel)
        self._shown = ""
        self._display: Any = None

    def show(self, text: str) -> None:
        if self._is_hidden or text == self._shown:
            return
        if self._display:
            self._display.update({"text/plain": text}, raw=True)
        elif type(sys.stdout).__module__.startswith("ipykernel"):
            display = importlib.import_module("IPython.display").display
            self._display = display({"text/plain": text}, raw=True, display_id=True)
        elif sys.stderr and sys.stderr.isatty():
            print("\r" + text.ljust(len(self._shown)), end="" if text else "\r", file=sys.stderr, flush=True)
        self._shown = text


def outcome_of(job: _hmtree.Job, quiet: bool) -> _hmtree.Outcome:
    line = _Line(quiet)
    began = time.monotonic()
    has_ended = False
    try:
        while not has_ended:
            has_ended = job.wait(POLL_SECONDS)
            for is_warning, text in job.take_notes():
                line.show("")
                warn(text, HmtreeWarning if is_warning else Note)
            if time.monotonic() - began > SILENT_SECONDS:
                line.show(job.step())
    finally:
        job.cancel()
        line.show("")
        job.wait(3 * POLL_SECONDS)
    return job.take_outcome()
