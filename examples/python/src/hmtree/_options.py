"""The library's declarations, and Python's values as the texts that they parse."""

from __future__ import annotations

import inspect
import os
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import _hmtree

_PYTHON_HELP = {
    "data": "A path, a DataFrame, a graph, tracks, or a list of them: see hmtree.read",
    "output": "Also write the result to this file, as the tool does",
    "json": "Make JSON, not a table, of output= and of print(result)",
    "quiet": "Show no progress",
}


def word(value: object) -> str:
    """One value as a table or a command line has it."""
    if isinstance(value, bool | np.bool_) or (isinstance(value, float | np.floating) and float(value).is_integer()):
        return str(int(value))
    return os.fsdecode(value) if isinstance(value, bytes | os.PathLike) else str(value)


def _each(value: object) -> list[object]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]


def _joined(value: object, separator: str = ",") -> str:
    return separator.join(map(word, _each(value)))


@dataclass(frozen=True)
class Option:
    name: str
    kind: str
    help: str
    value_name: str
    choices: str
    default: str
    is_required: bool

    def texts(self, value: object) -> list[bytes]:
        if isinstance(value, bool | np.bool_) and self.kind != "flag":
            raise TypeError(f"{self.name}= takes {self.annotation()}, not {value}")
        if isinstance(value, Mapping):
            texts = [text for key, own in value.items() for text in self._entries(_joined(key), own)]
        else:
            texts = [_joined(one) for one in _each(value)] if self.kind == "list" else [_joined(value)]
        return [text.encode(errors="surrogateescape") for text in (texts if self.kind == "list" else [_joined(texts)])]

    def _entries(self, key: str, value: object) -> list[str]:
        """An entry of a dict, by the form that the help shows: COLUMN=TERM,... or COLUMN:KIND, or else with colons."""
        sign = "=" if "=" in self.value_name else ":"
        if value is None:
            return [key]
        if sign == ":" and ":" in self.value_name:
            return [key + sign + word(one) for one in _each(value)]
        return [key + sign + _joined(value, "," if "," in self.value_name else ":")]

    def annotation(self) -> str:
        if self.kind == "list":
            return "Texts"
        if self.kind != "text":
            return {"flag": "bool", "data": "Data", "model": "ModelLike"}.get(self.kind, self.kind)
        if self.choices:
            return "Literal[" + ", ".join(f'"{choice}"' for choice in self.choices.split()) + "]"
        if "," in self.value_name:
            return "Texts"
        return {"FILE": "FilePath", "RANGE": "int | str | Iterable[int]"}.get(self.value_name, "str")

    def parameter(self) -> inspect.Parameter:
        if self.is_required:
            return inspect.Parameter(self.name, inspect.Parameter.POSITIONAL_OR_KEYWORD)
        default: Any = False if self.kind == "flag" else None
        if self.default:
            default = {"int": int, "float": float}.get(self.kind, str)(self.default)
        return inspect.Parameter(self.name, inspect.Parameter.KEYWORD_ONLY, default=default)

    def doc(self) -> str:
        text = _PYTHON_HELP.get(self.name, self.help) + "."
        if self.kind == "model":
            text += " Give a Model or a path."
        elif self.kind == "list" and self.value_name:
            text += f" Give one {self.value_name} or a list; a dict may have an entry for each."
        elif self.name == "format":
            text += " Without output=, trees come back as text."
        return f"{self.name} : {self.annotation()}\n" + textwrap.indent(textwrap.fill(text, 100), "    ")


@dataclass(frozen=True)
class Command:
    name: str
    purpose: str
    returns: str
    options: dict[str, Option]

    def signature(self) -> inspect.Signature:
        parameters = [option.parameter() for option in self.options.values()]
        return inspect.Signature(sorted(parameters, key=lambda parameter: parameter.kind))

    def doc(self) -> str:
        options = "\n".join(self.options[name].doc() for name in self.signature().parameters)
        return f"{self.purpose}.\n\nParameters\n----------\n{options}\n\nReturns\n-------\n{self.returns}\n"


COMMANDS = [
    Command(name, purpose, returns, {fields["name"]: Option(**fields) for fields in options})
    for name, purpose, returns, options in _hmtree.commands()
]
