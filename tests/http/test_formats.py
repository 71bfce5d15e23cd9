"""Files that other tools wrote, against what those tools read in them."""
import csv
import io
import random
import re
from urllib.parse import parse_qsl

import igraph
import networkx as nx
import pytest
import scipy.io
from pytest import approx

from checked import problem
from uploads import counts, settled_options, stored, summed, upload, warnings
from writers import WRITERS


def random_graph(seed):
    chance = random.Random(seed)
    graph = nx.gnp_random_graph(chance.choice([8, 25, 70, 300]), chance.choice([.1, .3]), seed)
    graph.add_edges_from([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (2, 5), (5, 6)])
    graph.remove_edges_from([edge for edge in graph.edges if min(edge) > 5])
    for _, _, data in graph.edges(data=True):
        data["weight"] = chance.randint(1, 40) / (4 if seed % 2 else 1)
    names = [f"{chance.choice(['é', 'n_', 'K.', '']) if seed % 3 else ''}{number}"
             for number in chance.sample(range(5000), len(graph))]
    return nx.relabel_nodes(graph, dict(enumerate(names)))


@pytest.mark.parametrize("name", WRITERS)
def test_a_written_graph_comes_back(server, name):
    write, losses = WRITERS[name]
    for seed in range(6):
        graph = random_graph(seed)
        body = write(graph)
        if "from-" in losses:
            graph = nx.convert_node_labels_to_integers(graph, int("from-1" in losses))
        nodes = [node for node, degree in graph.degree if degree or "isolates" not in losses]
        edges = graph.edges(data="absent" if "weights" in losses else "weight", default=1)
        read = upload(server, body, **({"node_id": losses[1:]} if "=" in losses else {}))
        assert stored(server, read) == summed(nodes, edges), seed
        assert not warnings(read), seed
        assert upload(server, body, **settled_options(read))["id"] == read["id"]


def test_published_cases(server, data):
    for case in csv.DictReader(io.StringIO(data("cases/expected.tsv").decode()), delimiter="\t"):
        body, options = data(f"cases/{case['file']}"), dict(parse_qsl(case["query"]))
        expected = approx([float(case[field]) for field in ("nodes", "edges", "weight")])
        graph = upload(server, body, **options)
        assert counts(graph) == expected, case
        assert upload(server, body, **settled_options(graph))["id"] == graph["id"], case
        unaided = server.post("/v1/graphs", body)
        if unaided.json.get("id") != graph["id"]:
            said = str(unaided.json.get("warnings", unaided.json))
            assert any(f"{name}=" in said for name in options), case


@pytest.mark.parametrize("name, expected", [
    ("d3-miserables-id.json", (77, 254, 820)),
    ("d3-miserables-index.json", (77, 254, 820)),
    ("jgf-v1-les-miserables.json", (77, 254, 820)),
    ("graphology-les-miserables.json", (77, 254, 820)),
    ("networkx-node-link-v1-pandemic.json", (48, 93, 93)),
    ("cytoscapejs-nodes-edges.json", (331, 361, 362)),
    ("cytoscapejs-array.json", (21, 117, 47.6945)),
    ("snap-CA-GrQc.txt", (5242, 14496, 28980)),
    ("metis-polblogs.graph", (1490, 16715, 16715)),
])
def test_published_samples(server, data, name, expected):
    assert counts(upload(server, data(f"samples/{name}"))) == approx(expected, abs=1e-4)


def test_two_graphs_in_a_sample_are_refused(server, data):
    problem(server.post("/v1/graphs", data("samples/jgf-v2-multi-car-graphs.json")), 422)


def by_igraph(path):
    graph = igraph.Graph.Read(str(path))
    ids = [int(number) for number in graph.vs["id"]] if path.suffix == ".gml" else range(1, 10 ** 6)
    weights = [(edge.attributes().get("weight") or edge.attributes().get("value") or 1)
               for edge in graph.es]
    return ids[:graph.vcount()], [(ids[a], ids[b], weight)
                                  for (a, b), weight in zip(graph.get_edgelist(), weights)]


def by_networkx(path):
    # networkx knows two of GEXF's namespaces. The versions differ in nothing that is used here.
    text = re.sub(r'xmlns="[^"]*gexf[^"]*"', 'xmlns="http://www.gexf.net/1.2draft"',
                  path.read_text())
    graph = (nx.read_gexf if path.suffix == ".gexf" else nx.read_graphml)(io.BytesIO(text.encode()))
    return graph, [(a, b, float(data.get("weight", data.get("Weight", 1))))
                   for a, b, data in graph.edges(data=True)]


def by_scipy(path):
    text = "%%" + path.read_text().lstrip("%")
    cells = scipy.io.mmread(io.BytesIO(text.encode()))
    return range(1, cells.shape[0] + 1), [
        (a + 1, b + 1, weight) for a, b, weight in zip(cells.row, cells.col, cells.data)
        if a >= b or "general" in text[:80]]


@pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::UserWarning")
@pytest.mark.parametrize("name, peer, size", [
    ("polbooks.gml", by_igraph, [105, 441]),
    ("celegansneural.gml", by_igraph, [297, 2148]),
    ("cytoscape-gal.gml", by_igraph, [331, 361]),
    ("gephi-got.graphml", by_networkx, [107, 352]),
    ("yed-edges.graphml", by_networkx, [5, 3]),
    ("gephi-les-miserables.gexf", by_networkx, [77, 254]),
    ("celegans.gexf", by_networkx, [306, 2148]),
    ("pajek-dolphins.net", by_igraph, [62, 159]),
    ("pajek-two-mode.net", by_igraph, [59, 225]),
    ("networkrepository-wiki-vote.mtx", by_scipy, [889, 2914]),
    ("ragusa16.mtx", by_scipy, [24, 68]),
])
def test_samples_agree_with_other_readers(server, data, tmp_path, name, peer, size):
    (tmp_path / name).write_bytes(data(f"samples/{name}"))
    graph = upload(server, data(f"samples/{name}"))
    assert counts(graph)[:2] == size
    assert stored(server, graph) == summed(*peer(tmp_path / name))
