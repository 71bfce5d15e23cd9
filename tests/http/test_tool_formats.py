"""GDF, DOT, DL, NumPy, multinet and Infomap files, as their own tools write and read them."""
import io
import zipfile

import numpy as np
import pytest
import scipy.sparse

from checked import problem
from uploads import counts, node_ids, said, settled_options, stored, summed, upload, warnings


def graph_of(text):
    """Parses "a-b:2 b-c d" as edges, of weight 1 unless given, and further nodes."""
    edges = [(*pair.split("-"), float(weight or 1)) for pair, _, weight
             in (word.partition(":") for word in text.split() if "-" in word)]
    nodes = [word for word in text.split() if "-" not in word]
    return summed(nodes + [end for edge in edges for end in edge[:2]], edges)


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def npz(matrix):
    file = io.BytesIO()
    scipy.sparse.save_npz(file, matrix)
    return file.getvalue()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


NODES = "nodedef> name VARCHAR,label VARCHAR\na,x\nb,y\n"
LAYERED = ("#LAYERS\nwork,UNDIRECTED\nmail,DIRECTED\n"
           "#EDGES\na,b,work\nb,a,work\na,b,mail\nb,c,mail\n")
FILES = [
    # The DOT graphs are those that Graphviz's gvpr lists.
    ("graph { subgraph s {a b} subgraph s {c} d -- subgraph s {} }", "a-d b-d c-d"),
    ("graph { subgraph s {a} { b -- subgraph s {c} } }", "a b-c"),
    ("graph { subgraph s {subgraph t {a}} b -- subgraph s {} }", "a-b"),
    ("graph { subgraph s {edge [weight=3]} edge [weight=5] subgraph s {a--b} b--c }",
     "a-b:3 b-c:5"),
    ("graph { subgraph s {} edge [weight=5] subgraph s {a--b} }", "a-b:5"),
    ("strict graph { a--b [weight=3]; edge [weight=2]; b--a; b--c; c--b [weight=7] }",
     "a-b:3 b-c:7"),
    ("strict graph { a--b [key=x, weight=3]; a--b [key=y, weight=4] }", "a-b:3"),
    ("graph { a--b [key=x]; b--a [key=x, weight=4]; a--b [key=y]; a--c [key=x] }", "a-b:5 a-c"),
    ('/* first */\ngraph g {\n graph [size=1]\n "a" + "b":p:n -- <c> }', "ab-c"),
    (NODES + "edgedef> node1,node2,weight DOUBLE,Weight Raw DOUBLE\na,b,2,77", "a-b:2"),
    (NODES + "edgedef> node1,node2,Weight Raw,weight DECIMAL(9,2) default 4\na,b,77,", "a-b:4"),
    (NODES + 'edgedef> node1,node2,label VARCHAR,weight DOUBLE\na,b,"x\r\n\nb,a,y",2', "a-b:2"),
    (NODES + 'edgedef> node1,node2,label,weight\na,b,"say "hi", then "bye"\nnow",2', "a-b:2"),
    ("nodedef>name,label,color\na,'Tis,x\nb,y,'1,2,3'\nedgedef>node1,node2\na,b", "a-b"),
    ("dl n=3 labels:\nAnn\nData\nCy\ndata:\n0 1 0\n1 0 2\n0 2 0", "1-2 2-3:2"),
    ("dl n=2 labels:\nAnn\nCy\ndata\n0 1\n1 0", "1-2"),
    ("dl n=4 format=edgelist1 labels embedded data:\n4 5\n5 9", "4-5 5-9 6"),
    ("*Intra\n1 0 7 2\n2 0 7\n*Inter\n1 0 2 0.5", "0-7:3"),
    ('*Vertices 3\n1 "x"\n*Multiplex\n1 1 1 2 2\n1 1 2 1 9\n1 2 2 2\n2 2 2 2', "1-2:2 2-2 3"),
    ('# note\n*Vertices 2\n0 "x"\n5 "y"\n*Multilayer\n1 0 2 5 3', "0-5:3"),
    (LAYERED, "a-b:2 b-c"),
    ("-- a note\na,b,work\nb,c,home\n", "a-b b-c"),
    ("#EDGES\na,b,work\nb,c,home\n", "a-b b-c"),
    ("#edges\na,b,2\nb,c,3\n", "a-b:2 b-c:3"),
    ("#VERSION\n3.0\n#TYPE\nmultiplex\n#EDGE ATTRIBUTES\nweight,NUMERIC\n1,rank,NUMERIC\n"
     "#ACTORS\nd\n#VERTICES\ne,1\n#EDGES\n-- note\na,b,1,9,2\nb,c,2,3\nc,a,2,NA",
     "a-b:2 b-c:3 a-c d e"),
    ("#TYPE multilayer\n#EDGE ATTRIBUTES\nx,y,weight,NUMERIC\n#EDGES\na,x,b,y,2\nb,y,a,x,2\n"
     "a,y,b,x,4\na,x,a,y,9\nb,x,c,x", "a-b:6 b-c"),
]


@pytest.mark.parametrize("text, expected", FILES)
def test_a_file_means_what_it_does_to_its_tool(server, text, expected):
    graph = upload(server, text.encode())
    assert stored(server, graph) == graph_of(expected)
    assert upload(server, text.encode(), **settled_options(graph))["id"] == graph["id"]


def test_a_gdf_column_answers_to_its_title(server):
    body = NODES + "edgedef> node1,node2,Credit Default Text DOUBLE default 5\na,b,\n"
    assert counts(upload(server, body.encode(), weight="Credit Default Text")) == [2, 1, 5]


