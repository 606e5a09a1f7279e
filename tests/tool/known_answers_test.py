"""Runs every case in fixtures/known_answers: a folder of data.csv, model.json and expected.json.

The data are invented, and the answers come from a separate log-domain program that was checked against enumeration.
To add a case, add its folder. To add a kind of answer, add a method `check_KEY` for its key in expected.json.
"""

import json

from harness import FIXTURES, ToolCase, main, rows


class KnownAnswers(ToolCase):
    def test_every_case(self):
        cases = sorted((FIXTURES / "known_answers").iterdir())
        self.assertTrue(cases)
        for case in cases:
            self.data, self.model = case / "data.csv", case / "model.json"
            expected = json.loads((case / "expected.json").read_text())
            self.tolerance = expected.pop("tolerance", 1e-7)
            for key, answer in expected.items():
                with self.subTest(case.name, key=key):
                    getattr(self, f"check_{key}")(answer)

    def agree(self, found, answer, tolerance, place=""):
        """Compares nested values. What is found may have more fields than the answer."""
        if isinstance(answer, dict):
            for key in answer:
                self.agree(found[key], answer[key], tolerance, f"{place}.{key}")
        elif isinstance(answer, list):
            for i, pair in enumerate(zip(found, answer, strict=True)):
                self.agree(*pair, tolerance, f"{place}[{i}]")
        elif isinstance(answer, str):
            self.assertEqual(found, answer, place)
        else:
            self.assertAlmostEqual(float(found), answer, delta=tolerance * max(1, abs(answer)), msg=place)

    def apply(self, command, status=0):
        return self.call(command, self.data, "--model", self.model, status=status).stdout

    def fit(self, *options):
        return json.loads(self.call("fit", self.data, *options).stdout)

    def check_log_likelihood(self, answer):
        self.agree(self.apply("score").strip(), answer, 1e-9)
        if answer == "-inf":
            self.apply("decode", status=1)

    def check_posterior(self, answer):
        self.check_columns({f"p{state}": list(column) for state, column in enumerate(zip(*answer, strict=True))})

    def check_viterbi(self, answer):
        self.check_columns({"state": answer})

    def check_columns(self, answer):
        cells = rows(self.apply("decode"))
        self.agree({name: [cell[name] for cell in cells] for name in answer}, answer, self.tolerance)

    def check_after(self, models):
        for updates, model in models.items():
            found = self.fit("--start", self.model, "--iterations", updates, "--tolerance", 0)
            self.agree(found, model, self.tolerance, f"after {updates}")

    def check_fit(self, answer):
        self.assertGreater(self.fit(*answer["options"])["fit"]["log_likelihood"], answer["at_least"] - 1e-3)


if __name__ == "__main__":
    main()
