"""What each way to build costs and gives: builds.py SOURCE_FOLDER EIGEN_FOLDER COMPILED_EM_ONCE NATIVE_EM_ONCE"""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path


def take_turns(rounds: int, *measures: Callable[[], float]) -> list[tuple[float, float]]:
    """For each measure its median, and the median of its ratio to the first within a round."""
    table = [[measure() for measure in measures] for _ in range(rounds)]
    return [
        (statistics.median(row[i] for row in table), statistics.median(row[i] / row[0] for row in table))
        for i in range(len(measures))
    ]


def compile_time(source: str, *flags: str) -> float:
    paths = [f"-I{sys.argv[1]}/include", "-isystem", sys.argv[2]]
    command = [os.environ.get("CXX", "c++"), "-std=c++20", "-O2", *paths, *flags, "-c", "-xc++", "-", "-o", os.devnull]
    start = time.perf_counter()
    subprocess.run(command, input=source, text=True, check=True)
    return time.perf_counter() - start


def em_time(program: str, states: int) -> float:
    return float(subprocess.check_output([program, str(states), "2", "2000", "6", "20"]).split()[1])


def main() -> None:
    readme = Path(sys.argv[1], "examples/quick_start.cpp").read_text()
    cases = {
        "`<Eigen/Core>` alone": partial(compile_time, "#include <Eigen/Core>\n"),
        "the README's program, with `hmtree::compiled`": partial(compile_time, readme, "-DHMTREE_COMPILED"),
        "the same, header-only": partial(compile_time, readme),
    }
    print("| Compiling with `-O2` | Seconds | Ratio |\n|---|--:|--:|")
    for name, (seconds, ratio) in zip(cases, take_turns(5, *cases.values()), strict=True):
        print(f"| {name} | {seconds:.1f} | {ratio:.1f} |")
    print("\n| N | EM, `hmtree::compiled` | Header-only, `-march=native` | Share of that speed |\n|--:|--:|--:|--:|")
    for states in (2, 4, 8, 16):
        compiled, native = take_turns(9, *(partial(em_time, program, states) for program in sys.argv[3:5]))
        print(f"| {states} | {compiled[0]:.1f} | {native[0]:.1f} | {native[1]:.0%} |")


if __name__ == "__main__":
    main()
