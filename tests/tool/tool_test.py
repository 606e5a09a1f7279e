"""The tool as its users call it: tool_test.py TOOL SHARED_FOLDER [TEST_CLASS]"""

import csv
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TOOL, SHARED = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
ROOT = Path(__file__).resolve().parents[2]
TWO_STATES = ROOT / "examples/two_states.json"
FIXTURES = ROOT / "tests/fixtures"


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


class Commands(ToolCase):
    def test_fit_score_and_decode_agree_and_find_the_true_states(self):
        cells = self.simulate()
        summary = self.call("fit", cells, "--states", 2, "--observe", "size", "-o", "m.json").stderr
        self.assertIn("Inheritance (symmetric)", summary)
        fitted = json.loads((self.folder / "m.json").read_text())["fit"]["log_likelihood"]
        self.assertAlmostEqual(float(self.call("score", cells, "--model", "m.json").stdout), fitted, places=8)
        per_tree = rows(self.call("score", cells, "--model", "m.json", "--per-tree").stdout)
        self.assertAlmostEqual(sum(float(row["log_likelihood"]) for row in per_tree), fitted, places=8)
        decoded = rows(self.call("decode", cells, "--model", "m.json", "--samples", 2, "--best", 2).stdout)
        truth = rows((self.folder / cells).read_text())
        self.assertGreater(
            sum(a["state"] == b["state"] for a, b in zip(decoded, truth, strict=True)), 0.95 * len(truth)
        )
        self.assertEqual([row["state"] for row in decoded], [row["best0"] for row in decoded])
        self.assertIn("sample1", decoded[0])

    def test_every_saved_model_is_simulated_refitted_and_described(self):
        for model in sorted((FIXTURES / "models").glob("*.json")):
            with self.subTest(model.name):
                cells = self.simulate(model, trees=20)
                fit = json.loads(self.call("fit", cells, "--start", model, "--iterations", 5).stdout)["fit"]
                self.assertGreater(fit["log_likelihood"], float(self.call("score", cells, "--model", model).stdout))
                self.assertIn("share of roots", self.call("describe", "--model", model).stdout)

    def test_groups_known_states_and_frozen_parts_reach_the_model_file(self):
        cells = self.simulate(FIXTURES / "models/v1_groups.json")
        options = ["--group", "dose", "--known", "state"]
        model = json.loads(self.call("fit", cells, "--states", 2, "--observe", "size", *options).stdout)
        self.assertEqual([group["name"] for group in model["groups"]], ["high", "low"])
        self.assertEqual(model["emissions"][1], {"column": "state", "family": "known_state"})
        model = json.loads(self.call("fit", cells, "--start", TWO_STATES, "--freeze", "emission,initial").stdout)
        self.assertEqual(model["emissions"][0]["mean"], [10, 13])
        self.assertEqual((model["fit"]["freeze"], model["fit"]["free_parameters"]), (["initial", "emission"], 2))

    def test_a_group_without_roots_is_noted(self):
        cells = rows((self.folder / self.simulate()).read_text())
        ids = {cell["id"] for cell in cells}
        lines = [f"{c['id']},{c['parent']},{c['size']},{'on' if c['parent'] in ids else 'off'}" for c in cells]
        table = self.write("drug.csv", "\n".join(["id,parent,size,drug", *lines]))
        fit = ["fit", table, "--states", 2, "--observe", "size", "--group", "drug", "-o", "m.json"]
        for call in (fit, ["intervals", table, "--model", "m.json", "--replicates", 39]):
            notes = self.call(*call).stderr
            self.assertIn("no tree begins where drug is on", notes)
            self.assertNotIn("no tree begins where drug is off", notes)

    def test_threads_change_no_byte(self):
        fit = ["fit", self.simulate(), "--states", 3, "--observe", "size", "--seed", 5, "--restarts", 6]
        self.assertEqual(self.call(*fit, "--threads", 1).stdout, self.call(*fit, "--threads", 2).stdout)

    def test_check_and_select_answer_in_json(self):
        cells = self.simulate()
        check = json.loads(self.call("check", cells, "--model", TWO_STATES, "--json").stdout)
        self.assertTrue(check["consistent"])
        self.assertEqual(next(c["pairs"] for c in check["correlations"] if c["distance"] == [0, 1]), 40 * 14)
        selection = json.loads(self.call("select", cells, "--states", "1..2", "--observe", "size", "--json").stdout)
        self.assertEqual((selection["best"]["states"], selection["best"]["siblings"]), (2, "symmetric"))

    def test_a_wrong_call_is_status_2(self):
        fit = ["fit", "cells.csv"]
        for arguments in (
            [],
            ["unknown"],
            [*fit, "--observe", "x"],
            [*fit, "--states", 2],
            [*fit, "--states", 0, "--observe", "x"],
            [*fit, "--states", 2, "--observe", "x:cauchy"],
            [*fit, "--states", 2, "--observe", "x", "--siblings", "twins"],
            [*fit, "--start", "m.json", "--states", 2],
            [*fit, "--start", "m.json", "--tolerance", "nan"],
            [*fit, "--start", "m.json", "--seed", 2**64],
            [*fit, "--start", "m.json", "--iterations", "0x10"],
            [*fit, "--start", "m.json", "--group", ""],
            [*fit, "--start", "m.json", "-o", ""],
            ["score", "cells.csv"],
        ):
            with self.subTest(arguments):
                self.assertEqual(self.call(*arguments, status=2).stdout, "")
        self.assertIn("Examples:", self.call("fit", "--help").stdout)
        self.assertRegex(self.call("scor", status=2).stderr, '"scor" is not a command.* score,')

    def test_leading_zeros_leave_a_number_decimal(self):
        def simulated(trees, seed):
            return self.call("simulate", "--model", TWO_STATES, "--trees", trees, "--generations", 1, "--seed", seed)

        self.assertEqual(len(rows(simulated("010", "09").stdout)), 10)
        self.assertEqual(simulated(1, "010").stdout, simulated(1, 10).stdout)
        self.assertNotEqual(simulated(1, 2**64 - 1).stdout, simulated(1, 2**64 - 2).stdout)

    def test_a_result_never_replaces_an_input_or_another_result(self):
        cells, model = self.simulate(), self.write("m.json", TWO_STATES.read_text())
        (self.folder / "link.csv").symlink_to(cells)
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        select = ["select", cells, "--states", 1, "--observe", "size"]
        for arguments in (
            ["decode", cells, "--model", model, "-o", f"./{cells}"],
            ["decode", cells, "--model", model, "-o", "link.csv"],
            ["decode", cells, "--model", model, "-o", model],
            ["convert", "tree.nwk", cells, "-o", cells],
            [*select, "--save", cells],
            [*select, "--save", "new.json", "-o", "./new.json"],
        ):
            with self.subTest(arguments):
                self.assertIn("would replace", self.call(*arguments, status=2).stderr)
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, before)
        self.call(*select, "--save", os.devnull, "-o", os.devnull)
        self.call("fit", cells, "--start", model, "-o", model)
        self.assertIn("fit", json.loads((self.folder / model).read_text()))

    def test_bad_data_is_status_1_and_names_the_cell(self):
        def message(text, *spec):
            return self.call("fit", self.write("bad.csv", text), "--states", 2, "--observe", *spec, status=1).stderr

        self.assertIn('bad.csv:3: cell "b", column "x"', message("id,parent,x\na,,1\nb,a,-2\n", "x:gamma"))
        star = "id,parent,x\nr,,1\n" + "".join(f"c{i},r,{i}\n" for i in range(32))
        self.assertRegex(message(star, "x"), 'cell "r" has 32 children.*mixture or independent')
        mismatch = self.call(
            "score", self.write("star.csv", star.replace("x", "size")), "--model", TWO_STATES, status=1
        )
        self.assertIn('cell "r": it has 32 children', mismatch.stderr)

    def test_a_failed_command_leaves_the_old_output(self):
        self.write("out.csv", "old")
        self.call("decode", self.write("bad.csv", "id,parent\na,\n"), "--model", TWO_STATES, "-o", "out.csv", status=1)
        self.assertEqual((self.folder / "out.csv").read_text(), "old")

    def test_a_missing_folder_is_found_before_any_work(self):
        done = self.call("convert", "absent.csv", "-o", "no/such/folder.csv", status=1)
        self.assertIn("folder.csv: cannot write", done.stderr)

    def test_ctrl_c_saves_the_best_model_so_far(self):
        forever = ["--tolerance", "0", "--iterations", "2000000000"]
        command = [TOOL, "fit", self.simulate(), "--start", TWO_STATES, *forever, "-o", "m.json"]
        terminal, their_end = os.openpty()
        with subprocess.Popen(command, cwd=self.folder, stderr=their_end) as process:
            os.close(their_end)
            self.assertIn(b"start 1 of 1", self.read_until(terminal, b"log-likelihood"))
            process.send_signal(signal.SIGINT)
            self.read_until(terminal, b"saved the best model so far")
        os.close(terminal)
        self.assertEqual(json.loads((self.folder / "m.json").read_text())["fit"]["stop"], "interrupted")

    @staticmethod
    def read_until(terminal, wanted):
        seen = b""
        while wanted not in seen:
            seen += os.read(terminal, 4096)
        return seen

    def test_a_chain_of_a_million_is_decoded_as_a_table_and_as_newick(self):
        cells = self.write("chain.csv", "id,parent,size\n" + "".join(f"{i + 1},{i},10\n" for i in range(1_000_000)))
        self.assertEqual(self.call("decode", cells, "--model", TWO_STATES).stdout.count("\n"), 1_000_001)
        self.call("convert", cells, "-o", "chain.nwk")
        newick = self.call("decode", "chain.nwk", "--model", TWO_STATES, "--format", "newick").stdout
        self.assertEqual(newick.count("state=0"), 1_000_000)


