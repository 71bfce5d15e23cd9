"""Which column is which, in every kind of table."""
import csv
import datetime
import io
import itertools
import json
import random

import pytest

from uploads import counts, form, settled_options, stored, summed, upload, warnings
from writers import workbook

EPOCH = 1385982020


def pairs(ids, count, seed=1):
    rng = random.Random(seed)
    return [rng.sample(ids, 2) for _ in range(count)]


def as_text(rows, separator=","):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n").writerows(rows)
    return out.getvalue()


def as_records(rows):
    return json.dumps([dict(zip(rows[0], row)) for row in rows[1:]])


def forms_of(rows):
    columns = {name: [row[i] for row in rows[1:]] for i, name in enumerate(rows[0])}
    split = {"columns": rows[0], "data": rows[1:]}
    return [as_text(rows), as_text(rows, ";"), as_records(rows), json.dumps(split),
            workbook(Sheet=rows)], json.dumps(columns)


def layouts(size):
    """Yields a name, a header or None, a separator, the rows, and the columns of their roles."""
    rng = random.Random(size)
    numbers = pairs(range(1100, 1100 + size // 4), size)
    small = pairs(range(1, 1 + size // 4), size)
    words = [[f"gene{a}x", f"gene{b}x"] for a, b in small]

    def rows(make, ends):
        return [make(i, a, b) for i, (a, b) in enumerate(ends)]

    yield "contacts", None, "\t", rows(
        lambda i, a, b: [140 + i // 3 * 20, a, b, f"C{a % 3}", f"C{b % 3}"], numbers), (1, 2)
    yield "seconds", None, " ", rows(lambda i, a, b: [20 + i // 3 * 20, a, b], numbers), (1, 2)
    yield "unix first", None, " ", rows(lambda i, a, b: [EPOCH + i * 20, a, b], small), (1, 2)
    yield "unix and words", None, ",", rows(lambda i, a, b: [EPOCH + i, a, b], words), (1, 2)
    yield "milliseconds", None, " ", rows(lambda i, a, b: [a, b, EPOCH * 1000 + i], small), (0, 1)
    yield "dates", None, ",", rows(lambda i, a, b: [f"2020-03-{i % 9 + 10}", a, b], words), (1, 2)
    yield "date last", None, ",", rows(lambda i, a, b: [a, b, f"{i % 9 + 1}/3/2020"], words), (0, 1)
    yield "t i j", ["t", "i", "j"], " ", rows(lambda i, a, b: [i, a, b], small), (1, 2)
    yield "year", ["year", "exporter", "importer"], ",", rows(
        lambda i, a, b: [1990 + i % 9, a, b], words), (1, 2)
    yield "multiplex", None, " ", sorted(rows(
        lambda i, a, b: [1 + i % 3, a, b, 2], small)), (1, 2, 3)
    yield "layer comment", ["# u", "v", "layer"], " ", rows(
        lambda i, a, b: [a, b, 1 + i % 3], small), (0, 1)
    yield "biogrid", ["#ID", "Gene A", "Gene B", "Symbol A", "Symbol B", "System"], "\t", rows(
        lambda i, a, b: [90000 + i, a, b, f"S{a}", f"S{b}", "Two hybrid"], numbers), (1, 2)
    yield "prefixes", ["from_user", "note", "to_user"], ",", rows(
        lambda i, a, b: [a, f"note {i}", b], words), (0, 2)
    yield "triples", None, "\t", rows(lambda i, a, b: [a, f"r{i % 4}", b], words), (0, 2)
    yield "hashtags", ["source", "target"], ",", rows(
        lambda i, a, b: ["#" + a, "#" + b], words), (0, 1)
    for names in ("Quelle Ziel", "origem destino", "Источник Цель", "起点 终点", "source cible"):
        yield names, names.split(), ";", words, (0, 1)
    # These resemble the layouts above, and are plain edge lists.
    yield "sorted", None, " ", sorted(rows(
        lambda i, a, b: [a, b, rng.randint(1, size // 4)], small)), (0, 1, 2)
    yield "amounts", None, " ", rows(
        lambda i, a, b: [a, b, rng.randint(10 ** 7, 2 * 10 ** 9)], small), (0, 1, 2)
    yield "long ids", None, " ", sorted(rows(
        lambda i, a, b: [EPOCH + a, EPOCH + b, rng.randint(1, 5)], small)), (0, 1, 2)
    yield "ratings", None, "\t", sorted(rows(
        lambda i, a, b: [a + 5000, b, rng.randint(1, 5), EPOCH + rng.randint(0, 10 ** 7)],
        small)), (0, 1, 2)
    yield "long users", None, ",", sorted(rows(
        lambda i, a, b: [EPOCH + a, b, rng.randint(1, 5)], small)), (0, 1, 2)
    yield "two modes", ["user", "item", "score_a", "score_b"], ",", rows(
        lambda i, a, b: [f"u{a}", f"i{b}", i % 5, i % 3], small), (0, 1)
    yield "genres", ["user", "film", "genre1", "genre2"], ",", rows(
        lambda i, a, b: [f"u{a}", f"f{b}", f"g{b % 3}", f"g{b % 4}"], small), (0, 1)
    yield "layer header", ["layerID", "nodeID", "nodeID", "weight"], " ", rows(
        lambda i, a, b: [1 + i % 3, a, b, 2], small), (1, 2, 3)
    yield "classes", ["who", "whom", "class1", "class2"], ",", rows(
        lambda i, a, b: [a, b, f"c{i % 2}", f"c{i % 3}"], words), (0, 1)


@pytest.mark.parametrize("size", [60, 400, 6000])
def test_each_layout_gives_its_edges(server, size):
    faults = []
    for name, header, separator, rows, roles in layouts(size):
        body = as_text(rows, separator)
        body = (separator.join(header) + "\n" + body if header else body).encode()
        edges = [(*(row[column] for column in roles), 1)[:3] for row in rows]
        wanted = upload(server, as_text([("source", "target", "weight"), *edges]))["id"]
        graph = server.post("/v1/graphs", body).json
        if graph.get("id") != wanted:
            faults.append((name, graph.get("read_as", graph), graph.get("warnings")))
        else:
            assert upload(server, body, **settled_options(graph))["id"] == wanted, name
    assert not faults


TABLE = [["who_A", "when", "who_B", "count", "Type", "team"],
         *([a, 2000 + i, b, i % 4 - 0.5, "Undirected" if i % 2 else "Directed", f"{a};{b};z"]
           for i, (a, b) in enumerate(pairs([*"abcdefgh", "#i", 'j "k"'], 30)))]


@pytest.mark.parametrize("ends", [("source", "target"), ("who_A", "who_B"), ("origen", "destino")])
@pytest.mark.parametrize("options", [
    {}, {"directed": "true"}, {"bipartite": "true"}, {"source": 3, "target": 1},
    {"weight": "count", "negative": "drop"}, {"weight": 4, "negative": "keep"},
    {"weight": "count", "negative": "absolute", "duplicates": "max", "decimal": "point"},
    {"weight": "count", "weight_type": "distance"}, {"members": "team"},
    {"input_format": "points", "neighbors": 3}], ids=str)
def test_a_table_is_one_graph_in_every_form(server, ends, options):
    rows = [[ends[0], "when", ends[1], *TABLE[0][3:]], *TABLE[1:]]
    bodies, _ = forms_of(rows)
    if "input_format" in options:
        del bodies[3]
    assert len({upload(server, body, **options)["id"] for body in bodies}) == 1


def test_a_missing_end_is_left_out_in_every_form(server):
    rows = [["source", "target", "weight"], ["a", "b", 2], ["b", "c", "NA"], ["d", None, 1]]
    bodies, columns = forms_of(rows)
    for body in [*bodies, columns]:
        graph = upload(server, body)
        assert stored(server, graph) == summed("abcd", [("a", "b", 2), ("b", "c", 1)])
        assert "missing-end" in warnings(graph)


@pytest.mark.parametrize("ends", [("from", "to"), ("gene_A", "gene_B"), ("Quelle", "Ziel")])
def test_the_order_of_named_columns_has_no_say(server, ends):
    rows = [[*ends, "weight", "time"],
            *([a, b, i + 0.5, EPOCH + i] for i, (a, b) in enumerate(pairs("abcdefg", 20)))]
    assert len({upload(server, as_text([[row[i] for i in order] for row in rows]),
                       directed="true")["id"] for order in itertools.permutations(range(4))}) == 1


def test_each_download_uploads_again(server):
    ids = ["2.0", "2", "1e+05", "'=a", "=a", " =b", "#x", "NA", "'c", "-3", "-d", "''@e", "a,b"]
    edges = [[a, b] for group in (ids[:7], ids[6:]) for a, b in itertools.combinations(group, 2)]
    body = json.dumps({"edges": edges})
    job = server.run(body.encode())
    url = job["links"]["self"]
    files = {view: server.get(f"{url}/{view}", format="csv").body
             for view in ("partition", "cover", "embedding")}
    for view in ("partition", "cover"):
        answer = server.post(f"{url}/compare", files[view]).json
        assert answer["ami"] == pytest.approx(1) and not answer["warnings"], answer
    for table in files.values():
        graph = upload(server, form(body, table))
        assert stored(server, graph)[0] == set(ids) and not warnings(graph)
    assert stored(server, upload(server, files["embedding"], input_format="points"))[0] == set(ids)
    assert stored(server, upload(server, 'id,x\n"\'=a",1\nb,2', input_format="points"))[0] == {
        "'=a", "b"}


def test_a_label_may_be_called_group(server):
    compare = server.run("a b\nc d")["links"]["self"] + "/compare"
    answer = server.post(compare, "a,Group\nb,Group\nc,Other\nd,Other").json
    assert answer["other_modularity"] == 0.5


@pytest.mark.parametrize("body, options, total", [
    ('a,b,"412,507"\nb,c,2.5', {"decimal": "point"}, 412509.5),
    ("a;b;1.234\nb;c;2,5", {"decimal": "comma"}, 1236.5),
    (';a;b\na;0;1.234\nb;1.234;0', {"decimal": "comma"}, 1234),
    ('[["a","b",1.234],["b","c","1.234"]]', {"decimal": "comma"}, 1235.234),
    ('strict graph {a--b [weight="1,234"]; a--b [weight=2]; b--c [weight="1,000,000"]}', {},
     1000002),
    ('strict graph {a--b; a--b [weight="1,234"]; b--c [weight="1,000,000"]}', {}, 1001234)])
def test_the_decimal_mark(server, body, options, total):
    assert counts(upload(server, body, **options))[2] == pytest.approx(total, rel=1e-12)


def test_a_date_in_a_sheet_is_no_feature(server):
    rows = [["id", "x", "seen"], *([f"p{i}", i * i, datetime.date(2020, 1, 1 + i * 7 % 20)]
                                   for i in range(12))]
    assert (upload(server, workbook(Sheet=rows), input_format="points")["id"]
            == upload(server, as_text(row[:2] for row in rows), input_format="points")["id"])


@pytest.mark.parametrize("nodes", [
    "gene,module\na,m\nb,m\nc,n\nd,n", "size,who\n1,a\n1,b\n2,c\n3,d", "a,m\nb,m\nc,n\nd,n"])
def test_a_node_table_may_call_its_ids_anything(server, nodes):
    assert stored(server, upload(server, form(nodes, "a,b\nb,c\nc,a")))[0] == set("abcd")


GENES = as_text([[f"gene{i}" for i in range(1, 21)],
                 *([(row * i * 7) % 31 + 0.5 for i in range(1, 21)] for row in range(1, 30))])
NODEXL = workbook(Edges=[[None, None, "Other"], ["Vertex 1", "Vertex 2", "Edge Weight"],
                         ["a", "b", 2], ["b", "c", 3]])


def test_a_column_answers_to_the_name_that_it_shows(server):
    assert counts(upload(server, NODEXL, weight="Edge Weight")) == [3, 2, 5]


@pytest.mark.parametrize("body, options, code, first", [
    ("from,to,near,tax,the score\na,b,0,9606,0.5\nb,c,0,9606,0.7\nc,a,0.1,9606,0.9", {},
     "unused-column", {"weight": "the score"}),
    ('a,b,"412,507"', {}, "decimal-comma", {"decimal": "point"}),
    ('id,x\na,"1,010"\nb,3', {"input_format": "points"}, "decimal-comma", {"decimal": "point"}),
    ("a,b,-1\nb,c,1", {}, "invalid-weight", {"negative": "keep"}),
    ("a,b,-1\nb,c,1", {"negative": "drop"}, "dropped-negative", {"negative": "keep"}),
    (f"{EPOCH} 4 7\n{EPOCH + 9} 7 9", {}, "assumed-columns", {"source": "2", "target": "3"}),
    ("from,to,n\na,b,2", {"weight": "m"}, "unknown-weight", {"weight": "n"}),
    ('[{"id":"a","x":1},{"id":"b","x":2}]', {"input_format": "points", "node_id": "idd"},
     "unknown-attribute", {"node_id": "id"}),
    (GENES, {}, "like-points", {"input_format": "points"})], ids=lambda value: str(value)[:20])
def test_each_choice_ends_what_offered_it(server, body, options, code, first):
    def notes(**more):
        answer = server.post("/v1/graphs", body, **{**options, **more}).json
        return {note["code"]: note for note in answer.get("warnings", [answer])}, answer

    choices = notes()[0][code]["choices"]
    assert choices[0] == first
    for choice in choices:
        left, answer = notes(**choice)
        assert "id" in answer and code not in left, choice


def test_names_that_cannot_be_ids_get_a_warning(server):
    graph = upload(server, form("source,target\na,b", "id,label\na,Al\nb,Al"), node_id="auto")
    assert "unused-names" in warnings(graph) and stored(server, graph)[0] == {"a", "b"}
