"""Data on which a plain reading gives a wrong number: each gets the right one, or a warning that says why not."""

import json
import random
import statistics

from harness import ToolCase, main, rows


def model_with(*emissions, initial=(1,), matrix=((1,),)):
    transition = {"kind": "independent", "matrix": matrix}
    return {
        "format": "hmtree-model",
        "version": 2,
        "initial": initial,
        "transition": transition,
        "emissions": emissions,
    }


def full_trees(trees, generations, draw):
    """Cells with the fields draw(mother, depth), where a root's mother is None."""
    cells = []
    waiting = [(None, 0)] * trees
    while waiting:
        mother, depth = waiting.pop()
        cells.append({"id": len(cells) + 1, "parent": mother["id"] if mother else "", **draw(mother, depth)})
        waiting += [(cells[-1], depth + 1)] * (2 if depth + 1 < generations else 0)
    return cells


class DoubtfulCase(ToolCase):
    def setUp(self):
        super().setUp()
        self.random = random.Random(1)

    def table(self, cells, name="cells.csv"):
        lines = [cells[0], *(cell.values() for cell in cells)]
        return self.write(name, "".join(",".join(map(str, line)) + "\n" for line in lines))

    def fit(self, *arguments):
        done = self.call("fit", *arguments, "-q", "-o", "m.json")
        return json.loads((self.folder / "m.json").read_text()), done.stderr

    def score(self, cells, model):
        done = self.call("score", cells, "--model", self.write("scored.json", json.dumps(model)))
        return float(done.stdout), done.stderr


class Terms(DoubtfulCase):
    def test_a_censored_value_is_a_missing_term_in_new_fits_and_an_exact_one_in_old_files(self):
        def draw(_mother, _depth):
            life, limit = self.random.gammavariate(20, 1.2), self.random.uniform(10, 40)
            return {"life": min(life, limit), "life_censored": int(life > limit), "size": self.random.gauss(life, 1)}

        cells = full_trees(300, 1, draw)
        table, size = self.table(cells), ["--states", 1, "--observe", "size", "--given", "size=life"]
        model, said = self.fit(table, *size, "--observe", "life:gamma:life_censored")
        exact = [cell for cell in cells if not cell["life_censored"]]
        line = statistics.linear_regression([c["life"] for c in exact], [c["size"] for c in exact])
        self.assertAlmostEqual(model["emissions"][0]["slopes"][0][0], line.slope, places=6)
        self.assertEqual(model["version"], 3)
        self.assertNotIn("term", said)
        self.assertAlmostEqual(self.score(table, model)[0], model["fit"]["log_likelihood"])

        del model["emissions"][0]["exact_terms"], model["emissions"][0]["fallback"]
        old_score, said = self.score(table, model)
        self.assertLess(old_score, model["fit"]["log_likelihood"] - 100)
        self.assertIn("takes a censored value as an exact term of size", said)
        self.assertIn('though the table has "life_censored"', self.fit(table, *size)[1])

    def test_a_model_records_that_generation_was_a_column_unless_that_is_the_depth(self):
        def cells_from(first):
            return full_trees(5, 3, lambda _, depth: {"generation": depth + first, "x": self.random.gauss(depth, 1)})

        given = ["--states", 1, "--observe", "x", "--given", "x=generation^2"]
        by_depth, said = self.fit(self.table(cells_from(0)), *given)
        self.assertEqual((by_depth["version"], said), (2, ""))
        from_one = cells_from(1)
        self.assertIn("rename it", self.score(self.table(from_one), by_depth)[1])
        model, _ = self.fit("cells.csv", *given)
        self.assertEqual((model["version"], model["emissions"][0]["own_columns"]), (3, ["generation"]))
        without = self.table([{k: v for k, v in cell.items() if k != "generation"} for cell in from_one], "bare.csv")
        self.assertIn('no column "generation"', self.call("score", without, "--model", "m.json", status=1).stderr)
        refused = self.call("simulate", "--model", "m.json", "--trees", 1, "--generations", 2, status=1)
        self.assertIn("--like", refused.stderr)

    def test_a_term_must_win_by_its_slope(self):
        def best(slope):
            def draw(mother, _depth):
                return {"x": self.random.gauss(10 + slope * (mother["x"] - 10) if mother else 14, 1)}

            offer = ["--states", 1, "--observe", "x", "--given", "x=mother(x)", "--folds", 0, "--save", "m.json"]
            result = json.loads(self.call("select", self.table(full_trees(30, 4, draw)), *offer, "--json").stdout)
            self.assertEqual([one["parameters"] for one in result["candidates"]], [2, 2, 5, 5, 4, 4])
            return result["best"]["given"], result["best"].get("apart")

        self.assertEqual(best(0.5), (["mother(x)"], None))
        self.assertEqual(best(0), ([], ["has(mother(x))"]))
        drawn = rows(self.call("simulate", "--model", "m.json", "--trees", 200, "--generations", 2).stdout)
        for is_root, mean in ((True, 14), (False, 10)):
            values = [float(cell["x"]) for cell in drawn if (not cell["parent"]) == is_root]
            self.assertAlmostEqual(statistics.mean(values), mean, delta=0.5)

    def test_replicates_inherit_through_a_gap(self):
        def draw(mother, _depth):
            return {"x": self.random.gauss(2 + 0.8 * mother["x"], 0.6) if mother else self.random.gauss(10, 1)}

        table = self.table(
            [{**cell, "x": ""} if self.random.random() < 0.3 else cell for cell in full_trees(60, 5, draw)]
        )
        entry = {"column": "x", "family": "gaussian", "mean": [2], "sd": [0.6], "covariates": ["mother(x)"]}
        truth = model_with({**entry, "slopes": [[0.8]], "fallback": {"mean": [10], "sd": [1]}})
        check = ["check", table, "--model", self.write("truth.json", json.dumps(truth)), "--replicates", 99, "--json"]
        result = json.loads(self.call(*check).stdout)
        for one in result["correlations"]:
            self.assertAlmostEqual(one["expected"], 0.8 ** sum(one["distance"]), delta=0.03)
        given = ["--observe", "x", "--given", "x=mother(x)", "--restarts", 1]
        self.assertIn("can pass for hidden states", self.fit(table, "--states", 2, *given)[1])
        self.assertEqual(self.fit(table, "--states", 1, *given)[1], "")


