"""Tables as people keep them, workbooks, archives, and the formats of other programs."""
import bz2
import io
import lzma
import time
import zipfile

import numpy as np
import pytest
from scipy.sparse import coo_matrix, save_npz

from checked import problem
from uploads import counts, form, said, settled_options, stored, summed, upload, warnings
from writers import in_memory, npy, tarred, workbook, zipped

PATH = [("a", "b", 2), ("b", "c", 3)]
EDGES = [["source", "target", "weight"], *PATH]
EDGE_TEXT = "source,target,weight\na,b,2\nb,c,3\n"
NODE_TEXT = "Label;Id;size\nAnn;a;1\nBo;b;1\nCy;c;2\nDi;d;2\n"
MATRIX = [[None, *"abc"], ["a", None, 2, None], ["b", 2, None, 3], ["c", None, 3, None]]
DL_LABELS = {"node_id": "label"}


def with_sheet_xml(cells, strings=""):
    book = zipfile.ZipFile(io.BytesIO(workbook(Sheet=[["x"]])))
    files = {name: book.read(name) for name in book.namelist()}
    files["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{cells}</sheetData></worksheet>"
    files["xl/sharedStrings.xml"] = f"<sst>{strings}</sst>"
    files["xl/_rels/workbook.xml.rels"] = (
        '<Relationships><Relationship Id="rId1" Type="/worksheet" Target="worksheets/sheet1.xml"/>'
        '<Relationship Id="s" Type="/sharedStrings" Target="sharedStrings.xml"/></Relationships>')
    return zipped(files)


@pytest.mark.parametrize("body, options, isolated", [
    (workbook(Data=[["My title"], [], *([None, *row] for row in EDGES)], Notes=[["By me"]]),
     {}, ""),
    (workbook(Facts=[["Made", "today"], ["Rows", "two"]], Grid=MATRIX), {}, ""),
    (workbook(One=MATRIX, Two=EDGES[:2]), {"sheet": "one"}, ""),
    (workbook(People=[["name", "age"], *zip("abcd", range(4))], Ties=EDGES), {}, "d"),
    (workbook(Edges=[["Visual"], ["Vertex 1", "Vertex 2", "Edge Weight"], *PATH],
              Vertices=[["Visual", "Other"], ["Vertex", "ID"], *zip("abcd", range(4))],
              Groups=[["Group", "Vertex"], ["G", "a"], ["G", "b"]]), {}, "d"),
    (with_sheet_xml('<row><c t="s"><v>0</v></c><c t="str"><f>X</f><v>b</v></c><c><v>2</v></c></row>'
                    '<row r="9"><c t="inlineStr"><is><t>b</t></is></c><c r="B9" t="s"><v>1</v></c>'
                    '<c><f>1+2</f><v>3</v></c></row>',
                    "<si><t>a</t><rPh><t>ay</t></rPh></si><si><r><t/></r><r><t>c</t></r></si>"), {},
     ""),
    (form(EDGE_TEXT, NODE_TEXT), {}, "d"),
    (form("a\nb\nc\nd", bz2.compress(EDGE_TEXT.encode())), {}, "d"),
    (zipped({"nodes.csv": NODE_TEXT, "about.txt": "A graph of three.\nIt is small, and it is ours.",
             "edges.csv": EDGE_TEXT}), {}, "d"),
    (tarred({"book.xlsx": workbook(Data=EDGES)}, "w:gz"), {}, ""),
    (",a,b,c,Σ\na,0,2,0,2\nb,2,0,3,5\nc,0,3,0,3\nΣ,2,5,3,\n", {}, ""),
    ("who;team;a;b;c;age\na;x;0;2;0;30\nb;x;2;0;3;31\nc;y;0;3;0;40", {}, ""),
    ("Title,AUTHORS\n1,a;b\n2,b; a;;a\n3,b;c\n4,c;b\n5,b;c\n6,d\n7,", {"members": "authors"}, "d"),
    ("Papers\n\nn\twho\n2\ta, b\n3\tb, c", {"members": "who", "weight": "n"}, ""),
    ("STRICT Graph { a:p:n -- b [weight=9]; b -- a [weight=2]; {edge [weight=3] b -- c} d\n"
     "# a line\n x = y /* b -- d */ }", {}, "d"),
    ('digraph "G" { node [shape=box] subgraph s { edge [weight=7] } "a" + "" -> b -> a\n'
     "{c c} -> b [color=red][weight=\"3\"] }", {}, ""),
    ("nodedef>name\na\nb\nc\n"
     "edgedef>node1,node2,note,weight FLOAT default 3\na,b,'O'Neil, x',2\nb,c",
     {}, ""),
    ("DL N=3 FORMAT=LOWERHALF DIAGONAL ABSENT LABELS: a b c DATA: 2 0\n3", DL_LABELS, ""),
    ("dl n = 3, labels embedded\ndata:\n a b c\nc 0 3 0\na 0 2\n0\nb 2 0 3", {}, ""),
    ("dl n=3 format=el1\nlabels embedded:\ndata:\na b 2\nb,c,3", DL_LABELS, ""),
    ("*Vertices\n0 a\n7 b\n9 c\n*Links\n0 7 2\n7 9 3", DL_LABELS, ""),
], ids=lambda value: repr(value)[:24])
def test_each_is_the_same_path(server, body, options, isolated):
    graph = upload(server, body, **options)
    assert stored(server, graph) == summed("abc" + isolated, PATH)
    assert upload(server, body, **settled_options(graph))["id"] == graph["id"]


@pytest.mark.parametrize("body, options, edges", [
    ('"name","interaction"\n"a (x) b (binds (weakly)) c (1)","binds (weakly)"', {},
     [("a (x) b", "c (1)", 1)]),
    ('Authors\n"Ash, A.B., Fir, C., Elm D."', {"members": "Authors"},
     [("Ash, A.B.", "Fir, C.", 1), ("Ash, A.B.", "Elm D.", 1), ("Fir, C.", "Elm D.", 1)]),
    ("Class 3\nWho;Friend 1;Friend 2\nAl;Bo;NA\nBo;Al;Cy", {"input_format": "adjacency"},
     [("Al", "Bo", 2), ("Bo", "Cy", 1)]),
    ("big oak\tpp\telm\tfir tree\n", {}, [("big oak", "elm", 1), ("big oak", "fir tree", 1)]),
    ("graph { {a b} -- {c d} }", {}, [(x, y, 1) for x in "ab" for y in "cd"]),
    ('graph [ edge [ source "&amp;amp;" target "&Eacute;&beta;&x;" ] ]', {},
     [("&amp;", "Éβ&x;", 1)]),
    ("dl nr=1 nc=2 row labels: Ann Lee\ncol labels: x y data: 4 5", DL_LABELS,
     [("Ann Lee", "x", 4), ("Ann Lee", "y", 5)]),
    (npy(np.array([[0, 1, 2, 3], [1, 2, 3, 9]])), {}, [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 9, 1)]),
], ids=lambda value: repr(value)[:24])
def test_names_come_out_whole(server, body, options, edges):
    assert stored(server, upload(server, body, **options)) == summed(
        {end for edge in edges for end in edge[:2]}, edges)


