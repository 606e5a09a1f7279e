"""What differs among conditions: `--differ`, `compare`, `--resample`, and the results by name."""

import csv
import json
import math
import random
import statistics

from harness import ROOT, ToolCase, main, rows

LIFETIMES = "--states 2 --observe lifetime:gamma:censored --deaths lifetime=died --group arm --restarts 2".split()
ALL_PARTS = ["--differ", "roots,inheritance,measurements"]
ONE_STATE = "--states 1 --observe x --group arm".split()


class Conditions(ToolCase):
    def film(self, trees=60):
        model = ROOT / "examples/drug.json"
        self.call("simulate", "--model", model, "--trees", trees, "--film", 96, "--seed", 1, "-o", "cells.csv")

    def json(self, command, *options):
        return json.loads(self.call(command, "cells.csv", *options, *([] if command == "fit" else ["--json"])).stdout)

    def plates(self, count, spread, effect=0):
        """Plates of 10 trees, by turns in two arms. Returns the mean of each."""
        draws = random.Random(2)
        means = []
        with (self.folder / "cells.csv").open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["id", "parent", "x", "arm", "plate"])
            for plate in range(count):
                centre = draws.gauss(effect * (plate % 2), spread)
                values = [draws.gauss(centre, 1) for _ in range(30)]
                means.append(statistics.mean(values))
                for i, x in enumerate(values):
                    writer.writerow(
                        [f"{plate}.{i}", f"{plate}.{i - i % 3}" if i % 3 else "", x, "ab"[plate % 2], plate]
                    )
        return means

    def test_tied_parts_give_the_fit_without_groups(self):
        lines = (self.folder / self.simulate()).read_text().splitlines()
        arms = ["arm", *("ab"[i % 2] for i in range(len(lines) - 1))]
        self.write("cells.csv", "\n".join(f"{line},{arm}" for line, arm in zip(lines, arms, strict=True)))
        plain = ["--states", 2, "--observe", "size", "--tolerance", 1e-10]
        pooled = self.json("fit", *plain)["fit"]
        fits = {part: self.json("fit", *plain, "--group", "arm", "--differ", part) for part in ("roots", "inheritance")}
        for part, same, extra in (("roots", "transition", 1), ("inheritance", "initial", 4)):
            first, second = fits[part]["groups"]
            self.assertEqual(first[same], second[same])
            self.assertEqual((fits[part]["version"], fits[part]["fit"]["free_parameters"]), (1, 9 + extra))
            self.assertGreater(fits[part]["fit"]["log_likelihood"], pooled["log_likelihood"])
        shifted = self.json("fit", *plain, "--group", "arm", "--differ", "measurements")
        self.write("model.json", json.dumps(shifted))
        same = self.json("fit", *plain, "--given", "size=arm", "--shared-slopes")
        self.assertAlmostEqual(shifted["fit"]["log_likelihood"], same["fit"]["log_likelihood"], delta=1e-6)
        self.assertAlmostEqual(
            shifted["emissions"][0]["slopes"][1][0], same["emissions"][0]["slopes"][0][0], delta=1e-4
        )
        again = self.json("fit", "--start", "model.json")
        self.assertEqual(again["groups"][0]["initial"], again["groups"][1]["initial"])

    def test_each_group_has_its_own_growth_rate(self):
        self.write("cells.csv", "id,parent,t,cut,arm\n1,,4,1,a\n2,1,3,1,\n3,1,3,1,\n4,,30,1,b\n5,4,5,1,\n6,4,5,1,\n")
        options = ["--states", 1, "--observe", "t:gamma:cut", "--group", "arm"]
        birth = self.json("fit", *options, "--reference", "b")["emissions"][0]["unseen_birth"]
        self.assertEqual(birth["group_growth_rates"], [1 / 40, 1 / 10])
        self.assertEqual(self.json("fit", *options, "--growth-rate", 0.1)["version"], 2)

    def test_group_alone_warns_only_of_shifted_measurements(self):
        self.film()
        self.assertIn("plainly differ", self.call("fit", "cells.csv", *LIFETIMES).stderr)
        self.assertNotIn("plainly differ", self.call("fit", "cells.csv", *LIFETIMES, *ALL_PARTS).stderr)
        self.plates(2, 0)
        self.assertNotIn("plainly differ", self.call("fit", "cells.csv", *ONE_STATE).stderr)

    def test_coupling_warns_of_shifts_beside_named_types(self):
        self.plates(4, 0, effect=10)
        cells = rows((self.folder / "cells.csv").read_text())
        lines = [",".join([*cell.values(), ["stem", "gut"][i % 2]]) for i, cell in enumerate(cells)]
        self.write("cells.csv", "\n".join(["id,parent,x,arm,plate,type", *lines]))
        options = "--states 2 --observe x --known type --group arm --replicates 1".split()
        self.assertIn("plainly differ", self.call("coupling", "cells.csv", *options).stderr)

    def test_compare_finds_what_the_drug_changed(self):
        self.film()
        found = self.json("compare", *LIFETIMES, "--replicates", 19, "--reference", "drug")
        tests = {test["part"]: test for test in found["tests"]}
        self.assertEqual([test["parameters"] for test in tests.values()], [1, 4, 2])
        self.assertEqual(tests["measurements"]["p_value"], 0.05)
        self.assertGreater(tests["inheritance"]["p_value"], 0.05)
        for (effect,), truth in ((found["effects"], -math.log(1.5)), (found["death_effects"], -math.log(2))):
            self.assertEqual((effect["column"], effect["group"]), ("lifetime", "control"))
            self.assertTrue(effect["low"] < truth < effect["high"] < 0, effect)
        self.assertRegex(found["conclusion"], r"differed in their measurements .* lifetime was 0\.6\d+ times as long")

    def test_with_one_state_compare_is_a_t_test(self):
        means = self.plates(2, 0, effect=0.4)
        values = [float(cell["x"]) for cell in rows((self.folder / "cells.csv").read_text())]
        shift, within = means[1] - means[0], (statistics.pvariance(values[:30]) + statistics.pvariance(values[30:])) / 2
        found = self.json("compare", *ONE_STATE, "--replicates", 999, "--restarts", 1)
        self.assertEqual([test["p_value"] for test in found["tests"][:2]], [1, 1])
        self.assertAlmostEqual(
            found["tests"][2]["gain"], 30 * math.log(statistics.pvariance(values) / within), delta=1e-6
        )
        t = shift / math.sqrt(within * 60 / 58 / 15)
        self.assertAlmostEqual(found["tests"][2]["p_value"], math.erfc(abs(t) / math.sqrt(2)), delta=0.04)
        self.assertAlmostEqual(found["effects"][0]["value"], shift, delta=1e-9)
        self.assertNotIn("fold", found["effects"][0])

    def test_resampled_plates_give_the_interval_of_their_means(self):
        means = self.plates(12, 1)
        error = math.sqrt((statistics.variance(means[::2]) + statistics.variance(means[1::2])) / 6)
        options = [*ONE_STATE, "--replicates", 399, "--restarts", 1]
        self.assertIn("try --resample plate", self.call("compare", "cells.csv", *options).stderr)
        found = self.json("compare", *options, "--resample", "plate")
        effect = found["effects"][0]
        self.assertAlmostEqual((effect["high"] - effect["low"]) / (2 * 2.228 * error), 1, delta=0.15)
        self.assertGreater(found["tests"][2]["design_effect"], 5)
        self.assertEqual(found["tests"][2]["p_value"] > 0.05, effect["low"] < 0 < effect["high"])
        self.plates(12, 0)
        self.assertNotIn("resample", self.call("compare", "cells.csv", *ONE_STATE, "--replicates", 19).stderr)

    def test_few_plates_are_warned_of(self):
        for count, message in ((4, "only 4 replicates"), (2, "just one replicate holds")):
            self.plates(count, 1)
            self.call("fit", "cells.csv", *ONE_STATE, *ALL_PARTS, "-o", "model.json")
            done = self.call(
                "intervals", "cells.csv", "--model", "model.json", "--resample", "plate", "--replicates", 39
            )
            self.assertIn(message, done.stderr)

    def test_results_name_their_groups_states_and_terms(self):
        self.film()
        self.call("fit", "cells.csv", *LIFETIMES, "--differ", "roots,measurements", "-o", "model.json")
        applied = ["cells.csv", "--model", "model.json"]
        self.call("intervals", *applied, "--replicates", 39, "-o", "intervals.csv")
        table = rows((self.folder / "intervals.csv").read_text())
        by_name = {row["name"]: row for row in table}
        self.assertEqual([row["group"] for row in table if "initial" in row["name"]], ["control"] * 2 + ["drug"] * 2)
        self.assertEqual({row["group"] for row in table if "tensor" in row["name"]}, {""})
        self.assertEqual([row["label"] for row in table if row["term"]], ["lifetime: shift in drug"])
        mean = by_name["mean[1]"]
        self.assertAlmostEqual(
            float(mean["value"]), math.prod(float(by_name[f"{n}[1]"]["value"]) for n in ("shape", "scale"))
        )
        self.assertTrue(float(mean["low"]) < 32 < float(mean["high"]), mean)
        arms = [cell["arm"] for cell in rows((self.folder / "cells.csv").read_text())]
        self.assertEqual([cell["arm"] for cell in rows(self.call("decode", *applied).stdout)], arms)
        checked = self.json("check", *applied[1:], "--replicates", 39)
        sisters = {row.get("group"): row["pairs"] for row in checked["correlations"] if row["distance"] == [1, 1]}
        self.assertEqual(sisters[None], sisters["control"] + sisters["drug"])
        page = self.call("report", *applied, "--replicates", 19).stdout
        for text in ("<h2>Conditions", "share of cells", "fold change", "lifetime (arm: drug)"):
            self.assertIn(text, page)

    def test_an_arm_without_deaths_bounds_no_factor_falsely(self):
        lines = [f"{i},,{5 + i % 7},0,{int(i % 8 == 1)},{'ab'[i % 2]}" for i in range(80)]
        self.write("cells.csv", "\n".join(["id,parent,lifetime,censored,died,arm", *lines]))
        options = ["--states", 1, *LIFETIMES[2:], "--replicates", 19]
        upward = self.json("compare", *options)["death_effects"][0]
        self.assertTrue(upward["undetermined"] and upward["high"] is None and 1 < upward["fold_low"] < 4, upward)
        downward = self.json("compare", *options, "--reference", "b")["death_effects"][0]
        self.assertTrue(downward["low"] is None and 0.25 < downward["fold_high"] < 1, downward)

    def test_bad_comparisons_are_refused(self):
        self.write("cells.csv", "id,parent,x,arm,one,plate\n1,,1,a,c,p\n2,1,2,,,q\n3,,4,b,c,q\n4,3,3,,,\n")
        start = ["compare", "cells.csv", "--states", 1, "--observe", "x"]
        for options, status, message in (
            (["--group", "one"], 1, "just one group"),
            (["--group", "arm", "--reference", "z"], 1, '"z" is not in column "arm"'),
            (["--group", "arm", "--resample", "plate"], 1, 'cell "2" is in plate "q" and its mother in "p"'),
            (["--group", "arm", "--resample", "one"], 1, "just one replicate"),
            ([], 2, "--group"),
        ):
            self.assertIn(message, self.call(*start, *options, status=status).stderr)
        self.assertIn("--group", self.call("fit", *start[1:], "--differ", "roots", status=2).stderr)


if __name__ == "__main__":
    main()
