"""The manual's code runs, and its links lead somewhere: docs_test.py BIN_FOLDER SHARED_FOLDER [TEST_CLASS]"""

import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

BIN, SHARED = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
ROOT = Path(__file__).resolve().parents[2]
FILM = f'"{sys.executable}" "{ROOT}/examples/simulate_film.py" '


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


class Manual(unittest.TestCase):
    def test_the_readme_shows_the_quick_start_program_and_its_output(self):
        self.assertEqual(blocks("README.md", "cpp"), [(ROOT / "examples/quick_start.cpp").read_text()])
        self.assertEqual(blocks("README.md", "text"), [subprocess.check_output(BIN / "quick_start", text=True)])

    def test_the_tutorial_shows_its_program(self):
        self.assertEqual(blocks("docs/tutorial.md", "cpp"), [(ROOT / "examples/tutorial.cpp").read_text()])

    def test_links_lead_to_files(self):
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            for link in re.findall(r"\[[^\]]*\]\((?!https?:)([\w./-]+\.\w+)", page.read_text()):
                self.assertTrue((page.parent / link).exists(), f"{page.name}: {link}")


class TutorialCase(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_commands(self, script):
        script = script.replace("examples/run", f'"{BIN}/hmtree"').replace("../shared", f'"{SHARED}"')
        subprocess.run(["bash", "-ec", script], cwd=self.folder, check=True)
        self.assertIn("<svg", (self.folder / "report.html").read_text())

    def follow_the_tutorial(self, fetch):
        self.run_commands(fetch + "".join(blocks("docs/tutorial.md", "sh")[1:]))
        by_tool = json.loads((self.folder / "model.json").read_text())["fit"]["log_likelihood"]
        (self.folder / "model.json").unlink()
        subprocess.run(BIN / "tutorial", cwd=self.folder, check=True)
        score = subprocess.check_output(
            [BIN / "hmtree", "score", "cells.csv", "--model", "model.json"], cwd=self.folder
        )
        self.assertAlmostEqual(float(score), by_tool, delta=1e-3)


class RealTutorial(TutorialCase):
    def test_the_commands_end_in_a_report_and_the_program_finds_the_same_fit(self):
        self.follow_the_tutorial(blocks("docs/tutorial.md", "sh")[0])


class Tutorial(TutorialCase):
    def test_the_commands_also_work_on_the_simulated_film(self):
        self.follow_the_tutorial(FILM + "> cells.csv\n")

    def test_the_readme_commands_end_in_a_report(self):
        rename = "| sed '1s/_hours//; 1s/lifetime_censored/censored/' > cells.csv\n"
        self.run_commands(FILM + rename + blocks("README.md", "sh")[1])


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]])
