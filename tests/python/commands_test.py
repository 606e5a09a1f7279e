"""The functions give what the tool gives, in Python's terms."""

import copy
import gzip
import inspect
import io
import json
import pickle
import re

import numpy as np
import pandas as pd
from common import TWO_STATES, Case, noted, sized_cells

import hmtree


class SameAsTheTool(Case):
    def setUp(self):
        super().setUp()
        self.cells = sized_cells()
        self.file = self.saved(self.cells)
        self.model = hmtree.fit(self.cells, states=2, observe="size", seed=3, output=self.folder / "model.json")
        self.both = [self.file, "--model", self.folder / "model.json"]

    def test_every_command_and_flag_is_there(self):
        names = re.findall(r"^  (\w+)  +[A-Z]", self.tool("--help"), re.MULTILINE)
        self.assertGreater(len(names), 10)
        for name in names:
            flags = set(re.findall(r"^  (?:-\w,)?--([\w-]+)", self.tool(name, "--help"), re.MULTILINE)) - {"help"}
            keywords = set(inspect.signature(getattr(hmtree, name)).parameters)
            self.assertEqual({flag.replace("-", "_") for flag in flags} | {"quiet"}, keywords - {"data"}, name)
            self.assertNotRegex(getattr(hmtree, name).__doc__, r"--\w|`")

    def test_fit_and_score(self):
        by_tool = self.tool("fit", self.file, "--states", 2, "--observe", "size", "--seed", 3)
        self.assertEqual(self.model.json(), by_tool)
        self.assertEqual((self.folder / "model.json").read_text(), by_tool)
        self.assertEqual(self.model.log_likelihood, json.loads(by_tool)["fit"]["log_likelihood"])
        self.assertEqual(hmtree.score(self.cells, self.model), float(self.tool("score", *self.both)))

    def test_tables(self):
        for made, words in [
            (hmtree.decode(self.cells, self.model, samples=2, seed=4), ["decode", "--samples", 2, "--seed", 4]),
            (hmtree.score(self.cells, self.model, per_tree=True), ["score", "--per-tree"]),
        ]:
            text = self.tool(words[0], *self.both, *words[1:])
            by_tool = pd.read_csv(io.StringIO(text), dtype=str).astype(made.dtypes)
            pd.testing.assert_frame_equal(made, by_tool, check_exact=True)

    def test_analyses(self):
        described = [self.file, "--observe", "size"]
        few = {"replicates": 39, "seed": 2}
        words = ["--replicates", 39, "--seed", 2]
        for result, call in [
            (hmtree.check(self.cells, self.model, **few), ["check", *self.both, *words]),
            (hmtree.intervals(self.cells, self.model, **few), ["intervals", *self.both, *words]),
            (
                hmtree.coupling(self.cells, states=2, observe="size", **few),
                ["coupling", *described, "--states=2", *words],
            ),
            (hmtree.select(self.cells, states=range(1, 3), observe="size"), ["select", *described, "--states=1..2"]),
        ]:
            with self.subTest(call[0]):
                self.assertEqual(result.json(), self.tool(*call, "--json"))
                self.assertEqual(pickle.loads(pickle.dumps(result)).text(), result.text())
                self.assertFalse(result.table().empty)

    def test_a_comparison(self):
        cells = self.cells.assign(arm=["control"] * 225 + ["drug"] * 225)
        cells.loc[cells.arm == "drug", "size"] += 5
        options = {"states": 1, "observe": "size", "group": "arm", "replicates": 39}
        result = hmtree.compare(cells, **options)
        flags = [f"--{name}={value}" for name, value in options.items()]
        self.assertEqual(result.json(), self.tool("compare", self.saved(cells), *flags, "--json"))
        means = cells.groupby("arm")["size"].mean()
        self.assertAlmostEqual(result.effects.value[0], means.drug - means.control, places=4)
        self.assertEqual([group.name for group in result.model.groups], ["control", "drug"])
        self.assertIn("drug</text>", result._repr_html_())

    def test_report(self):
        report = hmtree.report(self.cells, self.model, title="A & B", replicates=19)
        self.assertEqual(report.html, self.tool("report", *self.both, "--title", "A & B", "--replicates", 19))
        self.assertRegex(report._repr_html_(), r'(?s)^<iframe [^<]*srcdoc="[^"]*&lt;svg')

    def test_outputs(self):
        trees = self.tool("decode", *self.both, "--format", "nhx")
        self.assertEqual(hmtree.decode(self.cells, self.model, format="nhx"), trees)
        decoded = hmtree.decode(self.cells, self.model, output=self.folder / "states.nhx", entropy=True)
        self.assertEqual((self.folder / "states.nhx").read_text(), trees)
        self.assertGreater(decoded.attrs["entropy"], 0)

        check = hmtree.check(self.cells, self.model, replicates=19, json=True, output=self.folder / "check.json")
        self.assertEqual(json.loads((self.folder / "check.json").read_text())["p_value"], check.p_value)
        self.assertEqual(json.loads(str(check))["p_value"], check.p_value)

        chosen = hmtree.select(self.cells, states=2, observe="size", folds=0, save=self.folder / "best.json")
        self.assertEqual(hmtree.load(self.folder / "best.json"), chosen.model)
        self.assertEqual((chosen.best.states, len(chosen.candidates)), (2, 2))
        self.assertIn("hmtree.check()", repr(chosen))

    def test_every_format_is_read(self):
        (self.folder / "cells.csv.gz").write_bytes(gzip.compress(self.file.read_bytes()))
        pd.testing.assert_frame_equal(hmtree.read(self.folder / "cells.csv.gz"), hmtree.read(self.file))
        (self.folder / "film.xml").write_text(
            """<TrackMate><Model><AllSpots><SpotsInFrame><Spot ID="1" FRAME="0"/><Spot ID="2" FRAME="1"/></SpotsInFrame>
            </AllSpots><AllTracks><Track TRACK_ID="0"><Edge SPOT_SOURCE_ID="1" SPOT_TARGET_ID="2"/></Track></AllTracks>
            </Model></TrackMate>"""
        )
        self.assertEqual(list(hmtree.read(self.folder / "film.xml").lifetime), [2])


