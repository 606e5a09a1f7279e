"""hmtree against castor's fit_mk, on one thread each: castor.py TOOL ENDPOINTS_FOLDER RSCRIPT"""

import json
import os
import resource
import subprocess
import sys
from pathlib import Path

ROUNDS = 3
# It prints the processor time of the fit alone, and the log-likelihood.
FIT_MK = """
folder <- commandArgs(TRUE)[1]
tree <- castor::read_tree(file = file.path(folder, "tree.nwk"))
leaves <- read.csv(file.path(folder, "leaves.csv"))
states <- leaves$state[match(tree$tip.label, leaves$id)] + 1
spent <- system.time(fit <- castor::fit_mk(tree, 4, states, rate_model = "ARD", root_prior = "flat", Nthreads = 1))
cat(spent[["user.self"]] + spent[["sys.self"]], sprintf("%.4f", fit$loglikelihood))
"""


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def by_castor(rscript: str, folder: Path) -> tuple[float, str]:
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    seconds, score = subprocess.check_output([rscript, "-e", FIT_MK, str(folder)], text=True, env=one_thread).split()
    return float(seconds), score


def by_hmtree(tool: str, folder: Path, column: str) -> tuple[float, str]:
    """The whole call, with reading and writing."""
    files = [str(folder / "tree.nwk"), str(folder / "leaves.csv")]
    options = f"--known {column} --branch-lengths branch_length --root-law equal --threads 1".split()
    start = processor_time()
    fit = json.loads(subprocess.run([tool, "fit", *files, *options], capture_output=True, check=True).stdout)["fit"]
    return processor_time() - start, f"{fit['log_likelihood']:.4f}, {fit['stop']}"


def main(tool: str, endpoints: str, rscript: str) -> None:
    simulated, tumour = Path(endpoints) / "simulated_10000", Path(endpoints) / "kptracer_3726_NT_T1"
    rounds = [
        (by_castor(rscript, simulated), by_hmtree(tool, simulated, "state"), by_hmtree(tool, tumour, "type"))
        for _ in range(ROUNDS)
    ]
    medians = [sorted(runs)[ROUNDS // 2] for runs in zip(*rounds, strict=True)]
    names = ["castor, 10,000 leaves, 12 rates", "hmtree, the same", "hmtree, 753 leaves, 110 rates"]
    print("| Fit | Seconds | castor's time / this | Log-likelihood |\n|---|--:|--:|---|")
    for name, (seconds, score) in zip(names, medians, strict=True):
        print(f"| {name} | {seconds:.3f} | {medians[0][0] / seconds:.1f} | {score} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
