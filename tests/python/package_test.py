"""What is installed: the command, the binary, the stubs and the notebook."""

import importlib.metadata
import re
import subprocess
import sys
import unittest

import nbformat
from common import COMMAND, ROOT, Case
from nbclient import NotebookClient

import _hmtree
import hmtree

PACKAGE = ROOT / "examples/python"


class Package(Case):
    def test_the_command_is_the_tool(self):
        self.assertEqual(subprocess.check_output([COMMAND, "--version"], text=True).strip(), hmtree.__version__)
        self.assertEqual(importlib.metadata.version("hmtree"), hmtree.__version__)
        for status, words in [(2, ["fit"]), (1, ["convert", self.folder / "nowhere.csv"])]:
            self.assertEqual(subprocess.run([COMMAND, *words], capture_output=True, check=False).returncode, status)

    @unittest.skipUnless(sys.platform == "linux", "reads ELF")
    def test_it_needs_only_the_systems_libraries(self):
        needed = re.findall(
            r"NEEDED.*\[([a-z_+]+)", subprocess.check_output(["readelf", "-d", _hmtree.__file__], text=True)
        )
        self.assertIn("libc", needed)
        self.assertLessEqual(set(needed), {"libc", "libm", "libstdc++", "libgcc_s", "libpthread", "ld"})

    def test_the_stubs_are_fresh(self):
        fresh = subprocess.check_output([sys.executable, PACKAGE / "write_stubs.py", "--print"], text=True)
        self.assertTrue(
            fresh == (PACKAGE / "src/hmtree/__init__.pyi").read_text(),
            "the stubs are stale: run `tests/python/run --write-stubs`, or with the package installed, "
            "`python examples/python/write_stubs.py`",
        )

    def test_mypy_sees_the_types(self):
        (self.folder / "use.py").write_text(
            "import hmtree\n"
            "model = hmtree.fit('a.csv', states=2, observe=['x'], given={'x': ['mother(x)']})\n"
            "p: float = hmtree.check('a.csv', model).p_value + hmtree.score('a.csv', model)\n"
            "trees: str = hmtree.decode('a.csv', model, format='nhx')\n"
            "hmtree.decode('a.csv', hmtree.select('a.csv', states=range(1, 5)).model).head()\n"
            "hmtree.fit('a.csv', states='two')\n"
        )
        command = [sys.executable, "-m", "mypy", "--strict", "use.py"]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertEqual(re.findall(r"use.py:(\d+): error", done.stdout), ["6"], done.stdout)

    def test_the_notebook_ends_in_a_checked_model(self):
        notebook = nbformat.read(PACKAGE / "tutorial.ipynb", as_version=4)
        NotebookClient(notebook, timeout=120, resources={"metadata": {"path": PACKAGE}}).execute()
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        pictures = [html for output in outputs if "svg" in (html := output.get("data", {}).get("text/html", ""))]
        self.assertEqual(len(pictures), 4)
        self.assertIn("consistent with the model", pictures[2])
        self.assertNotIn("HmtreeWarning", str(outputs))

    def test_the_manuals_code_runs(self):
        hmtree.simulate(ROOT / "examples/film.json", trees=60, film=72, seed=1, output=self.folder / "cells.csv")
        pages = (ROOT / "README.md").read_text() + (ROOT / "docs/python.md").read_text()
        code = re.findall(r"^```python\n(.*?)^```$", pages, re.DOTALL | re.MULTILINE)
        self.assertEqual(len(code), 2)
        subprocess.run(
            [sys.executable, "-W", "ignore", "-c", "".join(code)],
            cwd=self.folder,
            check=True,
            stdout=subprocess.DEVNULL,
        )
        self.assertIn("<svg", (self.folder / "report.html").read_text())
