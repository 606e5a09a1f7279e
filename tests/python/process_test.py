"""Long calls beside the rest of a program. A call that did not stop would end a test by its generous timeout."""

import functools
import multiprocessing
import os
import pty
import signal
import subprocess
import sys
import threading

from common import COMMAND, TWO_STATES, Case, sized_cells

import hmtree

TIMEOUT = 60
ENDLESS = {"states": 2, "observe": "size", "tolerance": 0, "iterations": 2_000_000_000, "threads": 2}
INTERRUPTED = f"""
import signal, hmtree
cells = hmtree.simulate({str(TWO_STATES)!r}, trees=30, generations=4)
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    hmtree.fit(cells, **{ENDLESS})
except KeyboardInterrupt:
    print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    print(hmtree.fit(cells, states=2, observe="size").stop)
"""
PIPED = """
import pathlib, sys, threading, hmtree
threading.Timer(0.3, pathlib.Path(sys.argv[1]).write_text, [sys.argv[2]]).start()
print(len(hmtree.read(sys.argv[1])))
"""


class Processes(Case):
    def interrupted(self, *words):
        """Presses Ctrl-C once a terminal shows progress. Returns the standard output."""
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        default = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=terminal, text=True, preexec_fn=default) as child:
            os.close(terminal)
            watchdog = threading.Timer(TIMEOUT, child.kill)
            watchdog.start()
            self.addCleanup(watchdog.cancel)
            shown = b""
            while shown.count(b"log-likelihood") < 2:
                shown += os.read(screen, 1000)
            child.send_signal(signal.SIGINT)
            output, _ = child.communicate()
        self.assertEqual(child.returncode, 0)
        return output

    def test_ctrl_c_stops_a_call_and_leaves_the_interpreter_as_it_was(self):
        self.assertEqual(self.interrupted(sys.executable, "-c", INTERRUPTED), "True\nconverged\n")

    def test_ctrl_c_makes_the_command_save_its_model(self):
        flags = [f"--{name}={value}" for name, value in ENDLESS.items()]
        self.assertIn('"hmtree-model"', self.interrupted(COMMAND, "fit", self.saved(sized_cells()), *flags))

    def test_other_threads_run_during_a_call(self):
        """The call reads a pipe, which only another thread of this interpreter can fill."""
        pipe, text = self.folder / "pipe", self.saved(sized_cells()).read_text()
        os.mkfifo(pipe)
        self.assertEqual(subprocess.check_output([sys.executable, "-c", PIPED, pipe, text], timeout=TIMEOUT), b"450\n")

    def test_multiprocessing(self):
        cells = sized_cells()
        fit = functools.partial(hmtree.fit, states=2, observe="size", threads=2)
        expected = fit(cells)  # Its threads are not there after a fork.
        for method in ("fork", "spawn"):
            with self.subTest(method), multiprocessing.get_context(method).Pool(2) as pool:
                self.assertEqual(pool.map_async(fit, [cells, cells]).get(TIMEOUT), [expected, expected])
