"""Each thing that users hold gives the cells that its file would."""

from types import SimpleNamespace

import geff
import networkx as nx
import numpy as np
import pandas as pd
from common import TWO_STATES, Case, noted, sized_cells

import hmtree

# Track: its mother, and its first and last frame. Each detection's area is 10 × its track + its frame.
TRACKS = {1: (None, 0, 3), 2: (1, 4, 6), 3: (1, 4, 9), 4: (2, 7, 9), 5: (2, 7, 8)}
# Each cell's lifetime, whether that is censored, its mean area, and its mother's.
CELLS = {(4, 1, 11.5, None), (3, 0, 25, 11.5), (6, 1, 36.5, 11.5), (3, 1, 48, 25), (2, 1, 57.5, 25)}


def detections(clock="t"):
    graph = nx.DiGraph()
    for track, (mother, first, last) in TRACKS.items():
        for t in range(first, last + 1):
            graph.add_node(100 * track + t, **{clock: t, "area": 10.0 * track + t})
            if t > first or mother:
                graph.add_edge(100 * (track if t > first else mother) + t - 1, 100 * track + t)
    return graph


def napari_tracks():
    rows = np.array([[track, t, 0, t] for track, (_, first, last) in TRACKS.items() for t in range(first, last + 1)])
    graph = {track: [mother] for track, (mother, _, _) in TRACKS.items() if mother}
    return rows, {"area": 10.0 * rows[:, 0] + rows[:, 1], "t": rows[:, 1]}, graph


def facts(cells):
    areas = dict(zip(cells.id, cells.area, strict=True))
    return {(c.lifetime, c.lifetime_censored, c.area, areas.get(c.parent)) for c in cells.itertuples()}


def graph_of(cells):
    graph = nx.DiGraph()
    graph.add_nodes_from((cell.id, {"size": cell.size}) for cell in cells.itertuples())
    graph.add_edges_from((int(cell.parent), cell.id) for cell in cells.dropna().itertuples())
    return graph


