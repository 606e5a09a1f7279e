"""Real lineages, which are in the shared folder."""

import json
import statistics

from harness import SHARED, ToolCase, main, rows


class RealData(ToolCase):
    LINEAGES = SHARED / "data/lineages"

    def test_default_fits_match_the_best_known(self):
        paths = sorted((SHARED / "data/best-known").glob("*.json"))
        self.assertTrue(paths)
        for path in paths:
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

    def test_one_state_with_a_term_is_least_squares(self):
        data = self.LINEAGES / "tcell_area.csv"
        cells = [cell for cell in rows(data.read_text()) if cell["area"]]
        areas = {cell["id"]: float(cell["area"]) for cell in cells}
        pairs = [(areas[cell["parent"]], areas[cell["id"]]) for cell in cells if cell["parent"] in areas]
        slope, intercept = statistics.linear_regression(*zip(*pairs, strict=True))
        done = self.call("fit", data, "--states", 1, "--observe", "area", "--given", "area=mother(area)")
        entry = json.loads(done.stdout)["emissions"][0]
        self.assertAlmostEqual(entry["slopes"][0][0], slope, places=6)
        self.assertAlmostEqual(entry["mean"][0], intercept, places=4)

    def test_t_cell_areas_fail_the_check_without_terms_and_every_seed_gains_from_them(self):
        data = self.LINEAGES / "tcell_area.csv"
        fit = ["fit", data, "--states", 4, "--siblings", "independent", "--observe", "area"]
        self.call(*fit, "-o", "plain.json")
        self.assertFalse(json.loads(self.call("check", data, "--model", "plain.json", "--json").stdout)["consistent"])
        plain = float(self.call("score", data, "--model", "plain.json").stdout)
        for seed in range(3):  # the likelihood has several peaks of nearly one height
            done = self.call(*fit, "--given", "area=generation,generation^2,mother(area)", "--seed", seed)
            self.assertGreater(json.loads(done.stdout)["fit"]["log_likelihood"], plain + 140)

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
    main()
