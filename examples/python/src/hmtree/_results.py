"""What the functions return. Each is plain data, so it pickles."""

from __future__ import annotations

import html
import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import _hmtree
from hmtree import _files
from hmtree._columns import to_frame
from hmtree._watching import outcome_of


def _is_numeric(value: object) -> bool:
    return isinstance(value, int | float) or (isinstance(value, list) and bool(value) and _is_numeric(value[0]))


def _natural(value: Any) -> Any:
    """A value of JSON, with arrays of numbers as NumPy's. They are copies, so writing to them is refused."""
    if isinstance(value, dict):
        return Fields(value)
    if not isinstance(value, list):
        return value
    if _is_numeric(value):
        try:
            array = np.array(value, dtype=float)
        except ValueError:  # a tensor for each size of family
            pass
        else:
            array.flags.writeable = False
            return array
    return [_natural(one) for one in value]


class Fields(Mapping[str, Any]):
    """An object of JSON. Its fields are attributes too."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def __getitem__(self, name: str) -> Any:
        return _natural(self._fields[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __eq__(self, other: object) -> bool:
        return self._fields == (other._fields if isinstance(other, Fields) else other)

    def __getattr__(self, name: str) -> Any:
        return _attribute(self, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        return repr(self._fields)


def _attribute(owner: Fields | Result, name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    if name not in owner._fields:
        raise AttributeError(f"this {type(owner).__name__} has no {name!r}; its fields are {', '.join(owner._fields)}")
    return owner[name]


class Result:
    """A command's result. Each field of its JSON is an attribute, and a list of records is a DataFrame."""

    def __init__(self, outcome: _hmtree.Outcome, table: pd.DataFrame, prints_json: bool = False) -> None:
        self._outcome = outcome | {"table": [], "written": ""}
        self._table = table
        self._prints_json = prints_json
        self._fields: dict[str, Any] = json.loads(outcome["json"])

    def text(self) -> str:
        """The result for people, as the tool prints it."""
        return self._outcome["text"]

    def json(self) -> str:
        """The text of the tool's JSON."""
        return self._outcome["json"]

    def table(self) -> pd.DataFrame:
        """The main rows: correlations, candidates or parameters."""
        return self._table.copy()

    def __getitem__(self, name: str) -> Any:
        value = self._fields[name]
        is_records = isinstance(value, list) and all(isinstance(one, dict) for one in value)
        return pd.DataFrame(value) if is_records else _natural(value)

    def __getattr__(self, name: str) -> Any:
        return _attribute(self, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        return self.text().rstrip()

    def __str__(self) -> str:
        return self.json().rstrip() if self._prints_json else repr(self)

    def _repr_html_(self) -> str | None:
        return self._outcome["html"] or None


class Model(Result):
    """A model, from fit or load. Its attributes are the fields of its file, and those of the fit's record.

    Such as model.initial, model.transition.tensor and model.emissions[0].mean. With groups, see model.groups.
    """

    def __init__(self, outcome: _hmtree.Outcome, table: pd.DataFrame, prints_json: bool = False) -> None:
        super().__init__(outcome, table, prints_json)
        self._fields = self._fields.get("fit", {}) | self._fields

    def __getitem__(self, name: str) -> Any:
        return _natural(self._fields[name])

    @property
    def log_likelihood(self) -> float | None:
        """That of the data that it was fitted to, or None if its file does not say."""
        return self._fields.get("log_likelihood")

    @property
    def initial(self) -> NDArray[np.float64]:
        """The law of a root's state. With groups, a row for each."""
        laws = self._fields.get("initial") or [group["initial"] for group in self._fields["groups"]]
        array: NDArray[np.float64] = _natural(laws)
        return array

    @property
    def states(self) -> int:
        """The number of hidden states."""
        return int(self.initial.shape[-1])

    def save(self, path: _files.FilePath) -> None:
        """Write the model file, which loads with no bit changed."""
        _files.write(path, self.json())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.json() == other.json()

    def __hash__(self) -> int:
        return hash(self.json())

    def _repr_html_(self) -> str:
        return _hmtree.model_html(self.json())


class Check(Result):
    """Whether a model explains the correlations between relatives."""

    consistent: bool
    p_value: float
    correlations: pd.DataFrame


class _WithModel(Result):
    @property
    def model(self) -> Model:
        """The fit that the result is about."""
        outcome = outcome_of(_hmtree.start("describe", {"model": self._outcome["model"]}), quiet=True)
        return Model(outcome, to_frame(outcome["table"]))


class Selection(_WithModel):
    """Candidate models. `model` is the fit of the best."""

    best: Fields
    candidates: pd.DataFrame


class Comparison(_WithModel):
    """What differs among conditions. `model` is the fit in which every part does."""

    tests: pd.DataFrame
    effects: pd.DataFrame
    conclusion: str


class Report:
    """One self-contained page, whose text is `html`."""

    def __init__(self, page: str) -> None:
        self.html = page

    def save(self, path: _files.FilePath) -> None:
        """Write the page."""
        _files.write(path, self.html)

    def __repr__(self) -> str:
        return "<hmtree.Report: show it in a notebook, or call its save(path)>"

    def _repr_html_(self) -> str:
        style = "box-sizing: border-box; width: 100%; height: 900px; border: 1px solid #ccc"
        return f'<iframe title="hmtree report" srcdoc="{html.escape(self.html)}" style="{style}"></iframe>'
