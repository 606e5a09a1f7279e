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

def fit(
    data: Data, *, frames: str | None = None, id_column: str | None = None, parent_column: str | None = None,
    tree_column: str | None = None, label_column: str | None = None, delimiter: str | None = None,
    decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None, sheet: str | None = None,
    summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    states: int | None = None, observe: Texts | None = None, given: Texts | None = None, shared_slopes: bool = False,
    spread: Texts | None = None, trait: Texts | None = None, trait_levels: int | None = None, known: str | None = None,
    deaths: Texts | None = None, branch_lengths: str | None = None, rates: Texts | None = None,
    root_law: Literal["free", "equal", "stationary"] | None = None, group: str | None = None,
    differ: Texts | None = None, reference: Texts | None = None,
    roots: Literal["unseen", "missing", "censored"] | None = None, growth_rate: float | None = None,
    unseen: Texts | None = None, ended: Texts | None = None, siblings: str | None = None, types: int | None = None,
    start: ModelLike | None = None, freeze: Texts | None = None, pseudocount: float | None = None,
    restarts: int | None = None, iterations: int = 2000, tolerance: float = 1e-06, seed: int = 0,
    threads: int | None = None, output: FilePath | None = None, quiet: bool = False,
) -> Model:
    """Learn a model from lineages, and write its model file."""

@overload
def score(
    data: Data, model: ModelLike, *, frames: str | None = None, id_column: str | None = None,
    parent_column: str | None = None, tree_column: str | None = None, label_column: str | None = None,
    delimiter: str | None = None, decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None,
    sheet: str | None = None, summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    known: str | None = None, per_tree: Literal[True], threads: int | None = None, output: FilePath | None = None,
    quiet: bool = False,
) -> DataFrame:
    """Give the log-likelihood of lineages; -inf if they are impossible."""
@overload
def score(
    data: Data, model: ModelLike, *, frames: str | None = None, id_column: str | None = None,
    parent_column: str | None = None, tree_column: str | None = None, label_column: str | None = None,
    delimiter: str | None = None, decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None,
    sheet: str | None = None, summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    known: str | None = None, per_tree: Literal[False] = False, threads: int | None = None,
    output: FilePath | None = None, quiet: bool = False,
) -> float:
    """Give the log-likelihood of lineages; -inf if they are impossible."""

@overload
def decode(
    data: Data, model: ModelLike, *, frames: str | None = None, id_column: str | None = None,
    parent_column: str | None = None, tree_column: str | None = None, label_column: str | None = None,
    delimiter: str | None = None, decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None,
    sheet: str | None = None, summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    known: str | None = None, samples: int | None = None, best: int | None = None, entropy: bool = False, seed: int = 0,
    threads: int | None = None, output: None = None, format: Literal["newick", "nhx"], quiet: bool = False,
) -> str:
    """Give each cell's Viterbi state, and its probabilities p0, p1, ...."""
@overload
def decode(
    data: Data, model: ModelLike, *, frames: str | None = None, id_column: str | None = None,
    parent_column: str | None = None, tree_column: str | None = None, label_column: str | None = None,
    delimiter: str | None = None, decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None,
    sheet: str | None = None, summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    known: str | None = None, samples: int | None = None, best: int | None = None, entropy: bool = False, seed: int = 0,
    threads: int | None = None, output: FilePath | None = None, format: Literal["csv", "newick", "nhx"] | None = None,
    quiet: bool = False,
) -> DataFrame:
    """Give each cell's Viterbi state, and its probabilities p0, p1, ...."""

@overload
def simulate(
    model: ModelLike, *, trees: int | None = None, generations: int | None = None, film: float | None = None,
    frame_interval: float | None = None, loss_rate: float | None = None, children: int | None = None,
    like: Data | None = None, seed: int = 0, output: None = None, format: Literal["newick", "nhx"], quiet: bool = False,
) -> str:
    """Draw lineages from a model, with their true states."""
@overload
def simulate(
    model: ModelLike, *, trees: int | None = None, generations: int | None = None, film: float | None = None,
    frame_interval: float | None = None, loss_rate: float | None = None, children: int | None = None,
    like: Data | None = None, seed: int = 0, output: FilePath | None = None,
    format: Literal["csv", "newick", "nhx"] | None = None, quiet: bool = False,
) -> DataFrame:
    """Draw lineages from a model, with their true states."""

def check(
    data: Data, model: ModelLike, *, frames: str | None = None, id_column: str | None = None,
    parent_column: str | None = None, tree_column: str | None = None, label_column: str | None = None,
    delimiter: str | None = None, decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None,
    sheet: str | None = None, summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    known: str | None = None, max_distance: int = 3, significance: float = 0.05, replicates: int = 999, seed: int = 0,
    threads: int | None = None, output: FilePath | None = None, json: bool = False, quiet: bool = False,
) -> Check:
    """Test whether a model explains the correlations between relatives."""

