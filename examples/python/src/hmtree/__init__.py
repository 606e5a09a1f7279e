"""Hidden Markov models on lineage trees whose sisters are coupled.

Each command of the tool is a function, and each of its flags a keyword. See help(hmtree.fit), and for the kinds of
data that they take, help(hmtree.read).
"""

import _hmtree
from hmtree._commands import FUNCTIONS, load, read
from hmtree._results import Check, Comparison, Fields, Model, Report, Result, Selection
from hmtree._watching import HmtreeWarning, Note

__version__ = _hmtree.version
__all__ = ["Check", "Comparison", "Fields", "HmtreeWarning", "Model", "Note", "Report", "Result", "Selection"]
__all__ += ["load", "read", *FUNCTIONS]

globals().update(FUNCTIONS)