@pytest.mark.parametrize("body, arcs, weight", [
    ("digraph { a -> b [weight=-2]; b -> a; b -- c }", 4, 1), ("a pp b\nb pp a c", 3, 3),
    ("edgedef>a,b,weight,directed\nx,y,-2,true\ny,z,1,false", 3, 0),
    ("dl n=2 data: 0 -2 5 0", 2, 3), (npy(np.array([[0, -2], [5, 0]], "i1")), 2, 3),
    (workbook(Data=[["from", "to", "weight"], ["a", "b", -2], ["b", "a", 5]]), 2, 3)],
    ids=lambda value: repr(value)[:24])
def test_direction_and_signs(server, body, arcs, weight):
    assert counts(upload(server, body, directed=True, negative="keep"))[1:] == [arcs, weight]


@pytest.mark.parametrize("body, advice", [
    ("Title,Author(s) ID,Year\nOne,1;2,2020\nTwo,2;3,2021", 'members="Author(s) ID"'),
    ("name,choice1,choice2\nAl,Bo,Cy\nBo,Cy,Al\nCy,Al,Bo", "input_format=adjacency"),
    ("a likes b\nb likes c", "input_format=sif"),
    (workbook(Work=EDGES, **{"Free time": MATRIX}), 'sheet=Work sheet="Free time"')],
    ids=lambda value: repr(value)[:24])
def test_the_option_is_named(server, body, advice):
    assert advice in said(server.post("/v1/graphs", body).json)


def encrypted(archive):
    flags = archive.index(b"PK\x01\x02") + 8
    return archive[:6] + b"\x01" + archive[7:flags] + b"\x01" + archive[flags + 1:]


