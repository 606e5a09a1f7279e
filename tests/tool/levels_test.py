"""Texts and products as terms."""

import json
import math
import random
import statistics

from harness import ToolCase, main, rows


class Levels(ToolCase):
    def table(self, levels, value_of, cells=600):
        """Chains of three cells."""
        draws = random.Random(1)
        lines = ["id,parent,x,well,dose,time"]
        for i in range(cells):
            level, dose, time = i // 3 % levels, draws.randrange(4), draws.random()
            lines.append(f"{i},{i - 1 if i % 3 else ''},{value_of(draws, level, dose, time)},w{level},{dose},{time}")
        return rows((self.folder / self.write("cells.csv", "\n".join(lines))).read_text())

    def fit(self, *options, family="gaussian", status=0):
        call = ["fit", "cells.csv", "--states", 1, "--observe", f"x:{family}", "--restarts", 1, "-o", "model.json"]
        done = self.call(*call, "--given", *options, status=status)
        return done.stderr if status else json.loads((self.folder / "model.json").read_text())["emissions"][0]

    def test_each_of_120_levels_gets_its_own_mean(self):
        cells = self.table(120, lambda draws, level, *_: draws.gammavariate(9, 1 + level % 7), cells=1440)
        means = {f"w{i}": statistics.mean(float(c["x"]) for c in cells if c["well"] == f"w{i}") for i in range(120)}
        for family, link in (("gaussian", float), ("gamma", math.log)):
            x = self.fit("x=well", "--reference", "w5", "--tolerance", 1e-10, family=family)
            self.assertEqual(x["covariates"], [f"well={name}" for name in means if name != "w5"])
            for term, slope in zip(x["covariates"], x["slopes"][0], strict=True):
                self.assertAlmostEqual(slope, link(means[term[5:]]) - link(means["w5"]), delta=1e-6)

    def test_products_are_those_of_their_factors(self):
        self.table(3, lambda draws, level, dose, time: 2 * dose * time + level * time + draws.gauss(0, 0.01))
        x = self.fit("x=dose*time,well*time")
        self.assertEqual(x["covariates"], ["dose*time", "well=w1*time", "well=w2*time"])
        for slope, truth in zip(x["slopes"][0], (2, 1, 2), strict=True):
            self.assertAlmostEqual(slope, truth, delta=0.01)
        self.assertEqual(self.fit("x=levels(dose)", "--reference", "dose=2")["levels"][0]["names"][0], "2")

    def test_a_product_with_a_measurement_is_worked_out_in_simulation(self):
        self.table(3, lambda draws, *_: draws.gauss(0, 1))
        self.fit("x=dose*mother(x),mother(x),dose")
        model = json.loads((self.folder / "model.json").read_text())
        model["emissions"][0] |= {"mean": [0], "sd": [1e-9], "slopes": [[0.5, 0, 0]]}
        simulated = self.call("simulate", "--model", self.write("own.json", json.dumps(model)), "--like", "cells.csv")
        cells = {cell["id"]: cell for cell in rows(simulated.stdout)}
        for cell in (cell for cell in cells.values() if cell["parent"]):
            expected = 0.5 * float(cell["dose"]) * float(cells[cell["parent"]]["x"])
            self.assertAlmostEqual(float(cell["x"]), expected, delta=1e-7)
        self.fit("x=dose*mother(x)")
        refusal = self.call("simulate", "--model", "model.json", "--like", "cells.csv", status=1).stderr
        self.assertIn("each of its factors as a term", refusal)

    def test_select_takes_a_text_whole(self):
        self.table(3, lambda draws, level, *_: draws.gauss(level, 1))
        options = "--states 1 --observe x --given x=well --folds 0 --json".split()
        self.assertEqual(json.loads(self.call("select", "cells.csv", *options).stdout)["best"]["given"], ["well"])

    def test_unknown_levels_and_slips_are_refused(self):
        self.table(3, lambda draws, *_: draws.gauss(0, 1))
        self.assertIn('"w9" is not in column "well"', self.fit("x=well", "--reference", "w9", status=1))
        self.assertIn("itself", self.fit("x=x*dose", status=1))
        self.fit("x=well")
        self.table(4, lambda draws, *_: draws.gauss(0, 1))
        self.assertIn("is not a level", self.call("score", "cells.csv", "--model", "model.json", status=1).stderr)
        self.write("cells.csv", "id,parent,x,dose\n1,,1,1\n2,1,2,2\n3,1,4,1O\n")
        self.assertIn('"1O"', self.fit("x=dose", status=1))


if __name__ == "__main__":
    main()
