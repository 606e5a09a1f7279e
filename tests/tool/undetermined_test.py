"""What the data do not determine is warned of by `fit`, and marked by `intervals`."""

import json
import math
import random

from harness import ToolCase, main

DROP = 1.96**2 / 2


def peak(function, low, high):
    """The greatest value of a function with one peak."""
    for _ in range(100):
        left, right = low + (high - low) / 3, high - (high - low) / 3
        low, high = (left, high) if function(left) < function(right) else (low, right)
    return function(low)


class Undetermined(ToolCase):
    def analyse(self, header, values, *options, states=1):
        """Fits cells in trees of three, and returns the messages and the intervals by name."""
        lines = [f"{i},{'' if i % 3 == 0 else i - i % 3},{','.join(map(str, own))}" for i, own in enumerate(values)]
        cells = self.write("cells.csv", "\n".join([f"id,parent,{header}", *lines, ""]))
        messages = self.call("fit", cells, "--states", states, *options, "-o", "model.json").stderr
        done = self.call("intervals", cells, "--model", "model.json", "--replicates", 39, "--json")
        return messages, {row["name"]: row for row in json.loads(done.stdout)["intervals"]}

    def assert_lacks(self, interval, *bounds):
        self.assertEqual([end for end in ("low", "high") if interval[end] is None], list(bounds), interval)
        self.assertEqual(interval.get("undetermined", False), bool(bounds), interval)

    def test_a_separated_slope_has_the_bound_of_its_profile(self):
        cells = [(0, i % 2) for i in range(60)] + [(1, 0)] * 30
        messages, found = self.analyse("d,b", cells, "--observe", "b:bernoulli", "--given", "b=d")
        self.assertIn('warning: for the term "d"', messages)
        self.assert_lacks(found["slopes[0][0]"], "low")
        self.assert_lacks(found["p[0]"])
        slope = found["slopes[0][0]"]["high"]
        height = peak(lambda a: 30 * a - 60 * math.log1p(math.exp(a)) - 30 * math.log1p(math.exp(a + slope)), -5, 5)
        self.assertAlmostEqual(60 * math.log(0.5) - height, DROP, delta=0.05)

    def test_other_separations(self):
        draw = random.Random(1)
        threshold = [(t, int(t > 5)) for t in (draw.uniform(0, 10) for _ in range(90))]
        no_counts = [(i % 2, 0 if i % 2 == 0 else i % 5) for i in range(90)]
        for family, cells in ("bernoulli", threshold), ("poisson", no_counts), ("negative_binomial", no_counts):
            with self.subTest(family):
                messages, found = self.analyse("t,y", cells, "--observe", f"y:{family}", "--given", "y=t")
                self.assertIn("undetermined", messages)
                self.assert_lacks(found["slopes[0][0]"], "high")
                self.assertGreater(found["slopes[0][0]"]["low"], 1)

    def test_a_level_with_only_censored_cells_has_a_lower_bound(self):
        draw = random.Random(2)
        cells = [(0, draw.gauss(20, 3), 0) for _ in range(300)] + [(1, 30, 1)] * 12
        for family in "gamma", "lognormal", "gaussian":
            with self.subTest(family):
                options = "--observe", f"life:{family}:cut", "--given", "life=drug", "--roots", "censored"
                messages, found = self.analyse("drug,life,cut", cells, *options)
                self.assertIn('warning: for the term "drug"', messages)
                self.assert_lacks(found["slopes[0][0]"], "high")
        slope = found["slopes[0][0]"]["low"]

        def height(mean, sd, shift):
            survival = math.erfc((30 - mean - shift) / sd / math.sqrt(2)) / 2
            squares = sum((life - mean) ** 2 for _, life, _ in cells[:300])
            return 12 * math.log(survival) - 300 * math.log(sd) - squares / (2 * sd**2)

        best = height(found["mean[0]"]["value"], found["sd[0]"]["value"], 1000)
        at_bound = peak(lambda mean: peak(lambda sd: height(mean, sd, slope), 2, 4), 19, 21)
        self.assertAlmostEqual(best - at_bound, DROP, delta=0.05)

    def test_a_state_with_only_censored_cells(self):
        draw = random.Random(3)
        cells = [(draw.gauss(20, 3), 0) for _ in range(90)] + [(100, 1)] * 30
        messages, found = self.analyse(
            "life,cut", cells, "--observe", "life:gaussian:cut", "--roots", "censored", states=2
        )
        self.assertIn("state 1 has only censored cells", messages)
        self.assert_lacks(found["mean[1]"], "high")
        self.assertAlmostEqual(found["mean[1]"]["low"], 100, delta=5)
        self.assert_lacks(found["sd[1]"], "low", "high")
        self.assert_lacks(found["mean[0]"])

    def test_collinear_and_constant_terms(self):
        draw = random.Random(4)
        cells = [(t, 2 * t, 7, draw.random(), t + draw.gauss(0, 1)) for t in range(90)]
        messages, found = self.analyse("t,twice,c,u,x", cells, "--observe", "x", "--given", "x=t,twice,u")
        self.assertEqual(messages.count("warning: for the term"), 2)
        for name, lacks in ("slopes[0][0]", True), ("slopes[0][1]", True), ("slopes[0][2]", False), ("mean[0]", False):
            self.assert_lacks(found[name], *(("low", "high") if lacks else ()))
        _, found = self.analyse("t,twice,c,u,x", cells, "--observe", "x", "--given", "x=c")
        self.assert_lacks(found["slopes[0][0]"], "low", "high")
        self.assert_lacks(found["mean[0]"], "low", "high")
        self.assert_lacks(found["sd[0]"])

    def test_a_fallback_without_cells_in_a_state(self):
        draw = random.Random(5)
        cells = [(draw.gauss(20 if i % 6 == 1 else 0, 1), draw.random()) for i in range(120)]
        _, found = self.analyse("x,y", cells, "--observe", "x", "--observe", "y", "--given", "y=mother(y)", states=2)
        self.assert_lacks(found["fallback.mean[0]"])
        self.assert_lacks(found["fallback.mean[1]"], "low", "high")

    def test_the_summary_counts_mothers_and_the_table_marks_what_is_open(self):
        draw = random.Random(6)
        cells = [(draw.gauss(20 if i % 6 == 1 else 0, 1),) for i in range(120)]
        messages, found = self.analyse("x", cells, "--observe", "x", states=2)
        self.assertRegex(messages, r"expected mothers +40\.0 +0\.0\n")
        self.assertIn("warning: state 1 has 0.0 mothers", messages)
        self.assert_lacks(found["tensor[1][0][0]"], "low", "high")
        text = self.call("intervals", "cells.csv", "--model", "model.json", "--replicates", 39).stdout
        self.assertRegex(text, r"tensor\[1\]\[0\]\[0\] +\S+ +none +none +none +undetermined\n")


if __name__ == "__main__":
    main()