class Films(ToolCase):
    LIFE = ("--observe", "life:gamma:cut")
    MODEL = FIXTURES / "models/v2_unseen_birth.json"

    def fit(self, cells, *options):
        done = self.call("fit", cells, *options, "--iterations", 3, "-q")
        return json.loads(done.stdout), done.stderr

    def test_unseen_births_are_the_default_and_can_be_turned_off(self):
        cells = self.write("c.csv", "id,parent,life,cut\na,,4,1\nb,a,20,0\nc,a,23,0\nd,,3,1\n")
        model, said = self.fit(cells, "--states", 1, *self.LIFE)
        self.assertEqual((model["version"], model["emissions"][0]["unseen_birth"]), (2, {"growth_rate": 0.02}))
        self.assertRegex(said, "^note: .*growth rate of 0.02 .*\n$")
        model, _ = self.fit(cells, "--states", 1, *self.LIFE, "--growth-rate", 0)
        self.assertEqual(model["emissions"][0]["unseen_birth"], {"growth_rate": 0})
        model, _ = self.fit(cells, "--states", 1, *self.LIFE, "--roots", "missing")
        self.assertAlmostEqual(model["emissions"][0]["shape"][0] * model["emissions"][0]["scale"][0], 21.5)
        old, said = self.fit(cells, "--states", 1, *self.LIFE, "--roots", "censored")
        self.assertEqual((old["version"], said), (1, ""))
        start = self.write("old.json", json.dumps(old))
        self.assertEqual(self.fit(cells, "--start", start)[0]["version"], 1)
        self.assertEqual(self.fit(cells, "--start", start, "--roots", "unseen")[0]["version"], 2)

    def test_a_table_can_say_which_starts_were_unseen_and_which_durations_ended(self):
        def score(rows, status=0, **fields):
            model = json.loads(self.MODEL.read_text())
            model["emissions"][0]["unseen_birth"].update(fields)
            cells = self.write("c.csv", "id,parent,size,cut,old,end\n" + rows)
            done = self.call("score", cells, "--model", self.write("m.json", json.dumps(model)), status=status)
            return done.stderr if status else float(done.stdout)

        died, divided = "a,,2,1,1,1\n", "a,,2,1,1,1\nb,a,,,,\n"
        self.assertAlmostEqual(score(died, ended="end"), score(divided))
        self.assertNotAlmostEqual(score(died), score(divided))
        self.assertAlmostEqual(score("a,,2,0,1,\n", unseen="old"), score(divided))
        self.assertNotAlmostEqual(score("a,,2,1,0,0\n", unseen="old"), score("a,,2,1,0,0\n"))
        self.assertIn('cell "a": columns "cut" and "end" are both 0', score("a,,2,0,0,0\n", 1, ended="end"))

    def test_a_simulated_film_goes_through_every_command(self):
        film = ["--trees", 60, "--film", 8, "--frame-interval", 0.01, "--loss-rate", 0.02]
        cells = self.write("film.csv", self.call("simulate", "--model", self.MODEL, *film).stdout)
        self.assertTrue(all(row["cut"] == "1" for row in rows((self.folder / cells).read_text()) if not row["parent"]))
        few = ["--replicates", 19]
        self.assertIn("p_value", self.call("check", cells, "--model", self.MODEL, *few, "--json").stdout)
        self.assertIn(
            "shape[1]", self.call("intervals", cells, "--model", self.MODEL, *few, "--confidence", 0.9).stdout
        )
        self.assertIn(">time<", self.call("report", cells, "--model", self.MODEL, *few).stdout)
        coupling = ["--states", 2, "--observe", "size:gamma:cut", "--replicates", 2, "--restarts", 1]
        self.assertIn("Coupling gains", self.call("coupling", cells, *coupling).stdout)

    def test_a_wrong_film_is_refused(self):
        simulate = ["simulate", "--model", self.MODEL, "--trees", 5]
        self.assertIn("duration is 0", self.call(*simulate, "--film", 0, status=2).stderr)
        self.assertIn("the limit is", self.call(*simulate, "--film", 1e4, status=1).stderr)
        self.call(*simulate, status=2)
        fit = ["fit", "cells.csv", "--states", 1, *self.LIFE]
        self.assertIn('"-1" is not a number of 0', self.call(*fit, "--growth-rate", -1, status=2).stderr)
        self.call(*fit, "--growth-rate", 1, "--roots", "censored", status=2)


