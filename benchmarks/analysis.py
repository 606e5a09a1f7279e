"""Times six ordinary commands with default options: analysis.py TOOL LINEAGES [RELEASE_TOOL]"""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

LIFETIME = ["--observe", "lifetime_hours:gamma:lifetime_censored"]
GROWTH = ["--observe=growth_rate_per_hour:student_t", "--given=growth_rate_per_hour=mother(growth_rate_per_hour)"]
FIT = "`fit`, 3 states"
STUDENT = "`fit`, 3 Student t states given the mother's"


@dataclass
class Outcome:
    seconds: float
    scores: list[float]


def run(tool: str, *arguments: object) -> str:
    done = subprocess.run([tool, *map(str, arguments)], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return done.stdout


def scores_in(result: dict[str, Any]) -> list[float]:
    """The log-likelihood of each fit that a command reports."""
    fits = [result[name] for name in ("fit", "independent", "coupled") if name in result]
    return [fit["log_likelihood"] for fit in fits + result.get("candidates", [])]


def six_commands(tool: str, lifetimes: Path, rates: Path, folder: Path) -> dict[str, Outcome]:
    """Leaves the result of command i in the folder, as i.json."""
    commands: dict[str, list[object]] = {
        FIT: ["fit", lifetimes, *LIFETIME, "--states=3"],
        "the same, given the generation": [
            *("fit", lifetimes, *LIFETIME, "--states=3"),
            "--given=lifetime_hours=generation",
        ],
        STUDENT: ["fit", rates, *GROWTH, "--states=3"],
        "`select`, 1 to 4 states": ["select", lifetimes, *LIFETIME, "--states=1..4", "--json"],
        "`intervals`": ["intervals", lifetimes, "--model", folder / "0.json", "--json"],
        "`coupling`": ["coupling", lifetimes, *LIFETIME, "--states=3", "--json"],
    }
    outcomes = {}
    for index, (name, arguments) in enumerate(commands.items()):
        start = time.perf_counter()
        output = run(tool, *arguments)
        outcomes[name] = Outcome(time.perf_counter() - start, scores_in(json.loads(output)))
        (folder / f"{index}.json").write_text(output)
    return outcomes


def print_comparison(now: dict[str, Outcome], before: dict[str, Outcome]) -> None:
    print("| Command | Seconds | Release | Ratio | Least gain in log-likelihood |\n|---|--:|--:|--:|--:|")
    for name, own in now.items():
        old = before[name]
        gains = [a - b for a, b in zip(own.scores, old.scores, strict=True)]
        gain = f"{min(gains):.4f}" if gains else ""
        print(f"| {name} | {own.seconds:.2f} | {old.seconds:.1f} | {old.seconds / own.seconds:.1f} | {gain} |")
    total, old_total = (sum(one.seconds for one in side.values()) for side in (now, before))
    print(f"| all six | {total:.2f} | {old_total:.1f} | {old_total / total:.1f} | |")


def simulate_cells(tool: str, model: Path, cells: int, shape: str, table: Path) -> None:
    """With as many trees as make about that many cells."""
    trial_trees = 300
    trial_cells = run(tool, "simulate", "--model", model, "--trees", trial_trees, shape).count("\n") - 1
    run(tool, "simulate", "--model", model, "--trees", round(cells * trial_trees / trial_cells), shape, "-o", table)


def print_growth(tool: str, folder: Path) -> None:
    """On data from the fitted models. The films have exact times, so that no two cells share their work."""
    tables = {cells: (folder / f"film{cells}.csv", folder / f"rates{cells}.csv") for cells in (2000, 20000)}
    for cells, (film, rates) in tables.items():
        simulate_cells(tool, folder / "0.json", cells, "--film=72", film)
        simulate_cells(tool, folder / "2.json", cells, "--generations=6", rates)
    small, large = (six_commands(tool, film, rates, folder) for film, rates in tables.values())
    print("| Command | Seconds for 2,000 cells | 20,000 | Growth |\n|---|--:|--:|--:|")
    for name, one in small.items():
        print(f"| {name} | {one.seconds:.2f} | {large[name].seconds:.2f} | {large[name].seconds / one.seconds:.1f} |")


def main() -> None:
    tool, lineages = sys.argv[1], Path(sys.argv[2])
    tables = lineages / "au565_control.csv", lineages / "ecoli_glycerol_37C.csv"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        before = six_commands(sys.argv[3], *tables, folder) if len(sys.argv) > 3 else None
        now = six_commands(tool, *tables, folder)
        if before:
            print_comparison(now, before)
        else:
            print("| Command | Seconds |\n|---|--:|")
            print("\n".join(f"| {name} | {one.seconds:.2f} |" for name, one in now.items()))
        print(flush=True)
        print_growth(tool, folder)


if __name__ == "__main__":
    main()
