"""What the package's tests share. They need it installed; `run` does that."""

import os
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path

import hmtree

ROOT = Path(__file__).resolve().parents[2]
TWO_STATES = ROOT / "examples/two_states.json"
COMMAND = Path(sys.executable).with_name("hmtree")
# Another build of the tool is the better witness, where there is one.
TOOL = os.environ.get("HMTREE_TOOL", COMMAND)


def sized_cells(trees=30, generations=4):
    """With integer ids, and parents that NaN has made floats, as read_csv gives them."""
    cells = hmtree.simulate(TWO_STATES, trees=trees, generations=generations, seed=5)
    cells.attrs = {}
    return cells.astype({"id": int, "parent": float}).drop(columns="state")


def noted(function, *arguments, **keywords):
    """A result, and the warnings that came with it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return function(*arguments, **keywords), caught


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.entered(tempfile.TemporaryDirectory()))
        self.entered(warnings.catch_warnings())
        warnings.simplefilter("ignore", hmtree.HmtreeWarning)

    def entered(self, context):
        self.addCleanup(context.__exit__, None, None, None)
        return context.__enter__()

    def saved(self, frame, name="cells.csv"):
        frame.to_csv(self.folder / name, index=False)
        return self.folder / name

    def tool(self, *words):
        done = subprocess.run([TOOL, *map(str, words)], capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout
