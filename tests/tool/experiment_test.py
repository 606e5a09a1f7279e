"""Reads the files of a whole experiment."""

import json

from harness import ToolCase, main, rows


class Experiment(ToolCase):
    def test_a_file_or_its_condition_is_a_group(self):
        film = (self.folder / self.simulate(trees=10, generations=3)).read_text()
        files = [self.write(f"well{well}.csv", film) for well in (1, 2, 3)]
        files.append(self.write("plan.csv", "file,dose\nwell1.csv,1\nwell2.csv,1.0\nwell3.csv,10\n"))
        self.assertEqual(len(rows(self.call("convert", *files).stdout)), 3 * len(rows(film)))
        for column, names in (("file", files[:3]), ("dose", ["1", "10"])):
            model = json.loads(self.call("fit", *files, "--states", 1, "--observe", "size", "--group", column).stdout)
            self.assertEqual([group["name"] for group in model["groups"]], names)

    def test_detections_can_be_kept_as_rows(self):
        spots = self.write("spots.csv", "id,parent,frame\na,,0\nb,a,1\nc,b,2\nd,c,3\ne,c,3\n")
        chained = self.call("convert", spots)
        self.assertEqual([cell["lifetime"] for cell in rows(chained.stdout)], ["3", "1", "1"])
        self.assertIn("--rows-are-cells", chained.stderr)
        self.assertEqual(len(rows(self.call("convert", spots, "--rows-are-cells").stdout)), 5)


if __name__ == "__main__":
    main()
