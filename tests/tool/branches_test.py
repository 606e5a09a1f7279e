"""Reconstructed trees: a Newick file and a table of types."""

import json
import math
import re

from harness import ROOT, ToolCase, main, rows

TYPES = ["--known", "type", "--branch-lengths", "branch_length"]
TREE = "(((a:1,b:1):1,(c:1,d:1):1):1,((e:1,f:1):1,(g:1,h:1,i:1):1):1);"
LEAVES = "id,type\na,stem\nb,stem\nc,stem\nd,<gut>\ne,<gut>\nf,<gut>\ng,<gut>|skin\nh,skin\ni,?\n"


class Branches(ToolCase):
    def files(self, tree=TREE, leaves=LEAVES):
        return self.write("tree.nwk", tree), self.write("leaves.csv", leaves)

    def fit(self, *options, tree=TREE):
        done = self.call("fit", *self.files(tree), *TYPES, *options)
        self.write("model.json", done.stdout)
        return json.loads(done.stdout), done.stderr

    def test_types_are_named_in_every_output(self):
        model, summary = self.fit("--rates", "equal", "--root-law", "equal")
        self.assertEqual((model["version"], model["state_names"]), (3, ["<gut>", "skin", "stem"]))
        self.assertEqual((model["transition"], model["fit"]["free_parameters"]), ({"kind": "faithful"}, 1))
        self.assertRegex(summary, r"Expected changes.*\n.*<gut> +skin +stem")
        applied = (*self.files(), "--model", "model.json")
        self.assertAlmostEqual(float(self.call("score", *applied).stdout), model["fit"]["log_likelihood"], 9)
        cells = {cell["id"]: cell for cell in rows(self.call("decode", *applied).stdout)}
        self.assertEqual((cells["a"]["state_name"], float(cells["g"]["p2"])), ("stem", 0))
        self.assertTrue(all(0 < float(cells["i"][f"p{state}"]) < 1 for state in range(3)))
        self.assertIn("stem to skin", self.call("intervals", *applied, "--replicates", 39).stdout)
        self.assertIn("type = stem", self.call("check", *applied).stdout)
        self.call("report", *applied, "-o", "report.html")
        page = (self.folder / "report.html").read_text()
        self.assertTrue("&lt;gut&gt;" in page and "<gut>" not in page and "state 0" not in page)
        self.assertRegex(page, r"The root: \S+ \d\d%, ")

    def test_the_rate_of_a_star_has_its_closed_form(self):
        tree = "(" + ",".join(f"c{i}:0.5" for i in range(2000)) + ")r;"
        leaves = "id,type\nr,A\n" + "".join(f"c{i},{'B' if i < 400 else 'A'}\n" for i in range(2000))
        done = self.call("fit", *self.files(tree, leaves), *TYPES, "--rates", "equal")
        self.assertIn("just 1 root;", done.stderr)
        model = json.loads(done.stdout)
        self.assertAlmostEqual(model["branches"]["rates"][0][1], -math.log(1 - 2 * 0.2), 4)

    def test_a_rate_that_the_tree_cannot_bound_has_no_bound(self):
        """Every pair of sisters differs, which no finite rate explains as well as an infinite one."""
        tree = "(" + ",".join(f"(a{i}:1,b{i}:1):1" for i in range(30)) + ");"
        files = self.files(tree, "id,type\n" + "".join(f"a{i},A\nb{i},B\n" for i in range(30)))
        self.assertIn("little trace", self.call("fit", *files, *TYPES, "--root-law", "equal", "-o", "m.json").stderr)
        found = json.loads(self.call("intervals", *files, "--model", "m.json", "--replicates", 39, "--json").stdout)
        self.assertEqual([row["high"] for row in found["intervals"] if "rate" in row["name"]], [None, None])

    def test_a_start_keeps_its_zeros_and_can_be_tied_anew(self):
        model, _ = self.fit()
        model["branches"]["rates"] = [[-1, 1, 0], [2, -3, 1], [1, 1, -2]]
        self.write("start.json", json.dumps(model))
        done = self.call("fit", *self.files(), "--start", "start.json", "--rates", "symmetric")
        rates = json.loads(done.stdout)["branches"]["rates"]
        self.assertEqual((rates[0][2], rates[0][1]), (0, rates[1][0]))

    def test_select_compares_the_ties(self):
        found = json.loads(self.call("select", *self.files(), *TYPES, "--root-law", "equal", "--json").stdout)
        counts = {row["rates"]: row["parameters"] for row in found["candidates"]}
        self.assertEqual((counts, found["best"]["rates"]), ({"equal": 1, "symmetric": 3, "all": 6}, "equal"))

    def test_lengths_follow_their_nodes_into_folds(self):
        """Each tree is the same, so a fit to some scores the others as the fit to all does."""
        cells = "".join(
            f"r{t},,,A\n" + "".join(f"c{t}_{i},r{t},{0.1 * (i + 1)},{'AAABAB'[i]}\n" for i in range(6))
            for t in range(4)
        )
        self.write("cells.csv", "id,parent,branch_length,type\n" + cells)
        found = json.loads(self.call("select", "cells.csv", *TYPES, "--rates", "equal", "--json").stdout)
        self.assertAlmostEqual(found["candidates"][0]["held_out"], found["candidates"][0]["log_likelihood"], 3)

    def test_misleading_fits_say_so(self):
        self.assertIn("lengths are ignored", self.call("fit", *self.files(), "--known", "type").stderr)
        self.assertIn("polytomies", self.fit("--siblings", "independent")[1])
        self.assertNotIn("polytomies", self.fit()[1])

    def test_bad_lengths_name_the_node(self):
        for tree, message in (
            (TREE.replace("b:1", "b:-1"), '"b".*length -1'),
            (TREE.replace("b:1", "b"), '"b".*no length'),
            (TREE.replace("c:1,d:1", "c:0,d:0"), '"c" has length 0.*give such branches a small length'),
        ):
            self.assertRegex(self.call("fit", *self.files(tree), *TYPES, status=1).stderr, message)

    def test_the_manual_takes_a_tree_to_a_report(self):
        self.files()
        script = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/branches.md").read_text(), re.DOTALL)[0]
        for line in script.splitlines():
            self.call(*line.split()[1:])
        self.assertIn("The root law itself makes the root", (self.folder / "report.html").read_text())


if __name__ == "__main__":
    main()
