"""DataFrames as the library's columns of numbers or of texts, and back."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hmtree._options import word
from hmtree._watching import Note, warn

Values: TypeAlias = NDArray[np.float64] | list[str]
Columns: TypeAlias = list[tuple[str, Values]]

EXACT_INTEGERS = 2**53
LONGEST_VECTOR = 64
_NUMBERS = {"integer", "floating", "mixed-integer-float", "boolean", "decimal", "empty"}


def values_of(column: pd.Series[Any]) -> Values:
    """NaN and "" are missing. Integers that a double cannot hold go as text, so that such ids stay distinct."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels, codes = values_of(pd.Series(column.cat.categories)), column.cat.codes.to_numpy()
        if isinstance(levels, list):
            return [*np.array([*levels, ""], dtype=object)[codes]]
        return np.append(levels, np.nan)[codes]
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind == "string":
        return [*column.to_numpy(dtype=object, na_value="")]
    if kind in _NUMBERS or kind == "integer-na":
        numbers = np.ascontiguousarray(column.to_numpy(dtype=np.float64, na_value=np.nan))
        if kind == "floating" or not (np.abs(numbers) >= EXACT_INTEGERS).any():
            return numbers
    return ["" if lacks else word(value) for value, lacks in zip(column.astype(object), column.isna(), strict=True)]


def _flat(name: str, column: pd.Series[Any], table: str) -> Iterator[tuple[str, Values]]:
    """A column of short vectors, such as positions, becomes one for each component."""
    present = column.notna().to_numpy() if column.dtype == object else np.zeros(0, dtype=bool)
    if not present.any() or not isinstance(column.iloc[int(present.argmax())], list | dict | set | np.ndarray):
        yield name, values_of(column)
        return
    try:
        vectors = np.array(column[present].tolist(), dtype=float)
    except (TypeError, ValueError):
        vectors = np.zeros(0)
    if vectors.ndim != 2 or vectors.shape[1] > LONGEST_VECTOR:
        warn(f'{table}: column "{name}" holds neither single values nor short vectors, and is left out', Note)
        return
    for i, component in enumerate(vectors.T):
        numbers = np.full(len(column), np.nan)
        numbers[present] = component
        yield f"{name}_{i}", numbers


def to_columns(frame: pd.DataFrame, table: str) -> Columns:
    columns: Columns = []
    for name, column in frame.items():
        columns += _flat(
            "_".join(filter(None, map(str, name))) if isinstance(name, tuple) else str(name), column, table
        )
    return columns


def index_columns(frame: pd.DataFrame) -> Columns:
    """As to_csv would write them, less what is a column too. The reader knows what to do with one that has no name."""
    levels = [frame.index.get_level_values(i) for i in range(frame.index.nlevels)]
    kept = [level for level in levels if level.name is None or level.name not in frame.columns]
    return [("" if level.name is None else str(level.name), values_of(pd.Series(level))) for level in kept]


def to_frame(columns: list[tuple[str, bytearray | list[str | None]]]) -> pd.DataFrame:
    """Whole numbers become integers, as read_csv would make them."""
    data: dict[str, Any] = {}
    for name, values in columns:
        if isinstance(values, list):
            data[name] = pd.Series(values)
            continue
        numbers = np.frombuffer(values)
        are_whole = ((numbers == np.trunc(numbers)) & (np.abs(numbers) < EXACT_INTEGERS)).all()
        data[name] = numbers.astype(np.int64) if are_whole else numbers
    return pd.DataFrame(data, copy=False)