def select(
    data: Data, *, frames: str | None = None, id_column: str | None = None, parent_column: str | None = None,
    tree_column: str | None = None, label_column: str | None = None, delimiter: str | None = None,
    decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None, sheet: str | None = None,
    summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    states: int | str | Iterable[int] = '1..5', observe: Texts | None = None, given: Texts | None = None,
    shared_slopes: bool = False, spread: Texts | None = None, trait: Texts | None = None,
    trait_levels: int | None = None, known: str | None = None, deaths: Texts | None = None,
    branch_lengths: str | None = None, rates: Texts | None = None,
    root_law: Literal["free", "equal", "stationary"] | None = None, group: str | None = None,
    differ: Texts | None = None, reference: Texts | None = None,
    roots: Literal["unseen", "missing", "censored"] | None = None, growth_rate: float | None = None,
    unseen: Texts | None = None, ended: Texts | None = None, siblings: Texts | None = None, folds: int = 5,
    restarts: int | None = None, seed: int = 0, threads: int | None = None, output: FilePath | None = None,
    save: FilePath | None = None, json: bool = False, quiet: bool = False,
) -> Selection:
    """Compare state counts and kinds of siblings, and choose by BIC."""

def coupling(
    data: Data, states: int, *, frames: str | None = None, id_column: str | None = None,
    parent_column: str | None = None, tree_column: str | None = None, label_column: str | None = None,
    delimiter: str | None = None, decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None,
    sheet: str | None = None, summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    observe: Texts | None = None, given: Texts | None = None, shared_slopes: bool = False, spread: Texts | None = None,
    trait: Texts | None = None, trait_levels: int | None = None, known: str | None = None, deaths: Texts | None = None,
    branch_lengths: str | None = None, rates: Texts | None = None,
    root_law: Literal["free", "equal", "stationary"] | None = None, group: str | None = None,
    differ: Texts | None = None, reference: Texts | None = None,
    roots: Literal["unseen", "missing", "censored"] | None = None, growth_rate: float | None = None,
    unseen: Texts | None = None, ended: Texts | None = None,
    siblings: Literal["symmetric", "coupled", "per_arity", "mixture"] | None = None, restarts: int = 8,
    replicates: int = 199, seed: int = 0, threads: int | None = None, output: FilePath | None = None,
    json: bool = False, quiet: bool = False,
) -> Result:
    """Test whether sisters' states are coupled, by parametric bootstrap."""

def compare(
    data: Data, states: int, group: str, *, frames: str | None = None, id_column: str | None = None,
    parent_column: str | None = None, tree_column: str | None = None, label_column: str | None = None,
    delimiter: str | None = None, decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None,
    sheet: str | None = None, summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    observe: Texts | None = None, given: Texts | None = None, shared_slopes: bool = False, spread: Texts | None = None,
    trait: Texts | None = None, trait_levels: int | None = None, known: str | None = None, deaths: Texts | None = None,
    branch_lengths: str | None = None, rates: Texts | None = None,
    root_law: Literal["free", "equal", "stationary"] | None = None, reference: Texts | None = None,
    roots: Literal["unseen", "missing", "censored"] | None = None, growth_rate: float | None = None,
    unseen: Texts | None = None, ended: Texts | None = None, siblings: str | None = None, restarts: int = 16,
    confidence: float = 0.95, resample: str | None = None, replicates: int = 199, seed: int = 0,
    threads: int | None = None, output: FilePath | None = None, save: FilePath | None = None, json: bool = False,
    csv: bool = False, quiet: bool = False,
) -> Comparison:
    """Test what differs among conditions, and give each one's effects."""

def intervals(
    data: Data, model: ModelLike, *, frames: str | None = None, id_column: str | None = None,
    parent_column: str | None = None, tree_column: str | None = None, label_column: str | None = None,
    delimiter: str | None = None, decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None,
    sheet: str | None = None, summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    known: str | None = None, confidence: float = 0.95, resample: str | None = None, keep_zeros: bool = False,
    replicates: int = 399, seed: int = 0, threads: int | None = None, output: FilePath | None = None,
    json: bool = False, csv: bool = False, quiet: bool = False,
) -> Result:
    """Give a confidence interval for every parameter, by bootstrap."""

def report(
    data: Data, model: ModelLike, *, frames: str | None = None, id_column: str | None = None,
    parent_column: str | None = None, tree_column: str | None = None, label_column: str | None = None,
    delimiter: str | None = None, decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None,
    sheet: str | None = None, summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    known: str | None = None, max_distance: int = 3, significance: float = 0.05, replicates: int = 999, seed: int = 0,
    threads: int | None = None, title: str | None = None, output: FilePath | None = None, quiet: bool = False,
) -> Report:
    """Draw a model and its data as one self-contained HTML page."""

def describe(
    model: ModelLike, *, output: FilePath | None = None, quiet: bool = False,
) -> Model:
    """Show a model's states, inheritance and sister coupling."""

@overload
def convert(
    data: Data, *, frames: str | None = None, id_column: str | None = None, parent_column: str | None = None,
    tree_column: str | None = None, label_column: str | None = None, delimiter: str | None = None,
    decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None, sheet: str | None = None,
    summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    output: None = None, format: Literal["newick", "nhx"], quiet: bool = False,
) -> str:
    """Give any supported files as one lineage table."""
@overload
def convert(
    data: Data, *, frames: str | None = None, id_column: str | None = None, parent_column: str | None = None,
    tree_column: str | None = None, label_column: str | None = None, delimiter: str | None = None,
    decimal_mark: Literal[".", ","] | None = None, encoding: str | None = None, sheet: str | None = None,
    summary: Texts | None = None, descent_ids: bool = False, rows_are_cells: bool = False,
    outside_parents: bool = False, keep_lone_children: bool = False, join_lone_children: bool = False,
    output: FilePath | None = None, format: Literal["csv", "newick", "nhx"] | None = None, quiet: bool = False,
) -> DataFrame:
    """Give any supported files as one lineage table."""
