"""Google Benchmark's JSON as a Markdown table, and the baseline's as a plot too: tabulate.py JSON [SVG]"""

import json
import sys
from pathlib import Path
from typing import NamedTuple


class Pair(NamedTuple):
    name: str
    first: float
    second: float
    ratio: float


def read_pairs(path: Path) -> list[Pair]:
    runs = json.loads(path.read_text())["benchmarks"]
    return [Pair(run["name"].split("/iterations")[0], run["first_ns"], run["second_ns"], run["ratio"]) for run in runs]


def table(pairs: list[Pair]) -> str:
    rows = [f"| `{pair.name}` | {pair.first:.1f} | {pair.second:.1f} | {pair.ratio:.2f} |" for pair in pairs]
    return "\n".join(["| Benchmark | First, ns | Second, ns | Ratio |", "|---|--:|--:|--:|", *rows])


def plot(pairs: list[Pair]) -> str:
    """A bar for EM and one for Viterbi per workload."""
    ratios = {pair.name: pair.ratio for pair in pairs}
    workloads = [name.removeprefix("em/") for name in ratios if name.startswith("em/")]
    left, step, bottom = 120, 44, 40 + 44 * len(workloads)
    longest = int(max(ratios.values())) + 1
    unit = 480 / longest
    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for tick in range(longest + 1):
        x = left + tick * unit
        parts.append(f'<path d="M{x:.0f} 34V{bottom}" stroke="{"#444" if tick == 1 else "#e5e5e5"}"/>')
        parts.append(f'<text x="{x:.0f}" y="{bottom + 16}" text-anchor="middle">{tick}</text>')
    for k, (task, label, colour) in enumerate((("em", "EM iteration", "#0072b2"), ("viterbi", "Viterbi", "#e69f00"))):
        parts.append(f'<rect x="{left + 130 * k}" y="10" width="14" height="14" fill="{colour}"/>')
        parts.append(f'<text x="{left + 130 * k + 20}" y="22">{label}</text>')
        for row, workload in enumerate(workloads):
            ratio, y = ratios[f"{task}/{workload}"], 42 + row * step + 17 * k
            parts.append(f'<rect x="{left}" y="{y}" width="{ratio * unit:.0f}" height="15" fill="{colour}"/>')
            parts.append(f'<text x="{left + ratio * unit + 5:.0f}" y="{y + 12}">{ratio:.1f}×</text>')
    for row, workload in enumerate(workloads):
        parts.append(
            f'<text x="{left - 8}" y="{62 + row * step}" text-anchor="end">{workload.replace("/", ", ")}</text>'
        )
    parts.append(
        f'<text x="360" y="{bottom + 38}" text-anchor="middle">times faster than the scalar baseline, one thread</text>'
    )
    size = f'width="650" height="{bottom + 50}" font-family="sans-serif" font-size="13"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"])


def main() -> None:
    pairs = read_pairs(Path(sys.argv[1]))
    print(f"Instruction set: {json.loads(Path(sys.argv[1]).read_text())['context']['instruction_set']}\n")
    print(table(pairs))
    if len(sys.argv) > 2:
        Path(sys.argv[2]).write_text(plot(pairs))


if __name__ == "__main__":
    main()
