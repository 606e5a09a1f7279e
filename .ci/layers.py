"""Checks that includes point one way, between the folders of include/hmtree and between their subfolders."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

BASE = {"support", "parallel", "simd", "math"}
MODEL = BASE | {"tree", "transition", "emission"}
# Each folder may use only itself and those listed.
MAY_USE = {
    "support": set(),
    "parallel": {"support"},
    "simd": {"support"},
    "math": {"support", "parallel", "simd"},
    "tree": BASE,
    "transition": BASE,
    "emission": BASE,
    "model": MODEL,
    "inference": MODEL | {"model"},
    "learning": MODEL | {"model", "inference"},
    "regression": MODEL | {"model"},
    "film": MODEL | {"model", "inference"},
    "analysis": MODEL | {"model", "inference", "learning", "film"},
    "report": MODEL | {"model", "inference", "learning", "film", "analysis"},
    "compiled": MODEL | {"model", "inference", "learning", "film", "regression"},
    "io": {"support"},
}
MAY_USE["study"] = set(MAY_USE)

# A subfolder that is listed here may use only those before it.
STAGES = [f"io/{name}" for name in "core layout newick optional parse roles link tracks join films".split()]


def part_of(path: str) -> str:
    """A header's subfolder, or the header itself if it is in none."""
    return "/".join(path.split("/")[:2])


def faults(root: Path) -> Iterator[str]:
    uses: dict[str, set[str]] = {}
    for header in sorted(root.glob("*/**/*.hpp")):
        text = header.read_text()
        if "namespace" not in text:  # It only forwards to where its names now live.
            continue
        part = part_of(header.relative_to(root).as_posix())
        layer = part.split("/")[0]
        for path in re.findall(r'#include ["<]hmtree/([^">]+)', text):
            used = part_of(path)
            if used.split("/")[0] not in MAY_USE[layer] | {layer}:
                yield f"{header}: {layer} must not include {path}"
            if part in STAGES and used in STAGES[STAGES.index(part) + 1 :]:
                yield f"{header}: {part} must not include the later stage {used}"
            if used != part and not (part.endswith(".hpp") and used.endswith("_impl.hpp")):
                uses.setdefault(part, set()).add(used)
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield "these include each other: " + ", ".join(error.args[1][1:])


def main() -> int:
    found = list(faults(Path(__file__).resolve().parents[1] / "include/hmtree"))
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