def test_two_modes_may_share_embedded_labels(server):
    body = b"dl nr=2 nc=1 format=edgelist2 labels embedded data:\n7 7\n9 7"
    assert node_ids(server, body) == {"source:7", "source:9", "target:7"}


def test_layers_are_merged_with_a_warning(server):
    for body in LAYERED.encode(), b"*Intra\n1 1 2\n2 1 2\n":
        graph = upload(server, body, directed="false")
        assert warnings(graph) == {"merged-layers"}
        assert graph["read_as"]["edge_attributes"] == ["layer"]
    assert not warnings(upload(server, b"*Intra\n1 1 2\n1 2 3\n"))
    assert counts(upload(server, LAYERED.encode(), directed="true")) == [3, 3, 4]
    problem(server.post("/v1/graphs", b"*States\n1 1\n2 1\n*Links\n1 2\n"), 400, "invalid-pajek")


@pytest.mark.parametrize("kind, top", [("<i8", 2**63 - 1), (">u8", 2**64 - 1)])
def test_large_ids_keep_every_digit(server, kind, top):
    edges = np.array([[top - i, top - i - 1] for i in range(4)], kind)
    for array in edges, edges.T:
        assert node_ids(server, npy(array)) == {str(top - i) for i in range(5)}


@pytest.mark.parametrize("kind", "? i1 u1 >i2 u2 i4 u4 i8 u8 f2 >f2 f4 >f8".split())
def test_each_type_of_number(server, kind):
    matrix = (np.random.default_rng(1).random((6, 6)) ** 9 * 100).astype(kind)
    assert upload(server, npy(matrix))["id"] == upload(server, npy(matrix.astype(float)))["id"]


@pytest.mark.parametrize("seed", range(8))
def test_repeated_cells_are_summed_first(server, seed):
    chance = np.random.default_rng(seed)
    rows, columns = np.sort(chance.integers(5, size=30)), chance.integers(5, size=30)
    values = chance.integers(-1, 4, size=30).astype(bool if seed > 5 else float)
    matrices = [scipy.sparse.coo_matrix((values, (rows, columns)), (5, 5)),
                scipy.sparse.csc_matrix((values, columns, np.searchsorted(rows, range(6))), (5, 5))]
    options = dict(negative="absolute", duplicates="max")
    for matrix in matrices:
        assert (upload(server, npz(matrix), **options)["id"]
                == upload(server, npy(matrix.toarray()), **options)["id"])


@pytest.mark.parametrize("storage", ["bsr", "dia"])
def test_other_sparse_storage_is_refused(server, storage):
    answer = server.post("/v1/graphs", npz(scipy.sparse.eye(4).asformat(storage)))
    assert "tocsr()" in said(problem(answer, 422, "invalid-numpy"))


@pytest.mark.parametrize("body, options", [
    (npy(np.array([[0, 1], [1, 2], [2, 3], [3, 4]])), {}),
    (npy(np.array([[0, 1], [1, 2], [2, 3], [3, 4]])), {"input_format": "gml"}),
    (npy(np.arange(16.).reshape(4, 4)), {"input_format": "edges"}),
    (b"4 4\n2 4\n1 3\n2 4\n1 3\n", {}),
    (b"dl nr=1 nc=2 data: 1 1", {"bipartite": "false"}),
    (b"%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 1", {"bipartite": "true"})],
    ids=range(6))
def test_each_choice_works(server, body, options):
    answer = server.post("/v1/graphs", body, **options).json
    doubt, = [each for each in answer.get("warnings", [answer])
              if options or each["code"] == "assumed-format"]
    assert doubt["choices"]
    for choice in doubt["choices"]:
        choice = {name: str(value).lower() for name, value in choice.items()}
        assert "assumed-format" not in warnings(upload(server, body, **{**options, **choice}))


@pytest.mark.parametrize("body, options", [
    (b"dl n=5000000\ndata:\n1 2", {}),
    (b"*Vertices 5000000\n*Matrix\n1 2", {}),
    (b"%%MatrixMarket matrix coordinate real general\n5000000 5000000 9\n1 2 1", {}),
    (b"5000000 9\n2\n1\n", {"input_format": "metis"})])
def test_a_false_count_makes_no_nodes(server, body, options):
    server.forget_peak()
    before = server.memory()
    problem(server.post("/v1/graphs", body, **options), 400)
    assert server.memory() < 1.5 * before


def test_a_cytoscape_session_says_what_to_export(server):
    session = zipped({f"CytoscapeSession-1/tables/1-n/{i}.cytable": "a,b\n" for i in range(70)})
    assert "Export" in said(problem(server.post("/v1/graphs", session), 415))
    assert counts(upload(server, zipped({"a.cys": session, "a.csv": "1,2\n2,3\n"}))) == [3, 2, 2]


def test_a_semicolon_in_a_file_name(server):
    body = (b'--m\r\nContent-Disposition: form-data; filename="a; name=options;b.csv"; name="file"'
            b"\r\n\r\n1,2\n2,3\r\n--m--\r\n")
    assert counts(upload(server, body)) == [3, 2, 2]


def test_spaces_in_an_encoding_declaration(server):
    body = ('<?xml version="1.0" encoding = "KOI8-R"?><graphml><graph><node id="да"/></graph>'
            "</graphml>")
    assert node_ids(server, body.encode("koi8-r")) == {"да"}
