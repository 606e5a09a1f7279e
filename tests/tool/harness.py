"""Calls the tool as its users do. Each test beside this file runs as: SUBJECT_test.py TOOL SHARED_FOLDER [TEST...]"""

import csv
import io
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TOOL, SHARED = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
ROOT = Path(__file__).resolve().parents[2]
TWO_STATES = ROOT / "examples/two_states.json"
FIXTURES = ROOT / "tests/fixtures"


def main():
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]])


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


class ToolCase(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *arguments, status=0):
        command = [TOOL, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, cwd=self.folder, check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def simulate(self, model=TWO_STATES, trees=40, generations=4):
        done = self.call("simulate", "--model", model, "--trees", trees, "--generations", generations)
        return self.write("cells.csv", done.stdout)
