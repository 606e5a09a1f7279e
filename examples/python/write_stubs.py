"""Writes src/hmtree/__init__.pyi from the declarations in the installed package: write_stubs.py [--print]"""

import sys
from pathlib import Path

from hmtree._options import COMMANDS, Command

STUBS = Path(__file__).parent / "src/hmtree/__init__.pyi"
HEAD = """\
# Written by write_stubs.py from the library's declarations of its options. Do not edit.
# mypy: disable-error-code="overload-overlap"
# fmt: off
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, overload

from pandas import DataFrame

from hmtree._commands import load as load
from hmtree._commands import read as read
from hmtree._files import FilePath
from hmtree._results import Check as Check
from hmtree._results import Comparison as Comparison
from hmtree._results import Fields as Fields
from hmtree._results import Model as Model
from hmtree._results import Report as Report
from hmtree._results import Result as Result
from hmtree._results import Selection as Selection
from hmtree._sources import Data
from hmtree._watching import HmtreeWarning as HmtreeWarning
from hmtree._watching import Note as Note

__version__: str
ModelLike: TypeAlias = Model | FilePath
Texts: TypeAlias = str | Iterable[str] | Mapping[Any, Any]
"""
# The keywords that change the type of a result: that type, and the parameters with and without it.
SWITCHES = {
    "per_tree": ("DataFrame", ["per_tree: Literal[True]"], ["per_tree: Literal[False] = False"]),
    "format": ("str", ['format: Literal["newick", "nhx"]', "output: None = None"], []),
}


def definition(command: Command, returns: str, replaced: list[str]) -> str:
    own = {text.split(":")[0]: text for text in replaced}
    parameters: list[str] = []
    for name, parameter in command.signature().parameters.items():
        text = f"{name}: {command.options[name].annotation()}"
        if parameter.kind is parameter.KEYWORD_ONLY:
            parameters += [] if "*" in parameters else ["*"]
            text += " | None = None" if parameter.default is None else f" = {parameter.default!r}"
        parameters.append(own.get(name, text))
    lines = ["   "]
    for text in parameters:
        if len(lines[-1]) + len(text) > 118:
            lines.append("   ")
        lines[-1] += f" {text},"
    return "\n".join([f"def {command.name}(", *lines, f") -> {returns}:", f'    """{command.purpose}."""\n'])


def definitions(command: Command) -> str:
    for name in SWITCHES.keys() & command.options.keys():
        returns, chosen, usual = SWITCHES[name]
        if command.returns in ("float", "DataFrame"):
            special = definition(command, returns, chosen)
            return f"@overload\n{special}@overload\n{definition(command, command.returns, usual)}"
    return definition(command, command.returns, [])


if __name__ == "__main__":
    stubs = "\n".join([HEAD, *map(definitions, COMMANDS)])
    print(stubs, end="") if "--print" in sys.argv else STUBS.write_text(stubs)