class DataFrames(Case):
    def test_any_types_and_any_index_give_the_score_of_the_file(self):
        cells = sized_cells()
        cells.loc[3, "size"] = np.nan
        file = self.saved(cells)
        expected = float(self.tool("score", file, "--model", TWO_STATES))
        nullable = cells.convert_dtypes()
        for name, data in {
            "floats": cells.astype(float),
            "nullable": nullable,
            "objects": nullable.astype(object),
            "text": nullable.astype({"id": "string", "parent": "string"}),
            "categories": nullable.astype("category"),
            "huge ids": nullable.assign(id=nullable.id + 2**60, parent=nullable.parent + 2**60),
            "index": cells.set_index("id"),
            "index and column": cells.set_index("id", drop=False),
            "nameless index": cells.set_index("id").rename_axis(None),
            "index of any name": cells.set_index("id").rename_axis("barcode"),
            "two levels": cells.assign(plate="a").set_index(["plate", "id"]),
            "nodes and edges": [
                cells[["id", "size"]],
                cells.dropna(subset="parent")[["parent", "id"]].set_axis(["source", "target"], axis=1),
            ],
            "file and table": [self.saved(cells[["id", "parent"]], "links.csv"), cells[["id", "size"]]],
            "dict": cells.to_dict("list"),
            "read": hmtree.read(file),
        }.items():
            with self.subTest(name):
                self.assertEqual(hmtree.score(data, TWO_STATES), expected)

    def test_flags_and_groups(self):
        cells = sized_cells()
        cells = cells.assign(big=(cells["size"] > 11).astype("boolean"), arm=pd.Categorical(["a"] * 225 + ["b"] * 225))
        cells.loc[5, "big"] = pd.NA
        model = hmtree.fit(cells, states=1, observe="big:bernoulli", group="arm")
        self.assertAlmostEqual(model.emissions[0].p[0], cells.big.mean())
        self.assertEqual([group.name for group in model.groups], ["a", "b"])

    def test_a_model_of_a_file_knows_its_labels_in_a_frame_and_the_reverse(self):
        cells = sized_cells()
        cells = cells.assign(dose=[0.0] * 225 + [1.0] * 225, big=cells["size"] > 11)
        file = self.saved(cells)
        for data, family in ((cells, "bernoulli"), (file, "categorical")):
            model = hmtree.fit(data, states=1, observe={"big": family}, group="dose")
            self.assertEqual(hmtree.score(cells, model), hmtree.score(file, model))
        codes = cells.assign(dose=["0"] * 225 + ["1.0"] * 210 + ["01"] * 15)
        self.assertRaisesRegex(ValueError, 'its group in column "dose" is', hmtree.score, codes, model)

    def test_a_result_lines_up_with_its_source(self):
        cells = sized_cells()
        states = hmtree.decode(cells, TWO_STATES).state
        shuffled = cells.sample(frac=1, random_state=1)
        decoded = hmtree.decode(shuffled, TWO_STATES)
        self.assertEqual(list(decoded.id), list(shuffled.id))
        pd.testing.assert_series_equal(decoded.state.sort_index(), states)
        self.assertEqual(len(cells.merge(hmtree.decode(cells.set_index("id"), TWO_STATES), on="id")), len(cells))
        named = cells.convert_dtypes().astype({"id": "string", "parent": "string"})
        self.assertEqual(list(hmtree.decode(named, TWO_STATES).id), list(named.id))

    def test_rows_are_chained_with_the_notes_of_a_file(self):
        rows, features, _ = napari_tracks()
        frame = pd.DataFrame({"track": rows[:, 0], "hour": rows[:, 1] / 2, "area": features["area"]})
        frame["parent"] = frame.track.map(lambda track: TRACKS[track][0])
        file = self.saved(frame)
        options = {"frames": "hour", "summary": {"area": ["first", "max"]}}
        (cells, notes), (filed, file_notes) = (noted(hmtree.convert, data, **options) for data in (frame, file))
        self.assertEqual(list(cells.lifetime), [2, 1.5, 3, 1.5, 1])
        self.assertEqual(list(cells.area_max), [13, 26, 39, 49, 58])
        pd.testing.assert_frame_equal(cells.iloc[:, 2:], filed.iloc[:, 2:])
        self.assertTrue(notes)
        self.assertEqual(
            [str(note.message) for note in notes],
            [str(note.message).replace(str(file), "DataFrame") for note in file_notes],
        )

    def test_what_was_read_is_not_read_otherwise(self):
        graph = detections()
        nx.set_node_attributes(graph, "007", "well")
        cells = hmtree.read(graph, rows_are_cells=True)
        self.assertEqual((len(cells), cells.well[0]), (len(graph), "007"))
        pd.testing.assert_frame_equal(hmtree.read(cells), cells)

    def test_films_by_name(self):
        cells = hmtree.read({"control": sized_cells(1, 2), "drug": sized_cells(2, 1)})
        self.assertEqual(list(cells.file), ["control"] * 3 + ["drug"] * 2)

    def test_bad_tables_are_refused_by_row(self):
        cells = pd.DataFrame({"id": [1, 2, 3], "parent": [None, 1, 1], "size": [1.0, 2, 3]})
        for words, data in {
            'row 2: cell "2" repeats the id of row 1': cells.assign(id=[1, 2, 2]),
            "its own ancestor": cells.assign(parent=[3, 1, 1]),
            'row 1: .*"inf" in column "size"': cells.assign(size=[1, np.inf, 3]),
            'row 2: .*"big" in column "size"': cells.assign(size=[1, 2.5, "big"]),
            "may have been rounded": cells.assign(id=cells.id + 2**60, parent=cells.parent + 2**60),
            "no rows": cells[:0],
            "no parent column": cells.drop(columns="parent"),
            '"size" twice': pd.concat([cells, cells["size"]], axis=1),
        }.items():
            with self.subTest(words), self.assertRaisesRegex(ValueError, words):
                hmtree.score(data, TWO_STATES)


