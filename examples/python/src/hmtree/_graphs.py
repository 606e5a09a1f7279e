"""Graphs as a table of nodes with its edges, and tracks as a table of detections. No tracker is imported."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hmtree._cells import Cells, Table
from hmtree._columns import Columns, to_columns, values_of
from hmtree._options import word


def is_graph(data: object) -> bool:
    return all(hasattr(data, name) for name in ("nodes", "edges", "is_directed"))


def _attributes(records: list[Mapping[str, Any]]) -> pd.DataFrame:
    """As objects, or else an integer that some records lack would be rounded."""
    return pd.DataFrame([dict(record) for record in records], dtype=object)


def _ids(names: list[Hashable]) -> Any:
    return values_of(pd.Series(names, dtype=object))


def _beside(own: Columns, others: Columns) -> Columns:
    """Of `others` whose names are taken, a mere copy is dropped, and the rest are renamed."""
    taken = dict(own)
    kept = [(name, values) for name, values in others if name not in taken or not np.array_equal(values, taken[name])]
    return own + [(name + "_2" if name in taken else name, values) for name, values in kept]


def _edges_of(graph: Any, name: str, clock: str | None) -> list[tuple[Hashable, Hashable, Mapping[str, Any]]]:
    if graph.is_directed():
        return list(graph.edges(data=True))
    if not clock:
        raise ValueError(
            f"{name}: its edges have no direction, so mothers are unknown; give the nodes' time as frames=, "
            "or give the graph together with the metadata from geff.read"
        )
    times = dict(graph.nodes(data=clock, default=np.nan))  # The reader refuses a node that has none.
    return [(b, a, own) if times[b] < times[a] else (a, b, own) for a, b, own in graph.edges(data=True)]


def add_graphs(cells: Cells, graphs: Mapping[Any, Any], name: str, clock: str | None, key: str | None = "tree") -> None:
    """Several become one, with their keys in the column `key`, and before the names that they share."""
    uses = Counter(node for graph in graphs.values() for node in graph.nodes)
    nodes, node_records, keys, sources, targets, edge_records = [], [], [], [], [], []
    for tree, graph in graphs.items():
        own = {node: node if uses[node] == 1 else f"{word(tree)}_{word(node)}" for node in graph.nodes}
        nodes += [*own.values()]
        node_records += [record for _, record in graph.nodes(data=True)]
        keys += [tree] * len(own)
        for source, target, record in _edges_of(graph, name, clock):
            sources.append(own[source])
            targets.append(own[target])
            edge_records.append(record)
    columns = _beside([("id", _ids(nodes))], to_columns(_attributes(node_records), name))
    if key and len(graphs) > 1 and key not in dict(columns):
        columns.append((key, _ids(keys)))
    ends = [("source", _ids(sources)), ("target", _ids(targets))]
    cells.tables.append(Table(name, columns, _beside(ends, to_columns(_attributes(edge_records), name))))
    cells.nodes += nodes


def add_trees(cells: Cells, trees: Mapping[Any, Any], leaves: pd.DataFrame | None, name: str) -> None:
    """Trees of cells, beside a table whose index names some of their nodes."""
    has_table = leaves is not None and not leaves.empty
    if leaves is not None and len(trees) > 1:
        uses = Counter(node for tree in trees.values() for node in tree.nodes)
        for cell in (cell for cell in leaves.index if uses[cell] > 1):
            raise ValueError(
                f'{name}: cell "{cell}" is in {uses[cell]} trees, and would count in each; '
                "give one of them with the table, as [data.obst[key], data.obs]"
            )
    add_graphs(cells, trees, name, None, None if leaves is not None and "tree" in leaves else "tree")
    if leaves is not None and has_table:
        columns = _beside([("id", _ids([*leaves.index]))], to_columns(leaves, name))
        cells.tables.append(Table(f"{name}'s table", columns, is_joined=True))


def add_tracks(cells: Cells, data: Any, features: Any, graph: Mapping[Any, Any] | None, name: str) -> None:
    """napari's rows of track, time and position, their features, and each track's list of parents."""
    rows = np.asarray(data, dtype=float)
    if rows.ndim != 2 or rows.shape[1] not in (4, 5):
        raise ValueError(f"{name}: the data have shape {rows.shape}; each row must be id, t, y, x or id, t, z, y, x")
    tracks = pd.unique(rows[:, 0]).tolist()
    mothers = dict.fromkeys(tracks, np.nan)
    for child, named in (graph or {}).items():
        parents = np.unique(named).tolist()
        if len(parents) > 1:
            raise ValueError(
                f"{name}: tracks {' and '.join(map(word, parents))} merge into track {word(child)}; "
                "a merge is not a tree, so remove one parent or track without merging"
            )
        if parents and child not in mothers:
            raise ValueError(f"{name}: the graph names track {word(child)}, which has no row in the data")
        mothers[child] = parents[0] if parents else np.nan
    names = ["track_id", "t", *"zyx"[2 - rows.shape[1] :]]
    own: Columns = [(axis, np.ascontiguousarray(values)) for axis, values in zip(names, rows.T, strict=True)]
    own.append(("parent_track_id", values_of(pd.Series(rows[:, 0]).map(mothers))))
    # btrack repeats the graph as a feature.
    others = pd.DataFrame(features).drop(columns="parent", errors="ignore")
    cells.tables.append(Table(name, _beside(own, to_columns(others, name) if len(others) else [])))
    cells.nodes += [int(track) for track in tracks if track.is_integer()]