class Covariates(ToolCase):
    MODEL = FIXTURES / "models/v2_covariates.json"

    def test_select_compares_models_with_and_without_each_offer(self):
        cells = self.simulate(self.MODEL, trees=60)
        offers = ["--given", "size=mother(size)", "--given", "size=generation^2"]
        quick = ["--states", 2, "--siblings", "independent", "--folds", 0, "--restarts", 8, "--save", "best.json"]
        result = json.loads(self.call("select", cells, "--observe", "size", *offers, *quick, "--json").stdout)
        self.assertEqual(
            [one["given"] for one in result["candidates"]],
            [[], ["mother(size)"], ["generation^2"], ["mother(size)", "generation^2"]],
        )
        self.assertEqual(result["best"]["given"], ["mother(size)"])
        self.assertIn("slope on mother(size)", self.call("describe", "--model", "best.json").stdout)

    def test_shared_slopes_and_a_missing_fallback_reach_the_model_file(self):
        cells = self.simulate(self.MODEL)
        given = ["--observe", "size", "--given", "size=mother(size)", "--shared-slopes", "--restarts", 2]
        model = json.loads(self.call("fit", cells, "--states", 2, *given).stdout)
        self.assertEqual(*model["emissions"][0]["slopes"])
        del model["emissions"][0]["fallback"]
        start = self.write("m.json", json.dumps(model))
        self.assertRegex(self.call("score", cells, "--model", start, status=1).stderr, r"mother\(size\).*no fallback")
        entry = json.loads(self.call("fit", cells, "--start", start).stdout)["emissions"][0]
        self.assertTrue(entry["shared_slopes"] and entry["fallback"])

    def test_supplied_covariates_are_simulated_from_a_table(self):
        text = self.MODEL.read_text().replace("mother(size)", "dose")
        model, like = self.write("m.json", text), self.write("like.csv", "id,parent,dose\na,,1000\nb,a,-1000\n")
        refused = self.call("simulate", "--model", model, "--trees", 1, "--generations", 1, status=1)
        self.assertRegex(refused.stderr, '"dose".*--like')
        first, second = rows(self.call("simulate", "--model", model, "--like", like).stdout)
        self.assertEqual((first["id"], first["dose"]), ("a", "1000"))
        self.assertTrue(float(first["size"]) > 100 and float(second["size"]) < -100)

    def test_a_bad_term_is_named(self):
        cells = self.write("c.csv", "id,parent,x,y,kind\na,,1,2,red\nb,a,-2,3,red\nc,b,3,5,blue\nd,b,5,4,blue\n")
        fit = ["fit", cells, "--states", 1, "--observe", "x", "--observe", "y", "--given"]
        for terms, message in (
            (["x=mother(dose)"], r'term "mother\(dose\)".*"dose"'),
            (["x=kind"], 'term "kind".*cell "a".*"red"'),
            (["y=log(mother(x))"], r'term "log\(mother\(x\)\)".*cell "c".*-2'),
            (["x=x^2"], r'term "x\^2" gives "x" itself'),
            (["x=y", "--given", "y=x"], 'term ".".*depends on itself'),
        ):
            with self.subTest(terms):
                self.assertRegex(self.call(*fit, *terms, status=1).stderr, message)
        self.assertIn("those are x, y", self.call(*fit, "z=x", status=2).stderr)
        self.assertIn('for the term "y^2^2"', self.call(*fit, "x=y,y^2,generation,y^2^2").stderr)


