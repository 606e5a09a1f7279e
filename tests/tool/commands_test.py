"""What the commands compute from plain lineages."""

import json
import statistics

from harness import FIXTURES, TWO_STATES, ToolCase, main, rows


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
        self.assertNotEqual([row["best0"] for row in decoded], [row["best1"] for row in decoded])
        self.assertNotEqual([row["sample0"] for row in decoded], [row["sample1"] for row in decoded])
        self.assertGreater(statistics.mean(float(row["p" + row["sample1"]]) for row in decoded), 0.9)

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

    def test_a_chain_of_a_million_is_decoded_as_a_table_and_as_newick(self):
        cells = self.write("chain.csv", "id,parent,size\n" + "".join(f"{i + 1},{i},10\n" for i in range(1_000_000)))
        self.assertEqual(self.call("decode", cells, "--model", TWO_STATES).stdout.count("\n"), 1_000_001)
        self.call("convert", cells, "-o", "chain.nwk")
        newick = self.call("decode", "chain.nwk", "--model", TWO_STATES, "--format", "newick").stdout
        self.assertEqual(newick.count("state=0"), 1_000_000)


if __name__ == "__main__":
    main()
