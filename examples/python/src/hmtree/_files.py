"""Paths, with Python's own errors for what is not there."""

from __future__ import annotations

import os
import sys
from typing import TypeAlias

import _hmtree

FilePath: TypeAlias = str | os.PathLike[str]


def existing(path: FilePath) -> bytes:
    path = os.path.expanduser(path)
    os.stat(path)
    return os.fsencode(path)


def creatable(path: FilePath) -> bytes:
    path = os.path.expanduser(path)
    os.stat(os.path.dirname(path) or os.curdir)
    return os.fsencode(path)


def write(path: FilePath, text: str) -> None:
    """An old file stays until the new one is complete. "-" is the standard output, as for the tool."""
    if path == "-":
        sys.stdout.write(text)
    else:
        _hmtree.write_file(creatable(path), text)
