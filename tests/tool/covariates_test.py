"""Terms in the tool."""

import json
import math

from harness import FIXTURES, ToolCase, main, rows


class Covariates(ToolCase):
    MODEL = FIXTURES / "models/v2_covariates.json"

    def test_select_compares_models_with_and_without_each_offer(self):
        cells = self.simulate(self.MODEL, trees=60)
        offers = ["--given", "size=mother(size)", "--given", "size=generation^2"]
        quick = ["--states", 2, "--siblings", "independent", "--folds", 0, "--restarts", 8, "--save", "best.json"]
        result = json.loads(self.call("select", cells, "--observe", "size", *offers, *quick, "--json").stdout)
        self.assertEqual(
            [one["given"] for one in result["candidates"]],
            [[], ["mother(size)"], ["generation^2"], ["mother(size)", "generation^2"], [], ["generation^2"]],
        )
        self.assertEqual(result["best"]["given"], ["mother(size)"])
        self.assertIn("slope on mother(size)", self.call("describe", "--model", "best.json").stdout)

    def test_select_offers_terms_beside_a_column_of_text(self):
        table = "id,parent,x,kind\n" + "".join(f"{i},{i // 2 or ''},{i * i % 7},{'uv'[i % 2]}\n" for i in range(1, 16))
        call = ["select", self.write("c.csv", table), "--states", 1, "--folds", 0, "--json", "--observe", "x"]
        alone = json.loads(self.call(*call, "--given", "x=mother(x)").stdout)["candidates"]
        call += ["--observe", "kind:categorical"]
        beside = json.loads(self.call(*call, "--given", "x=mother(x)").stdout)["candidates"]
        gain = beside[0]["log_likelihood"] - alone[0]["log_likelihood"]
        self.assertAlmostEqual(gain, 7 * math.log(7 / 15) + 8 * math.log(8 / 15))
        self.assertEqual([one["given"] for one in beside], [one["given"] for one in alone])
        self.assertIn('"kind" is observed', self.call(*call, "--given", "x=mother(kind)", status=1).stderr)

    def test_shared_slopes_and_a_missing_fallback_reach_the_model_file(self):
        cells = self.simulate(self.MODEL)
        given = ["--observe", "size", "--given", "size=mother(size)", "--shared-slopes", "--restarts", 2]
        model = json.loads(self.call("fit", cells, "--states", 2, *given).stdout)
        self.assertEqual(*model["emissions"][0]["slopes"])
        self.assertTrue(0.25 < model["emissions"][0]["slopes"][0][0] < 0.5, "between the states' true slopes")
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
            (["x=log(kind)"], r'term "log\(kind=blue\)".*cell "a".*positive'),
            (["y=log(mother(x))"], r'term "log\(mother\(x\)\)".*cell "c".*-2'),
            (["x=x^2"], r'term "x\^2" gives "x" itself'),
            (["x=y", "--given", "y=x"], 'term ".".*depends on itself'),
        ):
            with self.subTest(terms):
                self.assertRegex(self.call(*fit, *terms, status=1).stderr, message)
        self.assertIn("those are x, y", self.call(*fit, "z=x", status=2).stderr)
        self.assertIn('for the term "y^2^2"', self.call(*fit, "x=y,y^2,generation,y^2^2").stderr)


if __name__ == "__main__":
    main()
