"""Files as tools and people save them."""
import gzip
import json
import subprocess

import pytest

from checked import AWKWARD_IDS, KARATE, problem
from uploads import node_ids, settled_options, upload, warnings

CLEAN = "source,target,weight\nZoë,b,2.5\nb,c,1\nc,Zoë,3\nc,d,1\n"
ROWS = [["Zoë", "b", 2.5], ["b", "c", 1], ["c", "Zoë", 3], ["c", "d", 1]]
NAMES = ["Zoë", "b", "c", "d"]


def edges(source="source", target="target", weight="weight", end=lambda name: name, under=None):
    return [{source: end(a), target: end(b), **({under: {weight: w}} if under else {weight: w})}
            for a, b, w in ROWS]


def nodes(key="id"):
    return [{key: name} for name in NAMES]


def wrapped(items):
    return [{"data": item} for item in items]


SAME_GRAPH = {
    "d3": ({"links": edges(weight="value"), "nodes": nodes()}, ""),
    "d3-index": ({"nodes": nodes("name"), "links": edges(end=NAMES.index)}, "index-endpoints"),
    "d3-simulated": ({"nodes": nodes(), "links": edges(
        end=lambda name: {"id": name, "index": NAMES.index(name), "vx": 0.1})}, ""),
    "networkx": ({"directed": True, "graph": {"edges": 4}, "nodes": nodes(), "edges": edges()},
                 "directed"),
    "networkx-tuples": ([[a, b, {"weight": w}] for a, b, w in ROWS], ""),
    "cytoscape": ({"data": {"name": "n"},
                   "elements": {"nodes": wrapped(nodes()), "edges": wrapped(edges())}}, ""),
    "cytoscape-array": (wrapped(edges()) + wrapped(nodes()), ""),
    "cytoscape-elements": ({"elements": wrapped(nodes() + edges())}, ""),
    "graphology": ({"options": {"type": "mixed", "multi": False, "allowSelfLoops": True},
                    "nodes": [{"key": name, "attributes": {"id": 1}} for name in NAMES],
                    "edges": edges(under="attributes")}, ""),
    "jgf-1": ({"graph": {"nodes": nodes(), "edges": edges(weight="value", under="metadata")}}, ""),
    "jgf-2": ({"graphs": [{"nodes": dict.fromkeys(NAMES, {}), "edges": edges()}]}, ""),
    "vis": ({"nodes": nodes(), "edges": edges("from", "to", "value")}, ""),
    "echarts": ({"series": [{"type": "graph", "data": nodes("name"), "links": edges()}]}, ""),
    "counts-beside": ({"nodes": 4, "edges": 4, "graph": {"links": {"self": "/"}, "edges": ROWS}},
                      ""),
    "bare": (ROWS, ""),
    "bare-objects": (edges(), ""),
    "other-case": ({"Nodes": nodes("Id"), "EDGES": edges("Source", "Target", "Weight")}, ""),
    "repeated-node": ({"nodes": NAMES + ["b"], "edges": ROWS}, "duplicate-nodes"),
    "ignored-junk": (json.dumps({"edges": [{**edge, "x": [float("nan"), -float("inf"), 10 ** 30],
                                            "value": "n/a"} for edge in edges()]}), ""),
    "missing-weights": ([["Zoë", "b", "2.5"], ["b", "c", None], ["c", "Zoë", 3], ["c", "d", ""]],
                        "missing-weight"),
    "reversed": (ROWS[1:] + [["Zoë", "b", 2], ["b", "Zoë", 0.5]], "duplicate-edges"),
    "zero": (ROWS + [["b", "d", 0]], "zero-weight"),
    "semicolons": (CLEAN.replace(",", ";").replace(".", ","), ""),
    "tabs-crlf": (CLEAN.replace(",", "\t").replace("\n", "\r\n"), ""),
    "old-mac": (CLEAN.replace("\n", "\r"), ""),
    "padded": (CLEAN.replace(",", " , ").replace("\n", "\n,,\n\n"), ""),
    "title": ("Links from A to B, 2020\n\n" + CLEAN.replace("source", "SOURCE"), "skipped-title"),
    "excel-hint": ("sep=;\n" + CLEAN.replace(",", ";"), "skipped-title"),
    "reordered": ("Id,Weight,Target,Type,Source\n" + "".join(
        f'{i},"{w}","{b}",Undirected,{a}\n' for i, (a, b, w) in enumerate(ROWS)), ""),
    "both-namings": ("source_id,Source,From,Target,target_id,weight\n" + "".join(
        f"1,{a},x,{b},2,{w}\n" for a, b, w in ROWS), ""),
    "commented-header": ("# made today\n# weight,source,target\n" + "".join(
        f"{w},{a},{b}\n" for a, b, w in ROWS), ""),
    "json-header": ([["Source", "Target", "Weight"]] + ROWS, "assumed-header"),
    "node-attributes": (wrapped([{"id": name, "source": "x"} for name in NAMES] + edges()),
                        "half-edge"),
    "attributes-comma": ("".join(f"{a},{b},{dict(value=w, x=1)}\n" for a, b, w in ROWS), ""),
    "attributes-json": ("".join(f'{a} {b} {{"weight": {w}}}\n' for a, b, w in ROWS), ""),
    "json-lines": ("\r\n".join(map(json.dumps, edges("src", "dst"))) + "\r\n\r\n", ""),
    "json-columns": (dict(zip(("u", "v", "weight"), zip(*ROWS))), ""),
    "json-keyed-edges": ({"nodes": dict.fromkeys(NAMES, {}), "edges": dict(zip("pqrs", edges()))},
                         ""),
    "json-pairs": ({"Zoë": [["b", 2.5], ["c", 3]], "b": [["c", 1]], "c": [["d", 1]]}, ""),
    "json-map": ([[name, [{"node": b, "weight": w} for a, b, w in ROWS if a == name]]
                  for name in NAMES], ""),
    "json-fields": ({name: {"age": 3, "friends": {b: w for a, b, w in ROWS if a == name}}
                     for name in NAMES}, ""),
    "json-matrix": ({"labels": NAMES, "matrix": [[0, 2.5, 3, 0], [2.5, 0, 1, 0], [3, 1, 0, 1],
                                                 [0, 0, 1, 0]]}, ""),
    "kumu": ({"elements": nodes("label"), "connections": edges("from", "to", under="attributes")},
             ""),
    "cx2": ([{"CXVersion": "2.0"},
             {"attributeDeclarations": [{"edges": {"weight": {"d": "double", "a": "w", "v": 1}}}]},
             {"nodes": nodes()[:1]}, {"edges": edges("s", "t", "w", under="v")[:3]},
             {"nodes": nodes()[1:]}, {"edges": [{"s": "c", "t": "d"}]}], ""),
    "neo4j-records": (2 * [{"n": {"identity": a, "labels": []}, "r": {
        "identity": 900 + i, "start": a, "end": b, "type": "R", "properties": {"weight": w}}}
        for i, (a, b, w) in enumerate(ROWS)], ""),
    "neo4j-admin": (CLEAN.replace("source,target,weight", ":START_ID(P),:END_ID(P),weight:float"),
                    ""),
    "r-table": ('"from" "to" "weight"\n' + "".join(
        f'"{7 - i}" "{a}" "{b}" {w}\n' for i, (a, b, w) in enumerate(ROWS)), ""),
    "r-matrix": ('"Zoë" "b" "c" "d"\n"Zoë" NA 2.5 3 0\n"b" 2.5 NA 1 0\n"c" 3 1 NA 1\n"d" 0 0 1 NA',
                 ""),
    "triangle": ("Who;d;Zoë;b;c\nZoë;;;2,5;3\nb;;;;1\nc;1;;;\nd;;;;", ""),
    "pajek-lists": ('*Vertices 4\n1 "Zoë"\n2 "b"\n3 "c"\n4 "d"\n*Edgeslist\n3 2 4\n'
                    '*Edges\n1 2 2.5\n'
                    "1 3 3", ""),
    "no-header": (CLEAN.split("\n", 1)[1], ""),
    "title-no-header": ("My network\n" + CLEAN.split("\n", 1)[1], "skipped-title"),
    "own-header": (CLEAN.replace("source,target", "person,friend"), "assumed-header"),
    "snap": ("# note\n% more\nZoë\tb\t2.5\nb\tc\t1\nc\tZoë\t3\nc\td\t1", ""),
    "spaces-comma": ("Zoë b 2,5\nb  c 1\n c Zoë 3 # remark\nc d 1", ""),
    "networkx-text": ("".join(f"{a} {b} {dict(x=1, weight=w)}\n" for a, b, w in ROWS), ""),
}


