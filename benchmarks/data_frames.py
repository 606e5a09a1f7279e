"""Scores a million cells as a DataFrame, and by the tool from the same CSV: data_frames.py TOOL"""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

import hmtree

MODEL = Path(__file__).resolve().parents[1] / "examples/two_states.json"
ROUNDS = 7


def processor_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(score: Callable[[], float]) -> tuple[float, float]:
    began = processor_seconds()
    return score(), processor_seconds() - began


def by_tool(file: Path) -> float:
    return float(subprocess.check_output([sys.argv[1], "score", file, "--model", MODEL, "--threads", "1"]))


def main() -> None:
    cells = hmtree.simulate(MODEL, trees=15_874, generations=6, seed=1).drop(columns="state")
    print("| Ids | Tool, ms | DataFrame, ms | Ratio |\n|---|--:|--:|--:|")
    for ids, prefix in {"numbers": "", "text": "cell_"}.items():
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "cells.csv")
            cells.assign(id=prefix + cells["id"], parent=prefix + cells["parent"]).to_csv(file, index=False)
            frame = pd.read_csv(file).assign(size=cells["size"])  # whose parser may round a last digit
            sides: list[Callable[[], float]] = [partial(by_tool, file), lambda: hmtree.score(frame, MODEL, threads=1)]  # noqa: B023
            rounds = [[timed(side) for side in sides] for _ in range(ROUNDS)]
        if any(tool[0] != own[0] for tool, own in rounds):
            sys.exit("the scores differ")
        tool_ms, own_ms = (
            1000 * statistics.median(seconds for _, seconds in side) for side in zip(*rounds, strict=True)
        )
        ratio = statistics.median(own[1] / tool[1] for tool, own in rounds)
        print(f"| {ids} | {tool_ms:.0f} | {own_ms:.0f} | {ratio:.2f} |")


if __name__ == "__main__":
    main()
