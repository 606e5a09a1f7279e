"""Measures whether `compare` tells the truth, on simulated experiments of two arms.

    conditions.py TOOL LINEAGES_FOLDER [EXPERIMENTS [SECTION...]]

By default 100 experiments; sections: lives persistence memory plates au565. docs/performance.md has the results.
"""

import csv
import io
import json
import math
import random
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

TOOL, LINEAGES = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
EXPERIMENTS = int(sys.argv[3]) if len(sys.argv) > 3 else 100
DEATH_RATES = [0.004, 0.012]
LIFETIMES = "--states 2 --observe lifetime:gamma:censored".split()
COMPARE = "--group arm --replicates 19 --restarts 4 --threads 1 --json".split()
Cells = list[dict[str, str]]


def call(*arguments: object) -> str:
    return subprocess.run([TOOL, *map(str, arguments)], capture_output=True, text=True, check=True).stdout


def film(
    folder: Path, seed: int, trees: int, pace: float = 1, keeps: tuple[float, float] = (0.8, 0.8), dies: bool = False
) -> Cells:
    """96 hours of cells that live 20 or 32 hours, times the pace, and keep their mothers' state so often."""
    life: dict[str, Any] = {"column": "lifetime", "family": "gamma", "censored": "censored", "shape": [25, 25]}
    life |= {"scale": [0.8 * pace, 1.28 * pace], "unseen_birth": {"growth_rate": 0}}
    if dies:
        life["deaths"] = {"column": "died", "rate": [rate / pace for rate in DEATH_RATES]}
    matrix = [[keeps[0], 1 - keeps[0]], [1 - keeps[1], keeps[1]]]
    model = {"initial": [0.5, 0.5], "transition": {"kind": "independent", "matrix": matrix}, "emissions": [life]}
    (folder / "truth.json").write_text(json.dumps({"format": "hmtree-model", "version": 3} | model))
    text = call("simulate", "--model", folder / "truth.json", "--trees", trees, "--film", 96, "--seed", seed)
    return list(csv.DictReader(io.StringIO(text)))


def joined(folder: Path, plates: list[tuple[str, Cells]]) -> Path:
    """Each plate comes with the name of its arm."""
    with (folder / "cells.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, [*plates[0][1][0], "arm", "plate"])
        writer.writeheader()
        for plate, (arm, cells) in enumerate(plates):
            for cell in cells:
                ids = {key: f"{plate}-{cell[key]}" for key in ("id", "parent") if cell[key]}
                writer.writerow(cell | ids | {"arm": arm, "plate": plate})
    return folder / "cells.csv"


def show(name: str, values: list[float]) -> None:
    error = statistics.stdev(values) / math.sqrt(len(values)) if len(values) > 1 else math.nan
    print(f"| {name} | {100 * statistics.mean(values):.1f}% ± {100 * error:.1f} | {len(values)} |", flush=True)


def show_tests(name: str, results: list[Any], fold: float) -> None:
    for i, test in enumerate(results[0]["tests"]):
        show(f"{name}: {test['part']} found to differ", [one["tests"][i]["p_value"] <= 0.05 for one in results])
    effects = [one["effects"][0] for one in results]
    show(f"{name}: bias of the fold change", [effect["fold"] / fold - 1 for effect in effects])
    show(f"{name}: its interval covers", [covers(effect, math.log(fold)) for effect in effects])


def covers(effect: dict[str, Any], truth: float) -> bool:
    low, high = effect["low"], effect["high"]
    return bool((low is None or low <= truth) and (high is None or truth <= high))


def lives(folder: Path) -> None:
    """The drug slows everything alike, deaths too, so the states' shares among the roots stay the same."""
    results, rates = [], []
    for seed in range(EXPERIMENTS):
        control, drug = film(folder, 2 * seed, 80, dies=True), film(folder, 2 * seed + 1, 80, pace=1.5, dies=True)
        cells = joined(folder, [("control", control), ("drug", drug)])
        options = ["--deaths", "lifetime=died", "--seed", seed, "--save", folder / "model.json"]
        results.append(json.loads(call("compare", cells, *LIFETIMES, *COMPARE, *options)))
        rates.append(json.loads((folder / "model.json").read_text())["emissions"][0]["deaths"]["rate"])
    show_tests("lives 1.5 times as long", results, 1.5)
    for state, truth in enumerate(DEATH_RATES):
        show(f"bias of state {state}'s rate of death", [rate[state] / truth - 1 for rate in rates])
    factors = [one["death_effects"][0] for one in results]
    show("bias of the drug's factor on it", [factor["fold"] * 1.5 - 1 for factor in factors])
    show("its interval covers", [covers(factor, -math.log(1.5)) for factor in factors])


def inherited_otherwise(folder: Path, name: str, keeps: tuple[float, float]) -> None:
    results = []
    for seed in range(EXPERIMENTS):
        control, drug = film(folder, 1000 + 2 * seed, 80), film(folder, 1001 + 2 * seed, 80, keeps=keeps)
        cells = joined(folder, [("control", control), ("drug", drug)])
        results.append(json.loads(call("compare", cells, *LIFETIMES, *COMPARE, "--seed", seed)))
    show_tests(name, results, 1)


def persistence(folder: Path) -> None:
    """The roots then truly differ too: 42% of living cells are quick, against the control's 53.8%."""
    inherited_otherwise(folder, "persistence 0.8 against 0.5", (0.5, 0.5))


def memory(folder: Path) -> None:
    """A daughter is quick whatever her mother was, just so often that 53.8% of living cells still are."""
    inherited_otherwise(folder, "no memory, at the same shares", (0.615, 0.385))


def plates(folder: Path) -> None:
    """Six plates an arm, each of 8 trees and with a pace of its own, of sd 8%. The drug does nothing."""
    results = []
    for seed in range(EXPERIMENTS):
        paces = random.Random(seed)
        films = [film(folder, 2000 + 12 * seed + plate, 8, pace=paces.lognormvariate(0, 0.08)) for plate in range(12)]
        cells = joined(folder, [("drug" if plate >= 6 else "control", own) for plate, own in enumerate(films)])
        results.append(json.loads(call("compare", cells, *LIFETIMES, *COMPARE, "--seed", seed, "--resample", "plate")))
    show_tests("12 plates that differ, resampled", results, 1)


def au565(_: Path) -> None:
    files = sorted(LINEAGES.glob("au565_*.csv"))
    if not files:
        print(f"Skipped: {LINEAGES} is absent.")
        return
    options = "--group file --states 2 --threads 1 --replicates".split() + [str(max(EXPERIMENTS, 40))]
    for phase in ("g1", "g2"):
        options += ["--observe", f"{phase}_hours:gamma:{phase}_censored", "--deaths", f"{phase}_hours={phase}_fate:0"]
    seconds = {}
    for command in ("coupling", "compare"):
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        print(call(command, *files, *options))
        seconds[command] = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    print(f"compare took {seconds['compare']:.1f} s, {seconds['compare'] / seconds['coupling']:.2f} times coupling's")


def main() -> None:
    sections = {own.__name__: own for own in (lives, persistence, memory, plates, au565)}
    print("| | | Experiments |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[4:] or sections:
            sections[name](Path(folder))


if __name__ == "__main__":
    main()