@pytest.mark.parametrize("name", SAME_GRAPH)
def test_every_dialect_gives_the_same_graph(server, name):
    body, warning = SAME_GRAPH[name]
    graph = upload(server, body, **({"node_id": "label"} if "pajek" in name else {}))
    assert graph["id"] == upload(server, CLEAN)["id"]
    assert (graph["node_count"], graph["edge_count"], graph["total_weight"]) == (4, 4, 7.5)
    assert warnings(graph) == set(warning.split())
    assert upload(server, body, **settled_options(graph))["id"] == graph["id"]


@pytest.mark.parametrize("text", [CLEAN, json.dumps(ROWS, ensure_ascii=False)], ids=["csv", "json"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(server, text, encoding):
    for body in text.encode(encoding), gzip.compress(text.encode(encoding)):
        graph = upload(server, body)
        assert graph["id"] == upload(server, CLEAN)["id"]
        assert warnings(graph) == ({"assumed-encoding"} if encoding == "cp1252" else set())


def test_transports(server, tmp_path):
    expected = upload(server, KARATE)["id"]
    members = gzip.compress(KARATE[:99]) + gzip.compress(KARATE[99:])
    assert upload(server, members, headers={"Content-Encoding": "gzip"})["id"] == expected
    assert upload(server, iter([KARATE[:99], KARATE[99:]]))["id"] == expected
    (tmp_path / "graph.gz").write_bytes(members)
    job = json.loads(subprocess.check_output(
        ["curl", "-sS", "-F", "preset=paper", "-F", "seed=", "-F", "any=@graph.gz",
         "-F", 'options={"metric":"euclidean"}', f"{server.url}/v1/jobs"], cwd=tmp_path))
    assert job["graph_id"] == expected
    assert (job["options"]["preset"], job["options"]["metric"]) == ("paper", "euclidean")
    problem(server.post("/v1/graphs", KARATE, headers={"Content-Encoding": "br"}), 415)
    problem(server.post("/v1/graphs", KARATE, headers={"Content-Encoding": "gzip"}), 400)


def test_a_file_longer_than_the_sample_is_read_whole(server):
    rows = "".join(f"{node},{node + 1}\n" for node in range(100000))
    for header in "", "source,target\n":
        assert upload(server, header + rows)["edge_count"] == 100000


def test_weight_and_duplicates_options(server):
    for body in ("source,target,weight,cost\na,b,1,5\nb,a,2,7",
                 [{"from": "a", "to": "b", "weight": 1, "cost": 5},
                  {"from": "b", "to": "a", "weight": 2, "cost": 7}]):
        for options, total in (({}, 3), ({"weight": "cost"}, 12), ({"weight": "none"}, 2),
                               ({"weight": "cost", "duplicates": "max"}, 7)):
            assert upload(server, body, **options)["total_weight"] == total
        problem(server.post("/v1/graphs", body, weight="price"), 422, "unknown-weight")


def test_ids(server):
    large = ["1600000000", "9007199254740993", "18446744073709551615"]
    assert node_ids(server, "[[%s,%s],[%s,9]]" % tuple(large)) == {*large, "9"}
    assert node_ids(server, '[[9,9.0],["9",0],["0000",0]]') == {"9", "0", "0000"}
    assert node_ids(server, "9,1.10\n9.0,1.1") == {"9", "1.10", "1.1"}
    assert node_ids(server, [[name, "\0\n"] for name in AWKWARD_IDS]) == {*AWKWARD_IDS, "\0\n"}
    assert node_ids(server, 'a b,"c,""d"""\n"#e",a b') == {"a b", 'c,"d"', "#e"}
    assert node_ids(server, "[a],b") == {"[a]", "b"}
    assert node_ids(server, {"nodes": [{}, {}], "links": [[0, 1]]}) == {"0", "1"}
    assert node_ids(server, {"elements": {"nodes": wrapped(nodes())}}) == set(NAMES)


@pytest.mark.parametrize("body, warning", [
    ("Ann,Bob\nBob,Cy\nCy,ANN", "similar-ids"),
    ("1.0,2.0", "numeric-ids"),
    ("a,b\n#b,a\nb,c", "skipped-comment"),
    ("source;target;weight\na;b;1,234", "decimal-comma"),
    ("1 2 1 1600000000\n2 3 1 1600000001", "extra-columns"),
    ("source,target,count\na,b,4", "unused-column"),
    (",source,target,count\n0,a,b,4", "unused-column"),
    ({"edges": [{"source": 1, "target": 2, "count": 4}]}, "unused-column"),
    ("Zoe\u0308,b\nb,Zo\u00eb", "similar-ids decomposed-ids"),
    ([["\uff21", "b"], ["b", "A"]], "similar-ids"),
    ([["a\u00a0b", "c"], ["c", "a b"]], "similar-ids"),
    ([{"id": "a"}, {"id": "b"}], "no-edges"),
    ("a b 1500000000\nb c 1500000977", "doubtful-weights"),
    ("".join(f"{row} {row % 3 + 50}.5 {row % 4 + 50}\n" for row in range(9)), "counting-end"),
    ("a,b\n" * 1000, "duplicate-edges few-edges"),
    ({"links": [[1, 2]], "more": [{"source": 2, "target": 3}]}, "ignored-content"),
    ([[0, 1, 2], [1, 0, 3], [2, 3, 4]], "assumed-format duplicate-edges"),
    ("# FromNodeId\tToNodeId\tTime\n1\t2\t1082040961", ""),
    ("source,target,id,stamp\na,b,1,1500000000\nb,c,2,1500000977", ""),
    ("0,1\na,b\nb,c", "assumed-header"),
    (",0,1\n0,1,2\n1,2,3", "assumed-header"),
    ("who,whom\na,b\nb,c\nc,a", "assumed-no-header"),
    ({"edges": [[1, 2]], "options": {"preset": "fast"}}, "options-not-stored"),
])
def test_guesses_are_reported(server, body, warning):
    assert warnings(upload(server, body)) == set(warning.split())


@pytest.mark.parametrize("body, status, code, place", [
    ("", 400, "empty-body", None),
    ('{"edges": [\n [1, 2],\n]}', 400, "invalid-json", (3, 1)),
    ('{"edges": [["é", 2]', 400, "invalid-json", (1, 20)),
    ("// note\n{'edges': []}", 400, "invalid-json", (1, 1)),
    ('{"edges": []}\n{"edges": []}', 400, "invalid-json", (2, 1)),
    ("[" * 100000, 400, "nesting-too-deep", (1, 513)),
    (gzip.compress(KARATE)[:-9], 400, "invalid-gzip", None),
    ("a,b\n\ud800".encode("utf-16", "surrogatepass"), 400, "invalid-encoding", (2, 1)),
    ("--x\r\nContent-Disposition: form-data\r\n\r\na,b", 400, "invalid-multipart", None),
    ({"nodes": [], "edges": []}, 422, "empty-graph", None),
    ({"nodes": [1]}, 422, "no-edge-list", None),
    ({"graphs": [{"edges": []}] * 2}, 422, "multiple-graphs", "/graphs"),
    ({"edges": [[1, 2]], "links": [[1, 3]]}, 422, "ambiguous-graph", "/links"),
    ({"edges": {"a": "b"}}, 422, "invalid-edge-list", "/edges"),
    ({"nodes": NAMES[:3], "links": edges()}, 422, "unknown-node", "/links/3/target"),
    ({"nodes": NAMES, "links": [[0, 1], [1, 4]]}, 422, "unknown-node", "/links/1/1"),
    ({"nodes": [{"id": 1}, {}], "links": []}, 422, "missing-id", "/nodes/1"),
    ({"graph": {"edges": [{"source": 1}]}}, 422, "invalid-edge", "/graph/edges/0"),
    ([[0, 1, 1, 0]], 422, "invalid-edge", "/0"),
    ([[1, True]], 422, "invalid-id", "/0/1"),
    ([[1, "\ud800"]], 422, "invalid-id", "/0/1"),
    ([[1, "x" * 1025]], 422, "id-too-long", "/0/1"),
    ('[{"source": 1, "target": 2, "target": 3}]', 422, "repeated-field", "/0/target"),
    *[(f"[[1, 2], [2, 3, {weight}]]", 422, "invalid-weight", "/1/2")
      for weight in ("-1", "NaN", "Infinity", "1e999", '"heavy"', '"nan"', "true")],
    ([[1, 2, 1e308], [2, 1, 1e308]], 422, "invalid-weight", None),
    ({"edges": [[1, 2]], "options": {"a/b": 1}}, 422, "unknown-option", "/options/a~1b"),
    ("a,b,heavy\nb,c,1\nc,a,2", 422, "invalid-weight", (1, 5)),
    ("a;b;2,5\r\nb;c;1.234", 422, "invalid-weight", (2, 5)),
    ("source,target,weight\na,b,2,5", 400, "too-many-columns", (2, 7)),
    ('a,b\n"c,d\ne,f', 400, "invalid-quote", (2, 1)),
    ("a,b\nb,c\nc", 400, "invalid-edge", (3, 1)),
    ("id,label\n1,a\n2,b", 422, "missing-column", (1, 1)),
    (CLEAN.replace("\n", ""), 422, "empty-graph", (1, 1)),
    ("a,bb,cc,d", 400, "not-an-edge-list", (1, 1)),
    ("1,2,5,7\n3,4,6,8\n2,3,9,9\n4,1,2,3", 400, "not-an-edge-list", (1, 1)),
    (",a,b,c\na,0,1,1\nb,1,0\nc,1,1,0", 400, "invalid-matrix", (3, 5)),
    (",a,b,c\na,0,n/a,1\nb,1,0,1\nc,1,1,0", 422, "invalid-weight", (2, 5)),
    (",a,b,c\na,0,1,1\nb,1,0,-1\nc,1,1,0", 422, "invalid-weight", (3, 7)),
    ({"source": [1, 2, 3], "target": [2, 3]}, 422, "invalid-edge", "/target/1"),
    ('{"source": 1, "target": 2}\n{"source": 1}', 422, "invalid-edge", "/1"),
    ("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]", 422, "unknown-node", None),
    ("graph [ node [ id 1 ] ]\ngraph [ ]", 422, "multiple-graphs", (2, 1)),
    ("<graphml><graph>\n<node id='a'></graph></graphml>", 400, "invalid-xml", None),
    ("*Vertices 2\n*Edges\n1 3", 422, "unknown-node", (3, 3)),
    ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1", 400, "invalid-mtx", None),
], ids=lambda value: repr(value)[:30])
def test_faults_are_named_and_placed(server, body, status, code, place):
    found = problem(server.post("/v1/graphs", body), status, code)
    if isinstance(place, str):
        assert found["pointer"] == place
    elif place:
        assert (found["line"], found["column"]) == place


@pytest.mark.parametrize("name, body", [
    ("XGMML", '<graph xmlns="http://www.cs.rpi.edu/XGMML"/>'.encode("utf-16")),
    ("Tulip", "(tlp \"2.3\")"),
    ("LGL", "# 1\n2 4\n3 1\n# 2\n3 2\n# 3\n4 1\n"),
    ("CX", [{"numberVerification": []}, {"nodes": [{"@id": 1}]}]),
    ("xls", b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"),
    ("YAML", "edges:\n - a\n - b"),
    ("binary", b"\x01\x02\x00\x00\x00\xff"),
])
def test_other_formats_are_named(server, name, body):
    assert name in problem(server.post("/v1/graphs", body), 415)["detail"]
