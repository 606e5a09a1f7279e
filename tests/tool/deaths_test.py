"""Death as a competing risk, and rates of growth and death that differ among groups."""

import copy
import json
import math

from harness import ToolCase, main, rows

LIFE = {"column": "life", "family": "gamma", "censored": "cut", "shape": [25, 25], "scale": [0.8, 1.28]}
INHERITANCE = {"initial": [0.5, 0.5], "transition": {"kind": "independent", "matrix": [[0.8, 0.2], [0.2, 0.8]]}}
MORTAL = LIFE | {"unseen_birth": {"growth_rate": 0}, "deaths": {"column": "died", "rate": [0.005, 0.02]}}
OBSERVE = ["--observe", "life:gamma:cut", "--deaths", "life=died"]


def model(*emissions, groups=(), laws=INHERITANCE):
    body = {"group_column": "arm", "groups": [{"name": name} | laws for name in groups]} if groups else laws
    return json.dumps({"format": "hmtree-model", "version": 3, "emissions": emissions} | body)


ONE_STATE = {"initial": [1], "transition": {"kind": "independent", "matrix": [[1]]}}


class Deaths(ToolCase):
    def film(self, text, trees=150):
        truth = self.write("truth.json", text)
        self.call("simulate", "--model", truth, "--trees", trees, "--film", 72, "--seed", 1, "-o", "cells.csv")
        return rows((self.folder / "cells.csv").read_text())

    def fit(self, *options):
        return json.loads(self.call("fit", "cells.csv", "--restarts", 2, *options).stdout)

    def score(self, fitted):
        return float(self.call("score", "cells.csv", "--model", self.write("own.json", json.dumps(fitted))).stdout)

    def assert_no_dead_mothers(self, cells, column="died", value="1"):
        dead = {cell["id"] for cell in cells if cell[column] == value}
        self.assertGreater(len(dead), 10)
        self.assertFalse(dead & {cell["parent"] for cell in cells})

    def test_each_group_has_its_own_rates_and_shift(self):
        def by_quadrature(rate, scale, r, ended):
            def area(h):
                return sum(math.exp(-rate * (i + 0.5) / 200) * h((i + 0.5) / 200) for i in range(60000))

            def survival(x):
                return math.exp(-x / scale) * (1 + x / scale)

            def density(x):
                return math.exp(-x / scale) * x / scale**2

            return math.log(area(lambda a: (density if ended else survival)(a + r)) / area(survival))

        life = LIFE | {"shape": [2], "scale": [5], "covariates": ["group(b)"], "slopes": [[math.log(2)]]}
        life["unseen_birth"] = {"growth_rate": 9, "group_growth_rates": [0.05, 0.01]}
        life["deaths"] = {"column": "died", "rate": [0.02], "group_factors": [1, 3]}
        self.write("cells.csv", "id,parent,life,cut,died,arm\n1,,4,1,1,a\n2,,7,1,0,b\n3,2,6,0,1,\n")
        expected = math.log(0.02) - 0.02 * 4 + by_quadrature(0.07, 5, 4, False)
        expected += -0.06 * 7 + by_quadrature(0.07, 10, 7, True)
        expected += math.log(0.06) - 0.06 * 6 - 0.6 + math.log(1.6)
        self.assertAlmostEqual(self.score(json.loads(model(life, groups="ab", laws=ONE_STATE))), expected, delta=1e-6)

    def test_a_film_gives_its_rates_back(self):
        self.assert_no_dead_mothers(self.film(model(MORTAL), trees=600))
        life = self.fit("--states", 2, *OBSERVE)["emissions"][0]
        for state, (mean, rate) in enumerate([(20, 0.005), (32, 0.02)]):
            self.assertAlmostEqual(life["shape"][state] * life["scale"][state], mean, delta=0.04 * mean)
            self.assertAlmostEqual(life["deaths"]["rate"][state], rate, delta=0.0025)

    def test_a_fit_ends_at_the_peak_of_every_rate_and_slope(self):
        life = MORTAL | {"covariates": ["group(b)"], "slopes": [[0.3], [0.3]]}
        self.film(model(life, groups="ab"), trees=80)
        for terms in ([], ["--given", "life=generation"], ["--given", "life=log(mother(life))"]):
            options = ["--group", "arm", "--differ", "measurements", "--tolerance", 1e-9, *terms]
            fitted = self.fit("--states", 2, *OBSERVE, *options)
            peak = self.score(fitted)
            self.assertAlmostEqual(peak, fitted["fit"]["log_likelihood"], delta=1e-7)
            for step in (-0.004, 0.004):
                changes = [copy.deepcopy(fitted) for _ in range(4)]
                lives = [change["emissions"][0] for change in changes]
                lives[0]["deaths"]["rate"][0] *= 1 + step
                lives[1]["deaths"]["rate"][1] *= 1 + step
                lives[2]["deaths"]["group_factors"][1] *= 1 + step
                for slopes in lives[3]["slopes"]:
                    slopes[-1] += step / 10
                for change in changes:
                    self.assertLess(self.score(change), peak, terms)

    def test_a_death_ends_the_lineage_on_given_trees(self):
        truth = self.write("truth.json", model(MORTAL))
        cells = rows(self.call("simulate", "--model", truth, "--trees", 40, "--generations", 4).stdout)
        self.assert_no_dead_mothers(cells)
        self.assertLess(len(cells), 40 * 15)
        like = self.simulate()
        self.assert_no_dead_mothers(rows(self.call("simulate", "--model", truth, "--like", like).stdout))

    def test_phases_may_share_a_fate(self):
        birth = {"growth_rate": 0, "phases": ["g1", "g2"]}
        phases = [
            {"column": name, "family": "gamma", "censored": f"{name}_cut", "shape": [20], "scale": [0.6]}
            | {"unseen_birth": birth, "deaths": {"column": "fate", "value": 0, "rate": [rate]}}
            for name, rate in (("g1", 0.004), ("g2", 0.02))
        ]
        self.assert_no_dead_mothers(self.film(model(*phases, laws=ONE_STATE), trees=500), "fate", "0")
        options = "--observe g1:gamma:g1_cut --observe g2:gamma:g2_cut --deaths g1=fate:0 --deaths g2=fate:0".split()
        fitted = self.fit("--states", 1, *options)
        for phase, rate in zip(fitted["emissions"], (0.004, 0.02), strict=True):
            self.assertAlmostEqual(phase["deaths"]["rate"][0], rate, delta=0.2 * rate)
            self.assertAlmostEqual(phase["shape"][0] * phase["scale"][0], 12, delta=0.2)
        self.write("model.json", json.dumps(fitted))
        checked = self.call("check", "cells.csv", "--model", "model.json", "--replicates", 39, "--json")
        self.assertTrue(json.loads(checked.stdout)["consistent"])

    def test_the_growth_rate_counts_deaths(self):
        self.write("cells.csv", "id,parent,life,cut,died\n1,,4,1,0\n2,1,9,0,0\n3,1,2,0,1\n4,2,3,1,0\n5,2,2,1,0\n")
        fitted = self.fit("--states", 1, *OBSERVE)
        self.assertEqual((fitted["version"], fitted["emissions"][0]["unseen_birth"]["growth_rate"]), (3, 1 / 20))

    def test_bad_deaths_are_refused(self):
        self.write("cells.csv", "id,parent,life,cut,died,fate\n1,,4,0,1,alive\n2,1,9,0,0,dead\n3,1,7,0,0,alive\n")
        start = ["fit", "cells.csv", "--states", 1, "--observe"]
        self.assertIn('cell "1" died', self.call(*start, *OBSERVE[1:], status=1).stderr)
        self.assertIn("name the text", self.call(*start, "life:gamma:cut", "--deaths", "life=fate", status=1).stderr)
        self.assertIn("CENSORED_COLUMN", self.call(*start, "life:gamma", "--deaths", "life=died", status=2).stderr)
        self.assertIn("no cell dies", self.call(*start, "life:gamma:cut", "--deaths", "life=fate:gone").stderr)
        fitted = json.loads(self.call(*start, "life:gamma:cut", "--deaths", "life=fate:dead").stdout)
        self.assertAlmostEqual(fitted["emissions"][0]["deaths"]["rate"][0], 1 / 20, delta=1e-9)


if __name__ == "__main__":
    main()
