"""The trait, a spread with terms, and nested terms."""

import json
import math

from harness import ToolCase, main, rows

GRADED = {
    "format": "hmtree-model",
    "version": 3,
    "initial": [1],
    "transition": {"kind": "independent", "matrix": [[1]]},
    "trait": {"levels": 15, "persistence": 0.7},
    "emissions": [{"column": "x", "family": "gaussian", "mean": [10], "sd": [1], "loading": [-1.5]}],
}


class TraitTest(ToolCase):
    def model(self, name="graded.json", **changes):
        return self.write(name, json.dumps({key: value for key, value in (GRADED | changes).items() if value}))

    def setUp(self):
        super().setUp()
        self.cells = self.simulate(self.model(), trees=60)

    def test_a_fit_states_the_trait_with_a_positive_loading(self):
        done = self.call("fit", self.cells, "--states", 1, "--observe", "x", "--trait", "x", "--trait-levels", 9)
        fitted = json.loads(done.stdout)
        self.assertEqual((fitted["version"], fitted["trait"]["levels"]), (3, 9))
        self.assertAlmostEqual(fitted["trait"]["persistence"], 0.7, delta=0.1)
        self.assertAlmostEqual(fitted["emissions"][0]["loading"][0], 1.5, delta=0.2)
        self.assertRegex(done.stderr, r"(?s)persistence 0\.[67].*states +trait +noise")
        score = self.call("score", self.cells, "--model", self.write("fitted.json", done.stdout)).stdout
        self.assertAlmostEqual(float(score), fitted["fit"]["log_likelihood"], places=7)
        self.assertRegex(self.call("describe", "--model", "graded.json").stdout, r"x +0\.00 +0\.69 +0\.31")

    def test_select_prefers_the_trait_and_else_suggests_it(self):
        select = ("select", self.cells, "--observe", "x", "--states", "1..2", "--folds", 0, "--restarts", 2)
        best = json.loads(self.call(*select, "--trait", "x", "--json").stdout)["best"]
        self.assertEqual((best["states"], best["trait"]), (1, True))
        self.assertIn("The data prefer a graded trait, and no distinct", self.call(*select, "--trait", "x").stdout)
        self.assertIn("--trait x", self.call(*select).stdout)

    def test_check_suggests_the_trait_and_passes_it(self):
        self.call("fit", self.cells, "--states", 1, "--observe", "x", "-o", "plain.json")
        self.assertIn("--trait x", self.call("check", self.cells, "--model", "plain.json", "--replicates", 99).stdout)
        checked = self.call("check", self.cells, "--model", "graded.json", "--replicates", 99, "--json")
        self.assertTrue(json.loads(checked.stdout)["consistent"])

    def test_coupling_gains_little_beside_the_trait(self):
        coupling = (
            "coupling",
            self.cells,
            "--observe",
            "x",
            "--states",
            2,
            "--replicates",
            1,
            "--restarts",
            1,
            "--json",
        )
        self.assertGreater(json.loads(self.call(*coupling).stdout)["statistic"], 50)
        self.assertLess(json.loads(self.call(*coupling, "--trait", "x").stdout)["statistic"], 12)

    def test_a_cell_without_a_value_needs_no_term_of_the_spread(self):
        entry = {"column": "x", "family": "gaussian", "mean": [0], "sd": [1]}
        spread = {"covariates": ["log(w)"], "slopes": [1]}
        model = self.model("spread.json", trait=None, emissions=[entry | {"spread": spread}])
        cells = self.write("w.csv", "id,parent,x,w\na,,2,2\nb,a,,0\nc,a,,\n")
        expected = -0.5 - math.log(2) - math.log(2 * math.pi) / 2
        self.assertAlmostEqual(float(self.call("score", cells, "--model", model).stdout), expected)
        lacking = self.write("lacking.csv", "id,parent,x,w\na,,2,2\nb,a,1,\n")
        self.assertRegex(self.call("score", lacking, "--model", model, status=1).stderr, "lacking.csv:3.*spread")

    def test_terms_nest(self):
        entry = {"column": "x", "family": "gaussian", "mean": [1], "sd": [1e-9], "slopes": [[10]]}
        entry |= {"covariates": ["mother(mother(x^2))"], "fallback": {"mean": [2], "sd": [1e-9]}}
        cells = rows((self.folder / self.simulate(self.model(trait=None, emissions=[entry]), trees=1)).read_text())
        self.assertEqual(sorted(round(float(cell["x"])) for cell in cells), [2] * 3 + [41] * 12)

    def test_bad_input_is_named(self):
        fit = ("fit", self.cells, "--states", 2, "--observe", "x")
        for options, status, message in [
            (("--trait", "y"), 2, '"y" is not an observed column'),
            (("--trait", "x", "--trait-levels", 1), 2, "--trait-levels"),
            (("--trait-levels", 5), 2, "requires --trait"),
            (("--trait", "x", "--trait-levels", 300), 1, "the limit is 512"),
            (("--observe", "state:categorical", "--trait", "state"), 2, "cannot be shifted"),
            (("--observe", "state:poisson", "--spread", "state=x"), 2, "cannot have terms"),
        ]:
            self.assertIn(message, self.call(*fit, *options, status=status).stderr)
        for trait, message in [
            ({"levels": 1, "persistence": 0}, "trait.levels"),
            ({"levels": 5, "persistence": -1.5}, "persistence is -1.5"),
            (None, "emissions[0].loading"),
        ]:
            self.assertIn(message, self.call("score", self.cells, "--model", self.model(trait=trait), status=1).stderr)


if __name__ == "__main__":
    main()
