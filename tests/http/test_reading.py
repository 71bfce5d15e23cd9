"""The options that overrule a guess, the answer's read_as, and the limits of each reader."""
import pytest

from checked import problem
from uploads import node_ids, stored, summed, upload, warnings

TABLE = "n;who;whom;cost\n7;a;b;2\n8;b;c;3\n9;c;a;4\n5;c;d;5"
NAMED = {"nodes": [{"id": 1, "label": "a", "age": 9}, {"id": 2, "label": "b", "age": 9}],
         "edges": [[1, 2]]}


def test_read_as_is_answered_and_kept_with_a_job(server):
    options = {"source": "who", "target": "3", "weight": "4"}
    reading = upload(server, TABLE, **options)["read_as"]
    assert reading == {
        "format": "edges", "edge_attributes": ["n", "cost"], "node_attributes": [],
        "options": {"input_format": "edges", "source": "who", "target": "whom", "weight": "4",
                    "node_id": None, "header": True, "separator": ";", "bipartite": False,
                    "directed": False, "negative": "refuse", "duplicates": "sum",
                    "self_loops": "keep", "weight_type": "strength", "neighbors": "auto",
                    "distance": "euclidean", "rescale": "auto", "members": None, "sheet": None,
                    "decimal": "auto"},
        "first_edges": [{"source": a, "target": b, "weight": w}
                        for a, b, w in (("a", "b", 2), ("b", "c", 3), ("c", "a", 4))]}
    job = server.run(TABLE.encode(), **options)
    assert server.get(job["links"]["self"]).json["read_as"] == reading
    assert server.post(f"{job['links']['graph']}/jobs").json["read_as"] is None


@pytest.mark.parametrize("body, options, edges", [
    ("source,target\na,b", {"header": "false"}, [("source", "target", 1), ("a", "b", 1)]),
    ("3 2\n1 2\n2 3", {"header": "true"}, [(1, 2, 1), (2, 3, 1)]),
    ("a,x:b\nb:c,y", {"separator": ":"}, [("a,x", "b", 1), ("b", "c,y", 1)]),
    ("a b -2\nb c 1", {"negative": "absolute"}, [("a", "b", 2), ("b", "c", 1)]),
    ("1 1\n1 2", {"bipartite": "true"}, [("source:1", f"target:{n}", 1) for n in (1, 2)]),
    ("a x\nb x", {"bipartite": "true"}, [("a", "x", 1), ("b", "x", 1)]),
    ("% bip\n1 2\n2 3", {"bipartite": "false"}, [(1, 2, 1), (2, 3, 1)]),
    ("a b c\nb c", {"input_format": "adjacency"}, [("a", "b", 1), ("a", "c", 1), ("b", "c", 1)]),
    ("a: b, c d\nb: a\nc d: a", {}, [("a", "b", 1), ("a", "c d", 1)]),
    ("0 2\n3 0", {"input_format": "matrix"}, [(0, 1, 5)]),
    ([[0, 2], [2, 0]], {"input_format": "matrix"}, [(0, 1, 2)]),
    ([[1, 2], [0, 2], [0, 1]], {"input_format": "adjacency"}, [(0, 1, 1), (0, 2, 1), (1, 2, 1)]),
    ({"a": ["x"], "b": ["x"]}, {"input_format": "adjacency"}, [("a", "x", 1), ("b", "x", 1)]),
    ([[9, "a", "b", 2]], {"source": 2, "target": 3, "weight": 4}, [("a", "b", 2)]),
    ([{"source": "x", "target": "y", "p": "a", "q": "b"}], {"source": "p", "target": "q"},
     [("a", "b", 1)]),
    ([{"id": "a", "likes": ["b"], "hates": ["c"]}], {"target": "hates"}, [("a", "c", 1)]),
    ("3 2 1\n2 7\n1 7 3 5\n2 5", {"input_format": "metis"}, [(1, 2, 7), (2, 3, 5)]),
    (NAMED, {"node_id": "label"}, [("a", "b", 1)]),
    *[(f"a\tb\t{weight}", {}, [("a", "b", 1200.5)])
      for weight in ("1,200.5", "1.200,5", "1 200.5", "1\u202f200,5")],
    ("a;b;1,200.5\nb;c;2,000", {}, [("a", "b", 1200.5), ("b", "c", 2000)]),
], ids=lambda value: repr(value)[:30])
def test_what_is_said_is_followed(server, body, options, edges):
    graph = upload(server, body, **options)
    assert stored(server, graph) == summed({end for edge in edges for end in edge[:2]}, edges)
    assert warnings(graph) <= {"duplicate-edges", "two-mode"}


@pytest.mark.parametrize("body, options, code", [
    (TABLE, {"source": "nobody"}, "missing-column"),
    (TABLE, {"source": "5"}, "missing-column"),
    (TABLE, {"source": "2", "target": "who"}, "invalid-option"),
    (TABLE, {"weight": "9"}, "unknown-weight"),
    (NAMED, {"node_id": "age"}, "duplicate-name"),
    (NAMED, {"node_id": "title"}, "unknown-attribute"),
    (NAMED, {"separator": "tab"}, "invalid-option"),
    (NAMED, {"input_format": "edges"}, "invalid-option"),
    ("*Vertices 2", {"source": "1"}, "invalid-option"),
])
def test_an_option_that_cannot_be_followed_is_refused(server, body, options, code):
    problem(server.post("/v1/graphs", body, **options), 422, code)


def test_a_two_mode_table_keeps_its_sides_apart(server):
    assert node_ids(server, ",x,y,z\na,1,0,1\nb,0,1,0") == {*"abxyz"}
    assert len(node_ids(server, "1 0 1 0\n0 1 0 0\n0 0 1 1")) == 7


@pytest.mark.parametrize("body, options", [
    ("*Vertices 1000000000\n*Edges\n1 2", {}),
    ("%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 1\n1 2", {}),
    ("1000000000 1\n2\n1", {"input_format": "metis"}),
])
def test_a_billion_nodes_are_refused(server, body, options):
    problem(server.post("/v1/graphs", body, **options), 413)


@pytest.mark.parametrize("body", ["graph [" + " a [" * 9999, "<graphml>" + "<a>" * 9999,
                                  "<gexf>" + "<a>" * 9999], ids=lambda body: body[:8])
def test_nesting_is_bounded(server, body):
    problem(server.post("/v1/graphs", body), 400, "nesting-too-deep")


def test_xml_entities_neither_reach_out_nor_grow(server, tmp_path):
    (tmp_path / "other").write_text("not for the graph")
    growing = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))
    for entities in (f'<!ENTITY e9 SYSTEM "file://{tmp_path}/other">',
                     f'<!ENTITY e0 "ten letters">{growing}'):
        body = (f'<!DOCTYPE graphml [{entities}]><graphml><key id="k" attr.name="label"/><graph>'
                '<node id="a"><data key="k">&e9;</data></node></graph></graphml>')
        problem(server.post("/v1/graphs", body, node_id="label"), 400)