class Graphs(Case):
    def test_nodes_that_are_cells(self):
        cells = sized_cells()
        graph = nx.relabel_nodes(graph_of(cells), lambda node: ("cell", node))
        nx.set_node_attributes(graph, "not a link", "parent")
        self.assertEqual(hmtree.score(graph, TWO_STATES), hmtree.score(cells, TWO_STATES))
        self.assertEqual(list(hmtree.decode(graph, TWO_STATES).id), list(graph))
        self.assertEqual(len(hmtree.read(graph_of(sized_cells(3, 1)))), 3)

    def test_lengths_on_edges_go_to_the_daughters(self):
        graph = nx.DiGraph([(0, 1, {"length": 0.5}), (0, 2, {"length": 2})])
        nx.set_node_attributes(graph, {1: np.array([3, 4])}, "place")
        cells = hmtree.read(graph)
        np.testing.assert_array_equal(cells[["length", "place_1"]], [[np.nan, np.nan], [0.5, 4], [2, np.nan]])
        self.assertEqual(list(cells.parent.dropna()), [0, 0])

    def test_detections_are_never_taken_for_divisions(self):
        self.assertEqual(facts(hmtree.convert(detections("when"), frames="when")), CELLS)
        self.assertEqual(facts(hmtree.convert(detections())), CELLS)
        timeless = nx.DiGraph(detections().edges)
        self.assertRaisesRegex(ValueError, "frames=.*rows_are_cells=True", hmtree.convert, timeless)

    def test_a_merge_is_refused_by_name(self):
        graph = detections()
        graph.add_edge(306, 407)
        self.assertRaisesRegex(ValueError, '"206" and "306" merge into spot "407"', hmtree.read, graph, frames="t")
        rows, features, parents = napari_tracks()
        self.assertRaisesRegex(
            ValueError, "2 and 3 merge into track 4", hmtree.read, (rows, features, parents | {4: [2, 3]})
        )

    def test_geff(self):
        undirected = nx.Graph()
        undirected.add_nodes_from(reversed([*detections("when").nodes(data=True)]))
        undirected.add_edges_from(detections().edges)
        for i, graph in enumerate([detections("when"), undirected]):
            store = self.folder / f"{i}.geff"
            geff.write(graph, store, axis_names=["when"], axis_types=["time"])
            self.assertEqual(facts(hmtree.read(geff.read(store))), CELLS)
            self.assertEqual(facts(hmtree.read(*geff.read(store))), CELLS)
        self.assertEqual(hmtree.read(geff.read(store), rows_are_cells=True).set_index("id").parent[204], 103)
        self.assertRaisesRegex(ValueError, "no direction.*frames=", hmtree.read, undirected)
        self.assertRaisesRegex(ValueError, r"hmtree.read\(geff.read", hmtree.read, store)


class Trackers(Case):
    """Stand-ins with the attributes that each package documents."""

    def test_napari_and_btrack(self):
        rows, features, graph = napari_tracks()
        layer = SimpleNamespace(data=rows, features=pd.DataFrame(features), graph=graph)
        for data in (layer, (rows, features, graph), (rows, {"features": features, "graph": graph}, "tracks")):
            cells, notes = noted(hmtree.read, data)
            self.assertEqual((facts(cells), list(cells.id), notes), (CELLS, list(TRACKS), []))
        self.assertEqual(list(hmtree.read((rows, graph)).lifetime), [4, 3, 6, 3, 2])
        self.assertRaisesRegex(ValueError, "3 values for 18 rows", hmtree.read, (rows, {"area": [1, 2, 3]}, graph))

    def test_pycellin_with_ids_that_repeat_among_lineages(self):
        lineages = {0: detections("POSITION_T"), 7: detections("POSITION_T")}
        model = SimpleNamespace(data=SimpleNamespace(cell_data=lineages), reference_time_property="POSITION_T")
        cells = hmtree.read(model)
        self.assertEqual([facts(own) for _, own in cells.groupby("tree")], [CELLS, CELLS])
        self.assertTrue(cells.id.is_unique)

    def test_trees_beside_a_table_of_leaves(self):
        def tree(*leaves):
            graph = nx.DiGraph([("root", "inner"), *(("inner", leaf) for leaf in leaves)])
            nx.set_edge_attributes(graph, 0.5, "length")
            nx.set_node_attributes(graph, nx.shortest_path_length(graph, "root"), "time")
            return graph

        leaves = pd.DataFrame({"size": [4.0, 3, 2, 1, 0], "parent": "mouse"}, index=[*"dcbaz"])
        cells, notes = noted(hmtree.read, SimpleNamespace(obst={"x": tree(*"ab"), "y": tree(*"cd")}, obs=leaves))
        self.assertEqual(cells.set_index("id")["size"].dropna().to_dict(), {"a": 1, "b": 2, "c": 3, "d": 4})
        self.assertEqual((len(cells), cells.length.sum()), (8, 3))
        self.assertTrue(any('"z"' in str(note.message) for note in notes))

        for data in (
            SimpleNamespace(get_tree_topology=lambda: tree(*"ab"), cell_meta=leaves),
            [tree(*"ab"), leaves[["size"]]],
        ):
            self.assertEqual(hmtree.read(data).set_index("id")["size"].dropna().to_dict(), {"a": 1, "b": 2})
        twice = SimpleNamespace(obst={"x": tree(*"ab"), "y": tree(*"ab")}, obs=leaves)
        self.assertRaisesRegex(ValueError, 'cell "b" is in 2 trees', hmtree.read, twice)