class RealData(ToolCase):
    LINEAGES = SHARED / "data/lineages"

    def test_default_fits_match_the_best_known(self):
        for path in sorted((SHARED / "data/best-known").glob("*.json")):
            with self.subTest(path.name):
                table, states, kind = path.stem.split("-")
                known = json.loads(path.read_text())
                spec = ":".join(v for v in map(known["emissions"][0].get, ("column", "family", "censored")) if v)
                data, as_known = self.LINEAGES / f"{table}.csv", ["--roots", "censored"]
                done = self.call("fit", data, "--states", states, "--siblings", kind, "--observe", spec, *as_known)
                self.assertGreater(
                    json.loads(done.stdout)["fit"]["log_likelihood"], known["fit"]["log_likelihood"] - 0.001
                )
                self.assertNotIn("collapsed", done.stderr)

    def test_a_tracker_file_of_a_film_gives_its_truth(self):
        tracks = SHARED / "data/films/two_states_tracks.txt"
        model = json.loads(
            self.call("fit", tracks, "--states", 2, "--observe", "lifetime:gamma:lifetime_censored").stdout
        )
        lifetimes, slow_mother = model["emissions"][0], model["transition"]["tensor"][1]
        for state, hours in enumerate((20, 32)):
            self.assertAlmostEqual(lifetimes["shape"][state] * lifetimes["scale"][state] / 4, hours, delta=1)
        self.assertAlmostEqual(sum(slow_mother[0]), 0.25, delta=0.06)

    def test_t_cell_areas_pass_the_check_once_they_follow_the_generation_and_the_mother(self):
        data, given = self.LINEAGES / "tcell_area.csv", ["--given", "area=generation,generation^2,mother(area)"]

        def passes(seed):  # the likelihood has several peaks of nearly one height
            shape = ["--states", 4, "--siblings", "independent", "--seed", seed]
            self.call("fit", data, *shape, "--observe", "area", *given, "-o", "m.json")
            return json.loads(self.call("check", data, "--model", "m.json", "--json").stdout)["consistent"]

        self.assertTrue(any(map(passes, range(3))))

    def test_the_lapatinib_conditions_fit_together(self):
        doses = ["control", "lapatinib_25nM", "lapatinib_50nM", "lapatinib_250nM"]
        tables = {dose: (self.LINEAGES / f"au565_{dose}.csv").read_text().splitlines() for dose in doses}
        lines = [f"dose,{tables['control'][0]}"] + [f"{dose},{line}" for dose in doses for line in tables[dose][1:]]
        specs = [f"g{i}_hours:gamma:g{i}_censored" for i in (1, 2)] + [f"g{i}_fate:bernoulli" for i in (1, 2)]
        options = ["--tree-column", "dose", "--group", "dose", "--restarts", 4, "--observe", *specs]
        model = json.loads(
            self.call("fit", self.write("all.csv", "\n".join(lines) + "\n"), "--states", 3, *options).stdout
        )
        self.assertEqual([group["name"] for group in model["groups"]], doses)
        self.assertEqual(model["fit"]["stop"], "converged")


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]])
