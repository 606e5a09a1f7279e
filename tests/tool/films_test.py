"""Films in the tool: unseen births, and the commands that regrow a film."""

import json
import statistics

from harness import FIXTURES, ToolCase, main, rows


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

    def film(self):
        film = ["--trees", 60, "--film", 8, "--frame-interval", 0.01, "--loss-rate", 0.02]
        text = self.call("simulate", "--model", self.MODEL, *film).stdout
        return self.write("film.csv", text), rows(text)

    def test_check_correlates_whole_lives_and_tells_the_true_model_from_a_wrong_one(self):
        film, cells = self.film()
        self.assertEqual([cell["cut"] for cell in cells if not cell["parent"]], ["1"] * 60)
        whole = {cell["id"]: float(cell["size"]) for cell in cells if cell["cut"] == "0"}
        pairs = [(whole[c["parent"]], whole[c["id"]]) for c in cells if c["id"] in whole and c["parent"] in whole]

        def check(model):
            return json.loads(self.call("check", film, "--model", model, "--replicates", 39, "--json").stdout)

        result = check(self.MODEL)
        mothers = next(one for one in result["correlations"] if one["distance"] == [0, 1])
        self.assertEqual(mothers["pairs"], len(pairs))
        self.assertAlmostEqual(mothers["observed"], statistics.correlation(*zip(*pairs, strict=True)), places=9)
        self.assertTrue(result["consistent"])
        wrong = json.loads(self.MODEL.read_text())
        wrong["transition"]["matrix"] = [[0.1, 0.9], [0.9, 0.1]]
        self.assertFalse(check(self.write("wrong.json", json.dumps(wrong)))["consistent"])

    def test_a_fitted_film_has_its_truth_within_three_standard_errors_and_is_drawn_against_time(self):
        film, _ = self.film()
        self.call("fit", film, "--start", self.MODEL, "-o", "m.json")
        fitted = [film, "--model", "m.json", "--replicates", 19]
        result = json.loads(self.call("intervals", *fitted, "--confidence", 0.9, "--json").stdout)
        intervals = {one["name"]: one for one in result["intervals"]}
        for name, truth in (("matrix[0][0]", 0.75), ("matrix[1][1]", 0.6), ("shape[0]", 8), ("scale[0]", 0.2)):
            with self.subTest(name):
                one = intervals[name]
                self.assertAlmostEqual(one["value"], truth, delta=3 * one["standard_error"])
                self.assertLess(one["standard_error"], truth / 4)
                self.assertTrue(one["low"] < one["value"] < one["high"])
        self.assertIn(">time<", self.call("report", *fitted).stdout)

    def test_the_coupling_test_of_a_film_compares_the_fits_that_fit_finds(self):
        shape = [self.film()[0], "--states", 2, "--observe", "size:gamma:cut", "--restarts", 2]
        independent, coupled = (
            json.loads(self.call("fit", *shape, "--siblings", kind).stdout)["fit"]["log_likelihood"]
            for kind in ("independent", "symmetric")
        )
        result = json.loads(self.call("coupling", *shape, "--replicates", 1, "--json").stdout)
        self.assertAlmostEqual(result["independent"]["log_likelihood"], independent, delta=0.02)
        self.assertAlmostEqual(result["statistic"], 2 * (coupled - independent), delta=0.05)

    def test_a_wrong_film_is_refused(self):
        simulate = ["simulate", "--model", self.MODEL, "--trees", 5]
        self.assertIn("duration is 0", self.call(*simulate, "--film", 0, status=2).stderr)
        self.assertIn("the limit is", self.call(*simulate, "--film", 1e4, status=1).stderr)
        self.call(*simulate, status=2)
        fit = ["fit", "cells.csv", "--states", 1, *self.LIFE]
        self.assertIn('"-1" is not a number of 0', self.call(*fit, "--growth-rate", -1, status=2).stderr)
        self.call(*fit, "--growth-rate", 1, "--roots", "censored", status=2)


if __name__ == "__main__":
    main()