@pytest.mark.parametrize("body, status, code", [
    (encrypted(zipped({"a": EDGE_TEXT})), 422, "encrypted-archive"),
    (zipped({"a": EDGE_TEXT, "README": "x"})[:-60], 400, "invalid-archive"),
    (tarred({"a": EDGE_TEXT.encode() * 40})[:1024], 400, "invalid-archive"),
    (lzma.compress(EDGE_TEXT.encode())[:-20], 400, "invalid-archive"),
    (bz2.compress(EDGE_TEXT.encode())[:-9], 400, "invalid-archive"),
    (zipped({"a": EDGE_TEXT, "b": "graph { x -- y }"}), 422, "multiple-graphs"),
    (form(EDGE_TEXT, "id,age\nx,1\ny,2"), 422, "multiple-graphs"),
    (zipped({"README": "x"}), 400, "empty-body"),
    ("dl n=2 nm=2 data: 0 1 1 0 0 1 1 0", 422, "multiple-graphs"),
    ("graph { a -- b } graph { c }", 422, "multiple-graphs"),
    ('graph { a -- "b }', 400, "invalid-dot"), ("dl n=2 data: 0 1 1", 400, "invalid-dl"),
    ("*Vertices 2\n*States\n1 1\n*Links\n1 2", 400, "invalid-pajek"),
    (npy(np.array([[{}, 1]] * 2)), 422, "invalid-numpy"),
    (npy(np.eye(3))[:-1], 400, "invalid-numpy"),
    (with_sheet_xml('<row><c t="s"><v>7</v></c></row>'), 400, "invalid-xlsx"),
], ids=lambda value: repr(value)[:24])
def test_refusals(server, body, status, code):
    problem(server.post("/v1/graphs", body), status, code)


def test_an_error_in_a_sheet_has_its_row(server):
    found = problem(server.post("/v1/graphs", workbook(Ties=[*EDGES, [], ["c", "d", "x"]])), 422)
    assert found["line"] == 5 and 'sheet "Ties"' in found["detail"]


def nested(depth):
    return zipped({"inner": nested(depth - 1)}) if depth else EDGE_TEXT


@pytest.mark.heavy
def test_what_is_past_a_limit_is_refused_in_little_memory(start):
    server = start("--max-body", "8M")
    names = [f"n{i}" for i in range(4000)]
    sparse = in_memory(lambda out: save_npz(out, coo_matrix((10 ** 5, 10 ** 5))))
    wide = "".join(f'<row><c r="XFD{row}"><v>1</v></c></row>' for row in range(1, 9999))
    repeats = '<row><c t="s"><v>0</v></c></row>' * 9999
    for body, options, limit in [
            (zipped({"a": bytes(1 << 27)}), {}, "--max-body"),
            (bz2.compress(bytes(1 << 26)), {}, "--max-body"),
            (zipped({str(i): zipped({"a": bytes(1 << 22)}) for i in range(40)}), {}, "--max-body"),
            (zipped({f"{i}.md": "" for i in range(10001)}), {}, "10000 entries"),
            (nested(7), {}, "6 layers"), (with_sheet_xml(wide), {}, "--max-body"),
            (with_sheet_xml(repeats, f"<si><t>{'x' * 30000}</t></si>"), {}, "--max-body"),
            (with_sheet_xml('<row r="9999999"/>'), {}, "1048576 rows"),
            ("who\n" + ";".join(names), {"members": "who"}, "5000000"),
            ("who\n" + (";".join(names[:500]) + "\n") * 99, {"members": "who"}, "--max-body"),
            ("graph { {%s} -- {%s} }" % ((" ".join(names),) * 2), {}, "5000000"),
            (sparse, {"input_format": "points"}, "points times features"),
            (npy(np.zeros((10 ** 6, 1), "i1")), {"input_format": "points"}, "limit for points")]:
        began = time.monotonic()
        answer = server.post("/v1/graphs", body, **options)
        assert answer.status in (413, 422) and limit in answer.json["detail"], answer.body
        assert time.monotonic() - began < 20
    assert server.memory() < 200e6


def test_compare_takes_a_node_table(server):
    compare = server.run("a b\nc d")["links"]["self"] + "/compare"
    table = "Id,Label,floor,side\na,Ann,1,x\nb,Bo,2,x\nc,Cy,1,y\nd,Di,2,y"
    assert "column=side" in problem(server.post(compare, table), 422)["detail"]
    assert server.post(compare, table, column="SIDE").json["ami"] == 1
    assert server.post(compare, workbook(Nodes=[row.split(",") for row in table.split()]),
                       column=3).json["other_modularity"] == -0.5
    assert warnings(server.post(compare, "id,floor,side\na,1,x\nb,1,x\nc,2,y").json) == {
        "assumed-column"}