class Films(DoubtfulCase):
    PHASES = ("g1:gamma:cut1", "g2:gamma:cut2")

    def phases(self):
        law = {"family": "gamma", "shape": [8], "unseen_birth": {"growth_rate": 0.02}}
        g1, g2 = {"column": "g1", "censored": "cut1", "scale": [2]}, {"column": "g2", "censored": "cut2", "scale": [3]}
        truth = self.write("truth.json", json.dumps(model_with({**g1, **law}, {**g2, **law})))
        return self.write("film.csv", self.call("simulate", "--model", truth, "--trees", 1000, "--film", 25).stdout)

    def test_a_later_phase_shows_that_a_roots_earlier_one_ended(self):
        film = self.phases()
        model, said = self.fit(film, "--states", 1, "--observe", *self.PHASES)
        self.assertNotIn("warning", said)
        self.assertEqual(model["version"], 3)
        for entry, mean in zip(model["emissions"], (16, 24), strict=True):
            self.assertAlmostEqual(entry["shape"][0] * entry["scale"][0], mean, delta=1)
            del entry["unseen_birth"]["phases"]
        old_score, said = self.score(film, model)
        self.assertGreater(old_score, model["fit"]["log_likelihood"] + 100, "it scores survivals for densities")
        self.assertIn("again with --roots unseen", said)
        again, _ = self.fit(film, "--start", "scored.json", "--roots", "unseen")
        self.assertAlmostEqual(again["fit"]["log_likelihood"], model["fit"]["log_likelihood"], places=3)

    def test_phases_out_of_order_are_not_linked(self):
        model, said = self.fit(self.phases(), "--states", 1, "--observe", *reversed(self.PHASES))
        self.assertIn("not phases in the order of a life", said)
        self.assertNotIn("phases", model["emissions"][0]["unseen_birth"])

    def test_an_inverted_flag_is_named(self):
        cells = full_trees(
            5, 4, lambda _, d: {"life": self.random.uniform(15, 25), "divided": int(d < 3), "cut": int(d == 3)}
        )
        table = self.table(cells)
        self.assertRegex(
            self.fit(table, "--states", 1, "--observe", "life:gamma:divided")[1],
            '"divided" marks 30 of the 30.*inverted',
        )
        self.assertNotIn("inverted", self.fit(table, "--states", 1, "--observe", "life:gamma:cut")[1])

    def test_runaway_growth_ends_in_an_error_that_names_the_state(self):
        life = {"column": "life", "family": "gamma", "censored": "cut", "unseen_birth": {"growth_rate": 0.03}}
        steady = self.write("steady.json", json.dumps(model_with({**life, "shape": [20], "scale": [1.2]})))
        film = self.write("film.csv", self.call("simulate", "--model", steady, "--trees", 30, "--film", 72).stdout)
        quick = model_with(
            {**life, "shape": [20, 7], "scale": [1.2, 0.09]}, initial=(1, 0), matrix=((0.99, 0.01), (0, 1))
        )
        for command in ("check", "report"):
            refused = self.call(command, film, "--model", self.write("quick.json", json.dumps(quick)), status=1)
            self.assertIn("the cells of state 1 multiply", refused.stderr)

    def test_an_infinite_draw_is_an_error(self):
        entry = {"column": "x", "family": "gamma", "covariates": ["mother(x)"], "shape": [10], "scale": [1]}
        model = self.write(
            "m.json", json.dumps(model_with({**entry, "slopes": [[1]], "fallback": {"shape": [8], "scale": [1]}}))
        )
        refused = self.call("simulate", "--model", model, "--trees", 1, "--generations", 6, status=1)
        self.assertIn("a value in state 0 is inf", refused.stderr)


class Labels(DoubtfulCase):
    def test_labels_for_one_state_alone_get_a_warning(self):
        cells = rows((self.folder / self.simulate()).read_text())

        def said(states):
            labelled = [
                {**c, "state": c["state"] if c["state"] in states and i % 3 == 0 else ""} for i, c in enumerate(cells)
            ]
            return self.fit(
                self.table(labelled), "--states", 2, "--observe", "size", "--known", "state", "--restarts", 2
            )[1]

        self.assertRegex(said("1"), "state 0 has 0 of the .* labels.*--known assumes")
        self.assertEqual(said("01"), "")


if __name__ == "__main__":
    main()