class Models(Case):
    def test_fields_are_arrays_and_survive_saving_and_pickling(self):
        model = hmtree.fit(sized_cells(), states=2, observe="size")
        fields = json.loads(model.json())
        np.testing.assert_array_equal(model.initial, fields["initial"])
        np.testing.assert_array_equal(model.emissions[0].mean, fields["emissions"][0]["mean"])
        self.assertEqual((model.states, model.transition.tensor.shape, model.stop), (2, (2, 2, 2), "converged"))
        with self.assertRaises(ValueError):
            model.initial[0] = 1
        with self.assertRaisesRegex(AttributeError, "no 'means'.*emissions"):
            _ = model.means
        model.save(self.folder / "model.json")
        for again in (hmtree.load(self.folder / "model.json"), pickle.loads(pickle.dumps(model)), copy.copy(model)):
            self.assertEqual(again, model)
        self.assertIn("size (gaussian)", repr(model))
        self.assertIsNone(hmtree.load(TWO_STATES).log_likelihood)

    def test_every_kind_of_model_shows_itself(self):
        files = sorted(TWO_STATES.parents[1].glob("tests/fixtures/models/*.json"))
        self.assertGreater(len(files), 15)
        for file in files:
            with self.subTest(file.name):
                model = hmtree.load(file)
                self.assertIn("<svg", model._repr_html_())
                np.testing.assert_allclose(model.initial.sum(axis=-1), 1)

    def test_repeated_options_take_a_text_a_list_or_a_dict(self):
        cells = sized_cells()
        forms = [
            {"observe": "size:gaussian", "given": "size=mother(size),generation"},
            {"observe": ["size"], "given": {"size": ["mother(size)", "generation"]}},
            {"observe": {"size": "gaussian"}, "given": ("size=mother(size),generation",)},
        ]
        models = [hmtree.fit(cells, states=np.int64(1), **form) for form in forms]
        self.assertEqual(models[0].emissions[0].covariates, ["mother(size)", "generation"])
        self.assertEqual(len(set(models)), 1)
        again = hmtree.fit(cells, start=models[0], freeze=["emission", "initial"], tolerance=1e-9)
        self.assertEqual(again.emissions, models[0].emissions)


class Messages(Case):
    def test_errors_are_in_pythons_words(self):
        cells = sized_cells(2)
        good = {"states": 2, "observe": "size"}
        for kind, words, keywords in [
            (ValueError, "states= or start= is required", {"observe": "size"}),
            (ValueError, 'states=: "0" is not a whole number', good | {"states": 0}),
            (ValueError, 'types= needs siblings="mixture"', good | {"types": 2}),
            (ValueError, 'no column "area"; the columns are "size"', good | {"observe": "area"}),
            (TypeError, "'sead'; try seed=", good | {"sead": 1}),
            (TypeError, "seed= takes int, not True", good | {"seed": True}),
            (FileNotFoundError, "nowhere", {"start": self.folder / "nowhere.json"}),
            (FileNotFoundError, "nowhere", good | {"output": self.folder / "nowhere/model.json"}),
        ]:
            with self.subTest(words), self.assertRaisesRegex(kind, re.escape(words)):
                hmtree.fit(cells, **keywords)
        self.assertRaises(FileNotFoundError, hmtree.read, self.folder / "nowhere.csv")
        self.assertRaisesRegex(TypeError, "from a int", hmtree.read, 3)
        self.assertRaises(ValueError, hmtree.load, self.saved(cells))

    def test_an_input_is_not_overwritten(self):
        file = self.saved(sized_cells(2))
        before = file.read_bytes()
        self.assertRaisesRegex(ValueError, "output=.*would replace", hmtree.decode, file, TWO_STATES, output=file)
        self.assertEqual(file.read_bytes(), before)

    def test_notes_are_warnings_at_the_callers_line(self):
        orphan = pd.DataFrame({"id": [1, 2], "parent": [7, 1]})
        self.assertRaisesRegex(ValueError, "DataFrame, row 0: .*outside_parents=True", hmtree.read, orphan)
        _, (note,) = noted(hmtree.read, orphan, outside_parents=True)
        self.assertIs(note.category, hmtree.Note)
        self.assertIn('names parent "7"', str(note.message))
        self.assertTrue(note.filename.endswith("common.py"))

        _, caught = noted(hmtree.fit, sized_cells(), states=3, observe="size", iterations=2)
        self.assertIn(hmtree.HmtreeWarning, [one.category for one in caught if "iterations=" in str(one.message)])
