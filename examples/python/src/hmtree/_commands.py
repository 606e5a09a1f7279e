"""Makes a function of each command that the library declares."""

from __future__ import annotations

import difflib
import json
import os
from collections.abc import Callable
from typing import Any, cast

import pandas as pd

import _hmtree
from hmtree import _files, _results
from hmtree._cells import Cells
from hmtree._columns import to_frame
from hmtree._files import FilePath
from hmtree._options import COMMANDS, Command, Option
from hmtree._sources import ARE_CELLS, Data, cells_of
from hmtree._watching import outcome_of


def _native(option: Option, value: Any, given: dict[str, Any]) -> object:
    if option.kind == "data":
        return cells_of(value, given)
    if option.kind == "model":
        if isinstance(value, str | os.PathLike):
            return [_files.existing(value)]
        if not isinstance(value, _results.Model):
            raise TypeError(f"{option.name}= takes a Model or a path, not a {type(value).__name__}")
        return value.json()
    return [_files.creatable(value)] if option.value_name == "FILE" else option.texts(value)


def _result(command: Command, outcome: _hmtree.Outcome, given: dict[str, Any], cells: object) -> object:
    if command.returns == "Report":
        return _results.Report(outcome["html"])
    if given.get("format", "csv") != "csv" and "output" not in given:
        return outcome["written"]
    table = to_frame(outcome["table"])
    if command.returns == "float":
        if "id" not in table:
            return float(table.iat[0, 0])  # type: ignore[arg-type]
    elif command.returns == "DataFrame":
        table.attrs = {ARE_CELLS: True, **json.loads(outcome["json"] or "{}")}
    else:
        return getattr(_results, command.returns)(outcome, table, bool(given.get("json")))
    return cells.in_own_terms(table) if isinstance(cells, Cells) else table


def _run(command: Command, given: dict[str, Any]) -> object:
    values = {name: _native(command.options[name], value, given) for name, value in given.items()}
    outcome = outcome_of(_hmtree.start(command.name, values), bool(given.get("quiet")))
    for name, text in (("output", outcome["written"]), ("save", outcome["model"])):
        if name in given:
            _files.write(given[name], text)
    return _result(command, outcome, given, values.get("data"))


def _function_of(command: Command) -> Callable[..., object]:
    signature = command.signature()

    def function(*arguments: object, **keywords: object) -> object:
        for name in keywords.keys() - command.options.keys():
            close = sorted(difflib.get_close_matches(name, command.options, 2))
            hint = "; try " + " or ".join(f"{word}=" for word in close) if close else ""
            raise TypeError(f"{command.name}() got an unexpected keyword argument {name!r}{hint}")
        bound = signature.bind(*arguments, **keywords).arguments
        return _run(command, {name: value for name, value in bound.items() if value is not None})

    function.__name__ = function.__qualname__ = command.name
    function.__module__ = "hmtree"
    function.__doc__ = command.doc()
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function


FUNCTIONS = {command.name: _function_of(command) for command in COMMANDS}


def read(*data: Data, **options: Any) -> pd.DataFrame:
    """Give lineages as a DataFrame with a row for each cell. The options are those of convert.

    This and every other function takes as its data:

    - the path of any file that the tool reads;
    - a DataFrame with the columns of such a file. Its index may hold the ids;
    - a networkx graph of cells or of detections. An edge's attributes go to its daughter;
    - the graph and metadata that geff.read returns;
    - a napari tracks layer, or (data, features, graph) as btrack's to_napari returns them;
    - a pycellin model, a TreeData or a CassiopeiaTree;
    - a list of these, such as trees and a table of their leaves. Files are read before the rest;
    - a dict of films by name, which becomes the column "file", or of graphs, which becomes "tree".
    """
    return cast(pd.DataFrame, FUNCTIONS["convert"](data[0] if len(data) == 1 else list(data), **options))


def load(path: FilePath) -> _results.Model:
    """Read a model file."""
    return cast(_results.Model, FUNCTIONS["describe"](path))
