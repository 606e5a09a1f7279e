"""The manual prints what it shows, and its links lead somewhere: docs_test.py BIN_FOLDER [TEST_CLASS]"""

import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

BIN = Path(sys.argv[1]).resolve()
ROOT = Path(__file__).resolve().parents[2]
NUMBER = r"-?\d+\.\d+"
# These commands end each row with three numbers that come from replicates, and so hold only to sampling error.
SAMPLING_ERROR = {"check": 0.03, "compare": 0.06, "intervals": 0.06}


def blocks(page, languages):
    """The page's fenced blocks in these languages, as (language, text)."""
    return re.findall(rf"^```({languages})\n(.*?)^```$", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def shows(shown, printed, sampling_error=0):
    """Whether the lines agree. "..." stands for anything, and a fraction may be off by 3 in its last digit."""
    parts = re.split(rf"({NUMBER})", " ".join(shown.split()))
    pattern = f"({NUMBER})".join(re.escape(text).replace(re.escape("..."), ".*") for text in parts[::2])
    found = re.fullmatch(pattern, " ".join(printed.split()))
    tolerances = [3.001 * 10 ** -len(number.split(".")[1]) for number in parts[1::2]]
    tolerances[-3:] = [max(tolerance, sampling_error) for tolerance in tolerances[-3:]]
    return bool(found) and all(
        abs(float(a) - float(b)) <= tolerance
        for a, b, tolerance in zip(parts[1::2], found.groups(), tolerances, strict=True)
    )


class Manual(unittest.TestCase):
    def test_the_readme_shows_the_quick_start_program_and_its_output(self):
        program, output = (text for _, text in blocks("README.md", "cpp|text"))
        self.assertEqual(program, (ROOT / "examples/quick_start.cpp").read_text())
        self.assertEqual(output, subprocess.check_output(BIN / "quick_start", text=True))

    def test_links_lead_to_files_and_headings(self):
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            for file, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
                with self.subTest(page=page.name, file=file, anchor=anchor):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_lines_are_compared_by_their_words_and_numbers(self):
        self.assertTrue(shows("  mean 19.85 ... best", "mean   19.87 3.0 best"))
        for printed in ("mean 19.89 3.0 best", "sd 19.85 3.0 best", "mean 19.85 3.0"):
            self.assertFalse(shows("mean 19.85 ... best", printed))


class Tutorial(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        (self.folder / "examples").symlink_to(ROOT / "examples")

    def run_commands(self, script):
        command = ["bash", "-ec", "exec 2>&1\n" + script.replace("examples/run", f'"{BIN}/hmtree"')]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertNotIn("warning:", done.stdout)
        return done.stdout

    def test_the_commands_print_what_the_page_shows_and_the_program_finds_the_same_fit(self):
        for language, text in blocks("docs/tutorial.md", "sh|text"):
            if language == "sh":
                error, printed = SAMPLING_ERROR.get(text.split()[1], 0), self.run_commands(text)
                continue
            rest = iter(printed.splitlines())
            for shown in text.splitlines():
                self.assertTrue(any(shows(shown, line, error) for line in rest), f"{shown}\nis not in\n{printed}")
        self.assertIn("<svg", (self.folder / "report.html").read_text())

        by_tool = json.loads((self.folder / "model.json").read_text())["fit"]["log_likelihood"]
        (self.folder / "model.json").unlink()
        self.assertIn("consistent with the model", self.run_commands(f'"{BIN}/tutorial"'))
        score = self.run_commands("examples/run score cells.csv --model model.json")
        self.assertAlmostEqual(float(score), by_tool, delta=1e-3)

    def test_the_readme_commands_end_in_a_report(self):
        self.run_commands(blocks("docs/tutorial.md", "sh")[0][1] + blocks("README.md", "sh")[1][1])
        self.assertIn("<svg", (self.folder / "report.html").read_text())


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
