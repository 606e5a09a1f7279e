"""Lineages as the extension takes them."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from hmtree._columns import Columns
from hmtree._options import word


@dataclass
class Table:
    """A hmtree::MemoryTable."""

    name: str
    columns: Columns
    edges: Columns = field(default_factory=list)
    is_joined: bool = False
    has_row_names: bool = False


@dataclass
class Cells:
    files: list[bytes] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    reading: dict[str, list[bytes]] = field(default_factory=dict)  # what the objects say of how to read them
    frame: pd.DataFrame | None = None  # the caller's, if it is all the data
    nodes: list[Hashable] = field(default_factory=list)  # the caller's names, where they are known

    def assume(self, given: dict[str, Any], **reading: object) -> None:
        """The caller's keywords win, and either of frames= and rows_are_cells= settles both."""
        settled = set(given)
        if given.get("frames") or given.get("rows_are_cells"):
            settled |= {"frames", "rows_are_cells"}
        self.reading |= {name: [word(value).encode()] for name, value in reading.items() if name not in settled}

    def in_own_terms(self, result: pd.DataFrame) -> pd.DataFrame:
        """Gives the ids their own type again, and the rows their index, so that a result merges with its source."""
        ids = self._own_ids(result["id"])
        if ids is not None:
            if "parent" in result:
                rows = pd.Index(result["id"]).get_indexer(pd.Index(result["parent"]))
                result["parent"] = ids.convert_dtypes().reindex(rows).array
            result["id"] = ids
        if self.frame is not None and len(self.frame) == len(result) and "parent" in result:
            index = self.frame.index
            result.index = index.set_names([None if name in result else name for name in index.names])
        return result

    def _own_ids(self, ids: pd.Series[str]) -> pd.Series[Any] | None:
        if self.nodes:
            names = {word(node).strip(): node for node in self.nodes}
            return pd.Series([names.get(text, text) for text in ids])
        if self.frame is None or not ids.str.fullmatch(r"-?\d{1,18}").all():
            return None
        # The reader has chosen the column. It held numbers unless one of text has the first id.
        sources = [column for _, column in self.frame.items()]
        sources += [pd.Series(self.frame.index.get_level_values(i)) for i in range(self.frame.index.nlevels)]
        if any(source.dtype.kind in "OU" and source.isin([ids[0]]).any() for source in sources):
            return None
        return ids.astype("int64")
