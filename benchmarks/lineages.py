"""The best model of each real data set, offered terms and a trait, and its check: lineages.py TOOL FOLDER"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

RELATIVES = {
    (0, 1): "mothers",
    (0, 2): "grandmothers",
    (0, 3): "great-grandmothers",
    (1, 1): "sisters",
    (1, 2): "aunts",
    (1, 3): "great-aunts",
    (2, 2): "cousins",
    (2, 3): "cousins once removed",
    (3, 3): "second cousins",
}
LIFETIME = "lifetime_hours:lognormal:lifetime_censored"
GROWTH = "growth_rate_per_hour"


def cases(folder: Path) -> list[tuple[Path, str, list[str], list[str]]]:
    """Each as (table, what to observe, the offers of terms, further options)."""
    offers = ["log(mother(lifetime_hours))", "generation"]
    found = [(path, LIFETIME, offers, ["--roots=missing"]) for path in sorted(folder.glob("[am]*"))]
    for path in sorted(folder.glob("ecoli*")):
        found += [
            (path, GROWTH, [f"mother({GROWTH})", "generation"], [f"--spread={GROWTH}=log(lifetime_minutes)"]),
            (path, "division_area_um2", ["mother(division_area_um2)", "generation"], []),
            (path, "gfp_mean_au:lognormal", ["log(mother(gfp_mean_au))", "generation"], []),
        ]
    found.append((folder / "tcell_area.csv", "area", ["mother(area)", "generation,generation^2"], []))
    return [*found, (folder / "celegans_cell_types.csv", "dies:bernoulli", ["generation"], [])]


def call(*arguments: object) -> dict[str, Any] | str:
    """The tool's JSON, or its error message."""
    done = subprocess.run([sys.argv[1], *map(str, arguments), "--json"], capture_output=True, text=True, check=False)
    return json.loads(done.stdout) if done.returncode == 0 else done.stderr.strip().splitlines()[-1]


def verdict(checked: dict[str, Any] | str) -> str:
    if isinstance(checked, str):
        return checked
    outside = [one for one in checked["correlations"] if not one["low"] <= one["observed"] <= one["high"]]
    relatives = [RELATIVES[tuple(one["distance"])] + " −+"[1 + (one["observed"] > one["high"])] for one in outside]
    return f"{'passes' if checked['consistent'] else 'fails'}, {checked['p_value']:.2g} | {', '.join(relatives)}"


def row(table: Path, observe: str, offers: list[str], options: list[str], model: Path) -> str:
    column = observe.split(":")[0]
    described = ["--observe", observe, "--trait", column, *(f"--given={column}={offer}" for offer in offers), *options]
    result = call("select", table, *described, "--states=1..3", "--folds=0", "--restarts=4", "--save", model)
    if isinstance(result, str):
        return f"| `{table.stem}` | `{column}` | {result} |"
    sound = [one for one in result["candidates"] if not one.get("problem")]
    best = result["best"]
    terms = ", ".join(best["given"]).replace(column, "x") or "none"
    bic = min(one["bic"] for one in sound)
    gain = min(one["bic"] for one in sound if not one["trait"]) - bic
    trait = f"{json.loads(model.read_text())['trait']['persistence']:.2f}" if best["trait"] else "none"
    shape = f"{best['states']}, {best['siblings']} | {terms} | {trait} | {bic:,.0f} | {gain:,.0f}"
    return f"| `{table.stem}` | `{column}` | {shape} | {verdict(call('check', table, '--model', model))} |"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for table, observe, offers, options in cases(Path(sys.argv[2])):
            print(row(table, observe, offers, options, Path(scratch) / "model.json"), flush=True)


if __name__ == "__main__":
    main()
