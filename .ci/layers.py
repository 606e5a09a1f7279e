"""Checks that includes point one way: each folder of include/hmtree may use only itself and those listed."""

import re
import sys
from pathlib import Path

BASE = {"support", "parallel", "simd", "math"}
MODEL = BASE | {"tree", "transition", "emission"}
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
    "io": MODEL | {"model", "film", "regression"},
}


def main() -> int:
    root = Path(__file__).resolve().parents[1] / "include/hmtree"
    faults = 0
    for header in root.glob("*/**/*.hpp"):
        layer = header.relative_to(root).parts[0]
        for used in re.findall(r'#include ["<]hmtree/([^/">]+)', header.read_text()):
            if used != layer and used not in MAY_USE[layer]:
                print(f"{header}: {layer} must not include {used}")
                faults += 1
    return min(faults, 1)


if __name__ == "__main__":
    sys.exit(main())
