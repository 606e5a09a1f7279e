"""Recognises what a user holds, by its documented attributes."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from hmtree import _files
from hmtree._cells import Cells, Table
from hmtree._columns import index_columns, to_columns
from hmtree._graphs import add_graphs, add_tracks, add_trees, is_graph

# Whatever hmtree.read lists. Most are of packages that need not be installed.
Data: TypeAlias = object

# The key in a DataFrame's attrs which says that its rows have been settled to be cells.
ARE_CELLS = "hmtree_rows_are_cells"


def cells_of(data: Data, given: dict[str, Any]) -> Cells:
    """`given` are the call's keywords."""
    cells = Cells(frame=data if isinstance(data, pd.DataFrame) else None)
    _add(cells, data, given, "")
    return cells


def _add(cells: Cells, data: Any, given: dict[str, Any], name: str) -> None:
    if isinstance(data, str | os.PathLike):
        cells.files.append(_files.existing(data))
    elif isinstance(data, pd.DataFrame):
        name = name or _unused(cells, "DataFrame")
        index = index_columns(data)
        cells.tables.append(Table(name, index + to_columns(data, name), has_row_names=len(index) == 1))
        if data.attrs.get(ARE_CELLS) and {"id", "parent"} <= {*data.columns, *data.index.names}:
            cells.assume(given, rows_are_cells=True)
    elif is_graph(data):
        _add_graphs(cells, {0: data}, given, name, None)
    elif isinstance(data, list | tuple | Mapping):
        _add_several(cells, data, given, name)
    else:
        _add_tracker_object(cells, data, given, name)


def _unused(cells: Cells, name: str) -> str:
    return f"{name} {len(cells.tables) + 1}" if cells.tables else name


def _add_graphs(cells: Cells, graphs: Mapping[Any, Any], given: dict[str, Any], name: str, clock: str | None) -> None:
    add_graphs(cells, graphs, name or _unused(cells, "graph"), given.get("frames", clock))
    if clock:
        cells.assume(given, frames=clock)


def _add_tracks(cells: Cells, parts: tuple[Any, Any, Any], given: dict[str, Any], name: str) -> None:
    add_tracks(cells, *parts, name or _unused(cells, "tracks"))
    cells.assume(given, frames="t", id_column="track_id", parent_column="parent_track_id")


def _is_column(values: Any) -> bool:
    return isinstance(values, list | np.ndarray | pd.Series) and all(map(pd.api.types.is_scalar, values[:1]))


def _add_several(cells: Cells, data: Any, given: dict[str, Any], name: str) -> None:
    parts = dict(data) if isinstance(data, Mapping) else dict(enumerate(data))
    if parts and all(map(is_graph, parts.values())):
        _add_graphs(cells, parts, given, name, None)
    elif isinstance(data, Mapping) and all(map(_is_column, parts.values())):
        _add(cells, pd.DataFrame(parts), given, name)
    elif isinstance(data, Mapping):
        for key, film in parts.items():
            if isinstance(film, str | os.PathLike):
                raise TypeError(f"film {key!r} is a path; give files in a list, or read each with hmtree.read first")
            _add(cells, film, given, str(key))
    elif len(data) == 2 and is_graph(data[0]) and hasattr(data[1], "axes") and not isinstance(data[1], pd.DataFrame):
        clocks = [axis.name for axis in data[1].axes or () if axis.type == "time"]
        _add_graphs(cells, {0: data[0]}, given, name, clocks[0] if clocks else None)
    elif len(data) in (2, 3) and isinstance(data[0], np.ndarray):
        _add_tracks(cells, _parts_of_tracks(*data), given, name)
    else:
        for i, part in enumerate(data):
            _add(cells, part, given, name and (f"{name} {i + 1}" if i else name))


def _parts_of_tracks(rows: Any, second: Any, third: Any = None) -> tuple[Any, Any, Any]:
    """From (data, graph), btrack's (data, features, graph), or napari's (data, attributes, "tracks")."""
    if isinstance(third, str):
        return rows, second.get("features", second.get("properties")), second.get("graph")
    return (rows, None, second) if third is None else (rows, second, third)


def _add_tracker_object(cells: Cells, data: Any, given: dict[str, Any], name: str) -> None:
    kind = type(data).__name__
    if hasattr(data, "obst"):  # TreeData
        add_trees(cells, dict(data.obst), data.obs, name or _unused(cells, kind))
        cells.assume(given, rows_are_cells=True)
    elif hasattr(data, "get_tree_topology"):  # Cassiopeia
        tree = data.get_tree_topology()
        add_trees(cells, {} if tree is None else {0: tree}, data.cell_meta, name or _unused(cells, kind))
        cells.assume(given, rows_are_cells=True)
    elif hasattr(lineages := getattr(data, "data", data), "cell_data"):  # pycellin
        _add_graphs(cells, lineages.cell_data, given, name, getattr(data, "reference_time_property", None) or "frame")
    elif hasattr(data, "data") and hasattr(data, "graph"):  # napari
        features = data.features if hasattr(data, "features") else getattr(data, "properties", None)
        _add_tracks(cells, (data.data, features, data.graph), given, name)
    else:
        raise TypeError(f"cannot take lineages from a {kind}; give a path, a DataFrame or a graph: see hmtree.read")
