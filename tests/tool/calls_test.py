"""Exit statuses, errors, output files and interruption."""

import json
import os
import signal
import subprocess

from harness import TOOL, TWO_STATES, ToolCase, main, rows


class Calls(ToolCase):
    def test_a_wrong_call_is_status_2(self):
        fit = ["fit", "cells.csv"]
        for arguments in (
            [],
            ["unknown"],
            [*fit, "--observe", "x"],
            [*fit, "--states", 2],
            [*fit, "--states", 0, "--observe", "x"],
            [*fit, "--states", 2, "--observe", "x:cauchy"],
            [*fit, "--states", 2, "--observe", "x", "--siblings", "twins"],
            [*fit, "--start", "m.json", "--states", 2],
            [*fit, "--start", "m.json", "--tolerance", "nan"],
            [*fit, "--start", "m.json", "--seed", 2**64],
            [*fit, "--start", "m.json", "--iterations", "0x10"],
            [*fit, "--start", "m.json", "--group", ""],
            [*fit, "--start", "m.json", "-o", ""],
            ["score", "cells.csv"],
        ):
            with self.subTest(arguments):
                self.assertEqual(self.call(*arguments, status=2).stdout, "")
        self.assertIn("Examples:", self.call("fit", "--help").stdout)
        self.assertRegex(self.call("scor", status=2).stderr, '"scor" is not a command.* score,')

    def test_an_absent_file_is_status_1_and_an_absent_argument_status_2(self):
        self.assertIn("absent.csv", self.call("score", "absent.csv", "--model", TWO_STATES, status=1).stderr)
        self.assertIn("absent.json", self.call("score", self.simulate(), "--model", "absent.json", status=1).stderr)
        self.assertIn("required", self.call("score", status=2).stderr)

    def test_leading_zeros_leave_a_number_decimal(self):
        def simulated(trees, seed):
            return self.call("simulate", "--model", TWO_STATES, "--trees", trees, "--generations", 1, "--seed", seed)

        self.assertEqual(len(rows(simulated("010", "09").stdout)), 10)
        self.assertEqual(simulated(1, "010").stdout, simulated(1, 10).stdout)
        self.assertNotEqual(simulated(1, 2**64 - 1).stdout, simulated(1, 2**64 - 2).stdout)

    def test_a_result_never_replaces_an_input_or_another_result(self):
        cells, model = self.simulate(), self.write("m.json", TWO_STATES.read_text())
        (self.folder / "link.csv").symlink_to(cells)
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        select = ["select", cells, "--states", 1, "--observe", "size"]
        for arguments in (
            ["decode", cells, "--model", model, "-o", f"./{cells}"],
            ["decode", cells, "--model", model, "-o", "link.csv"],
            ["decode", cells, "--model", model, "-o", model],
            ["convert", "tree.nwk", cells, "-o", cells],
            [*select, "--save", cells],
            [*select, "--save", "new.json", "-o", "./new.json"],
        ):
            with self.subTest(arguments):
                self.assertIn("would replace", self.call(*arguments, status=2).stderr)
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, before)
        self.call(*select, "--save", os.devnull, "-o", os.devnull)
        self.call("fit", cells, "--start", model, "-o", model)
        self.assertIn("fit", json.loads((self.folder / model).read_text()))

    def test_bad_data_is_status_1_and_names_the_cell(self):
        def message(text, *spec):
            return self.call("fit", self.write("bad.csv", text), "--states", 2, "--observe", *spec, status=1).stderr

        self.assertIn('bad.csv:3: cell "b", column "x"', message("id,parent,x\na,,1\nb,a,-2\n", "x:gamma"))
        star = "id,parent,x\nr,,1\n" + "".join(f"c{i},r,{i}\n" for i in range(32))
        self.assertRegex(
            message(star, "x", "--siblings", "symmetric"), 'cell "r" has 32 children.*mixture or independent'
        )
        mismatch = self.call(
            "score", self.write("star.csv", star.replace("x", "size")), "--model", TWO_STATES, status=1
        )
        self.assertIn('cell "r": it has 32 children', mismatch.stderr)

    def test_a_failed_command_leaves_the_old_output(self):
        self.write("out.csv", "old")
        self.call("decode", self.write("bad.csv", "id,parent\na,\n"), "--model", TWO_STATES, "-o", "out.csv", status=1)
        self.assertEqual((self.folder / "out.csv").read_text(), "old")

    def test_a_missing_folder_is_found_before_any_work(self):
        done = self.call("convert", "absent.csv", "-o", "no/such/folder.csv", status=1)
        self.assertIn("folder.csv: cannot write", done.stderr)

    def test_ctrl_c_saves_the_best_model_so_far(self):
        forever = ["--tolerance", "0", "--iterations", "2000000000"]
        command = [TOOL, "fit", self.simulate(), "--start", TWO_STATES, *forever, "-o", "m.json"]
        terminal, their_end = os.openpty()
        with subprocess.Popen(command, cwd=self.folder, stderr=their_end) as process:
            os.close(their_end)
            self.assertIn(b"start 1 of 1", self.read_until(terminal, b"log-likelihood"))
            process.send_signal(signal.SIGINT)
            self.read_until(terminal, b"saved the best model so far")
        os.close(terminal)
        self.assertEqual(json.loads((self.folder / "m.json").read_text())["fit"]["stop"], "interrupted")

    @staticmethod
    def read_until(terminal, wanted):
        seen = b""
        while wanted not in seen:
            seen += os.read(terminal, 4096)
        return seen


if __name__ == "__main__":
    main()
