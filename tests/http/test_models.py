"""Direction, two sides and signs, against their formulas, exact optima and published values."""
import csv
import io
import json
import random
from collections import Counter
from fractions import Fraction
from urllib.parse import parse_qsl

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from sklearn.metrics import adjusted_mutual_info_score

from checked import ALL_VIEWS, KARATE, partitions, problem
from model_graphs import FAINT, OPTIONS, as_text, planted_model, value_of
from service import labels

KINDS = {**OPTIONS, "two-mode and signed": {"objective": "bipartite", "negative": "keep"}}
each_kind = pytest.mark.parametrize("kind", KINDS)


def body_of(rows, nodes, **options):
    return {"nodes": list(range(nodes)), "options": options,
            "edges": [[int(source), int(target), weight]
                      for source, target, weight in rows.tolist()]}


def objective_of(kind, rows, membership, resolution=1):
    return value_of(rows, membership, "directed" in kind or "two-mode" in kind, resolution)


def modularity_of(kind, rows, membership):
    return value_of(rows, membership, "directed" in kind)


def random_rows(kind, nodes, density, seed):
    """With weights, and where the model allows them self-loops."""
    chance = random.Random(seed)
    pairs = [(a, b) for a in range(nodes) for b in range(nodes)
             if (a < nodes // 2 <= b if "two-mode" in kind else a <= b or "directed" in kind)]
    signs = [-1] if kind == "negative" else [1, -1] if "signed" in kind else [1]
    chosen = [pair for pair in pairs if chance.random() < density] or pairs[-1:]
    return np.array([[a, b, chance.choice(signs) * chance.randint(1, 4)] for a, b in chosen])


def with_crumbs(kind, seed=0):
    """Planted groups, a second component and two nodes with no edge."""
    rows = planted_model(kind.replace("two-mode and signed", "two-mode"), 96, 3, 9, 0.62, seed)
    rows = np.vstack([rows, [[96, 97, rows[0, 2]], [96, 98, rows[0, 2]]]]).astype(float)
    chance = np.random.default_rng(seed)
    rows[:, 2] *= chance.integers(1, 9, len(rows)) / 7
    if kind == "two-mode and signed":
        rows[::5, 2] *= -1
    return rows, 101


def as_labels(groups, nodes):
    return [next(place for place, group in enumerate(groups) if node in group)
            for node in range(nodes)]


def test_known_values_are_reached(server, data):
    webs = []
    for row in csv.DictReader(io.StringIO(data("models.tsv").decode()), delimiter="\t"):
        if row["file"].split("/")[0] not in OPTIONS:
            continue
        job = server.run(data(row["file"]), significance=False, **dict(parse_qsl(row["query"])))
        lack = Fraction(row["value"]) - job["result"][row["measure"]]
        if "web-" in row["file"]:
            webs.append(lack)
        else:
            is_large = server.get(job["links"]["graph"]).json["node_count"] > 200
            assert lack <= (5e-4 if is_large else 1e-6), row
    assert max(webs) < 0.007 and np.mean([lack <= 1e-6 for lack in webs]) >= 0.85


@pytest.mark.heavy
@each_kind
def test_tiny_graphs_get_the_best_of_all_partitions(server, kind):
    for seed in range(40):
        nodes = 2 + seed % 6
        rows = random_rows(kind, nodes, 0.2 + seed % 5 / 8, seed)
        resolution = [1, 1, 0.6, 1.7][seed % 4]
        job = server.run(body_of(rows, nodes), include="partition", resolution=resolution,
                         **KINDS[kind])
        best = max(objective_of(kind, rows, as_labels(groups, nodes), resolution)
                   for groups in partitions(list(range(nodes))))
        assert objective_of(kind, rows, labels(job), resolution) == approx(best, abs=1e-9), seed
        assert job["result"]["objective"] == approx(best, abs=1e-9), seed


@pytest.mark.parametrize("kind", ["signed", "negative", "directed and signed"])
def test_with_signs_limits_hold_whenever_arithmetic_allows(server, kind):
    for seed in range(30):
        chance = random.Random(seed)
        nodes = chance.choice([6, 7, 14, 30, 60])
        rows = random_rows(kind, nodes, 2 / nodes, seed)
        rows[0, 2] = -1
        count = chance.randint(2, nodes // 2)
        limits = {"communities": count, "min_size": nodes // count, "max_size": -(-nodes // count)}
        chosen = {name: limits[name]
                  for bit, name in enumerate(limits) if (seed % 7 + 1) >> bit & 1}

        def holds(membership):
            sizes = Counter(membership).values()
            return (len(sizes) == chosen.get("communities", len(sizes))
                    and chosen.get("min_size", 1) <= min(sizes)
                    and max(sizes) <= chosen.get("max_size", nodes))

        job = server.run(body_of(rows, nodes), include="partition", **KINDS[kind], **chosen)
        assert holds(labels(job)), seed
        if nodes < 8:
            every = (as_labels(groups, nodes) for groups in partitions(list(range(nodes))))
            assert job["result"]["modularity"] == approx(
                max(modularity_of(kind, rows, found) for found in every if holds(found))), seed


@each_kind
@pytest.mark.parametrize("options", [
    {}, {"preset": "fast", "resolution": 1.5}, {"preset": "paper"}, {"communities": 5},
    {"preset": "paper", "linkage": "average", "pairs": "all", "metric": "euclidean"},
    {"linkage": "centroid", "laplacian": "normalized"}, {"max_size": 12},
    {"start": {node: node % 2 for node in range(0, 101, 9)}, "fixed": True},
    {"start": {node: node % 7 for node in range(101)}}], ids=lambda options: str(list(options)))
def test_every_value_is_that_of_its_partition(server, kind, options):
    rows, nodes = with_crumbs(kind)
    job = server.run(body_of(rows, nodes, **options), include=f"{ALL_VIEWS},overview",
                     significance=False, **KINDS[kind])
    result, found = job["result"], labels(job)
    assert result["objective"] == approx(objective_of(kind, rows, found, result["resolution"]))
    assert result["modularity"] == approx(modularity_of(kind, rows, found))
    assert sum(node["modularity"] for node in job["overview"]["nodes"]) == approx(
        result["modularity"])
    assert result["community_count"] == options.get("communities", len(set(found)))
    spectral = labels({"partition": server.get(job["links"]["partition"], stage="spectral").json})
    assert result["spectral_objective"] == approx(
        objective_of(kind, rows, spectral, result["resolution"]))
    for count in 7, 12, 40:
        cut = server.get(job["links"]["partition"], k=count).json
        assert cut["modularity"] == approx(modularity_of(kind, rows, labels({"partition": cut})))
    other = [node % 3 for node in range(nodes)]
    scores = server.post(job["links"]["self"] + "/compare",
                         {"membership": dict(enumerate(other))}).json
    assert scores["other_modularity"] == approx(modularity_of(kind, rows, other))
    if result["modularity"] and "negative" in KINDS[kind] and job["options"]["refine"]:
        heights = [merge[2] for merge in job["dendrogram"]["merges"]]
        assert heights == sorted(heights) and heights[-1] < 2.001 and len(heights) == nodes - 1
        assert job["dendrogram"]["cut"] == nodes - result["community_count"]


@each_kind
def test_the_largest_component_is_a_graph_of_its_own(server, kind):
    rows, nodes = with_crumbs(kind)
    job = server.run(body_of(rows, nodes), largest_component=True, include="partition",
                     max_dimension=12, **KINDS[kind])
    found = [job["partition"]["membership"].get(str(node), -1) for node in range(96)]
    assert job["result"]["objective"] == approx(objective_of(kind, rows[:-2], found))
    assert server.get(job["links"]["embedding"], dimensions=12).status == 200


def own_eigenvalues(kind, rows, nodes, laplacian):
    """Of the operator in docs/method.md, on a connected graph."""
    matrix, degrees = np.zeros((nodes, nodes)), np.zeros(nodes)
    for sign in 1, -1:
        arcs = np.zeros((nodes, nodes))
        np.add.at(arcs, (rows[:, 0], rows[:, 1]), np.maximum(sign * rows[:, 2], 0))
        if kind in ("signed", "negative"):
            arcs = (arcs + arcs.T) / 2
        if arcs.any():
            excess = arcs - np.outer(arcs.sum(axis=1), arcs.sum(axis=0)) / arcs.sum()
            matrix += sign * (excess + excess.T)
            degrees += arcs.sum(axis=0) + arcs.sum(axis=1)
    degrees += degrees.mean() if laplacian == "regularized" else 0
    operator = np.diag(degrees) - matrix - np.outer(degrees, degrees) / degrees.sum()
    scale = np.ones(nodes) if laplacian == "combinatorial" else degrees ** -0.5
    return np.linalg.eigvalsh(operator * np.outer(scale, scale))[1:]


@each_kind
@pytest.mark.parametrize("solver, laplacian", [
    ("dense", "regularized"), ("block", "regularized"), ("arpack", "regularized"),
    ("block", "normalized"), ("block", "combinatorial"), ("arpack", "combinatorial")])
def test_each_model_has_its_own_eigenvalues(server, kind, solver, laplacian):
    rows = random_rows(kind, 320, 0.1, 1)
    job = server.run(body_of(rows, 320), solver=solver, laplacian=laplacian, max_dimension=10,
                     refine=False, include="curve", **KINDS[kind])
    assert job["curve"]["eigenvalues"] == approx(own_eigenvalues(kind, rows, 320, laplacian)[:10],
                                                 rel=1e-5)


def test_no_model_shares_a_basis_or_an_id(start):
    server = start()
    body = body_of(random_rows("two-mode", 40, 0.3, 1), 40)
    jobs = [server.run(body, **options)
            for options in 2 * [{}, {"objective": "bipartite"}, {"directed": True}]]
    assert [job["result"]["eigenbasis"] for job in jobs] == 3 * ["computed"] + 3 * ["cached"]
    assert jobs[0]["graph_id"] == jobs[1]["graph_id"] != jobs[2]["graph_id"]
    assert server.run(body, negative="keep")["graph_id"] == jobs[0]["graph_id"]


@pytest.mark.heavy
@pytest.mark.parametrize("kind", FAINT)
@pytest.mark.parametrize("preset", ["fast", "balanced"])
def test_faint_groups_are_found(server, kind, preset):
    nodes, groups, degree, inside, target = FAINT[kind]
    rows = planted_model(kind, nodes, groups, degree, inside, 11)
    job = server.run(body_of(rows, nodes), preset=preset, include="partition", **KINDS[kind])
    assert job["result"]["objective"] == approx(objective_of(kind, rows, labels(job)))
    assert adjusted_mutual_info_score(np.arange(nodes) % groups, labels(job)) >= target
    for stage in "refined", "spectral":
        cut = server.get(job["links"]["partition"], k=300, stage=stage).json
        assert cut["modularity"] == approx(modularity_of(kind, rows, labels({"partition": cut})),
                                           abs=1e-6)


def test_many_camps_of_enemies_are_all_found(server):
    camps = nx.complete_multipartite_graph(*[4] * 25)
    rows = np.array([[a, b, -1] for a, b in camps.edges])
    job = server.run(body_of(rows, 100), negative="keep", include="partition", preset="fast")
    assert adjusted_mutual_info_score(np.arange(100) // 4, labels(job)) == 1


def test_a_node_that_fits_two_camps_alike_is_in_doubt(server):
    enemies = [[a, b, -1] for a, b in nx.complete_multipartite_graph(6, 6, 6).edges]
    rows = np.array(enemies + [[node, 18, -1] for node in range(6)])
    confidence = labels(server.run(body_of(rows, 19), negative="keep", include="partition"),
                        "confidence")
    assert confidence[18] == approx(0.5, abs=0.05) and min(confidence[:18]) > 0.9


@pytest.mark.heavy
@each_kind
def test_chance_keeps_what_the_model_keeps(server, kind):
    def verdict(rows, nodes):
        return server.run(body_of(rows, nodes), significance=True, preset="fast",
                          **KINDS[kind])["result"]["significance"]["significant"]

    noise = [verdict(random_rows(kind, 60, density, seed), 60)
             for seed, density in enumerate([0.04, 0.1, 0.2, 0.5, 0.9, 1])]
    assert sum(noise) <= 1
    rows = planted_model(kind.replace("two-mode and signed", "two-mode"), 120, 3, 14, 0.66, 1)
    rows[::20, 2] *= -1 if kind == "two-mode and signed" else 2
    assert verdict(rows, 120)


def test_mutual_arcs_are_no_sign_of_communities(server):
    arcs = nx.gnm_random_graph(150, 450, 1).to_directed().edges
    job = server.run({"edges": list(arcs)}, directed=True)
    assert not job["result"]["significance"]["significant"]


@pytest.mark.parametrize("kind", ["directed", "two-mode"])
def test_the_resolution_can_be_fitted(server, kind):
    rows = planted_model(kind, 1600, 100, 14, 0.85, 1)
    job = server.run(as_text(rows), resolution="auto", include="partition", **KINDS[kind])
    found = job["partition"]["membership"]
    assert adjusted_mutual_info_score([int(node) % 100 for node in found],
                                      list(found.values())) > 0.95


def test_potts_takes_signs(server):
    rows, nodes = with_crumbs("signed")
    job = server.run(body_of(rows, nodes), negative="keep", objective="cpm", resolution=0.01,
                     include="partition")
    found = np.array(labels(job))
    inside = rows[found[rows[:, 0].astype(int)] == found[rows[:, 1].astype(int)], 2].sum()
    assert job["result"]["objective"] == approx(
        (inside - 0.01 * (np.bincount(found) ** 2).sum() / 2) / np.abs(rows[:, 2]).sum())
    assert job["result"]["modularity"] == approx(modularity_of("signed", rows, found))


@pytest.mark.parametrize("options, words", [
    ({"directed": True, "objective": "cpm"}, "no place for direction"),
    ({"directed": True, "objective": "bipartite"}, "no place for direction"),
    ({"negative": "keep", "resolution": "auto"}, "no meaning with negative")])
def test_a_mix_with_no_meaning_is_refused(server, options, words):
    body = f"a b 1\nb c {-1 if 'negative' in options else 1}\n"
    assert words in problem(server.post("/v1/jobs", body, **options), 422)["detail"]


def test_an_odd_cycle_is_named(server):
    for body, ends in (("p q\nq a\na b\nb c\nc a\nc z\n", "abc"), ("p q\nq q\n", "q")):
        error = server.submit(body, objective="bipartite", wait=60)["error"]
        assert error["code"] == "not-bipartite"
        assert set(error["detail"].split('"')[1:4:2]) <= set(ends)
    assert server.run("p q\nq r\nr s\na b\nb c\nc a\n", objective="bipartite",
                      largest_component=True)["result"]["community_count"] == 2


def test_sides_come_from_the_graph(server):
    graph = {"nodes": ["ann", "bob", "cy", "dee", "paper1", "paper2", "paper3", "paper4"],
             "edges": [["ann", "paper1"], ["paper1", "bob"], ["paper2", "cy"], ["paper3", "cy"]]}
    job = server.run(graph, objective="bipartite", include="partition")
    sides = {node: int(node.startswith("paper")) for node in graph["nodes"]}
    assert job["partition"]["side"] == sides
    table = server.get(job["links"]["partition"], format="csv").body.decode()
    assert {row["node"]: int(row["side"]) for row in csv.DictReader(io.StringIO(table))} == sides
    export = nx.parse_graphml(server.get(job["links"]["partition"], format="graphml").body)
    assert dict(export.nodes(data="side")) == sides


def test_exports_keep_direction_and_sign(server):
    rows, nodes = with_crumbs("directed and signed")
    job = server.run(body_of(rows, nodes), directed=True, negative="keep", communities=1)
    graph = server.get(job["links"]["graph"], include="data").json
    assert graph["directed"] and graph["signed"] and graph["edge_count"] == len(rows)
    for body, options in ((graph["data"], {}),
                          (server.get(job["links"]["self"] + "/communities/0").body, {}),
                          (server.get(job["links"]["partition"], format="graphml").body,
                           KINDS["directed and signed"])):
        assert server.post("/v1/graphs", body, **options).json["id"] == job["graph_id"]
    found = server.cut(job, 5)
    between = Counter()
    for source, target, weight in rows.tolist():
        if found[int(source)] != found[int(target)]:
            between[found[int(source)], found[int(target)]] += weight
    assert {(link["source"], link["target"]): link["weight"] for link in
            server.get(job["links"]["overview"], k=5).json["links"]} == approx(between)


MIXED = {("1", "2"), ("2", "3"), ("3", "2")}


@pytest.mark.parametrize("body, arcs", [
    ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", MIXED),
    ("*Vertices 3\n*Edgeslist\n2 3\n3 2\n*Arcslist\n1 2\n", MIXED),
    ("Source,Target,Type\n1,2,Directed\n2,3,Undirected\n", MIXED),
    ('<graphml><graph edgedefault="undirected"><edge source="1" target="2" directed="true"/>'
     '<edge source="2" target="3"/></graph></graphml>', MIXED),
    ('<gexf><graph defaultedgetype="directed"><edges><edge source="1" target="2"/>'
     '<edge source="2" target="3" type="mutual"/></edges></graph></gexf>', MIXED),
    (json.dumps({"edges": [{"source": 1, "target": 2},
                           {"source": 2, "target": 3, "undirected": True}]}), MIXED),
    (json.dumps({"edges": [{"source": 1, "target": 2, "directed": True},
                           {"source": 2, "target": 3}], "directed": False}), MIXED),
    (",1,2,3\n1,0,1,0\n2,0,0,1\n3,0,1,0\n", MIXED),
    ("%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3\n3 2\n", MIXED),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n",
     {("1", "2"), ("2", "1"), ("2", "2")}),
    (",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", MIXED | {("2", "1")}),
    ("graph [ directed 0 edge [ source 1 target 2 ] ]", {("1", "2"), ("2", "1")})])
def test_an_edge_is_an_arc_each_way(server, body, arcs):
    graph = server.post("/v1/graphs", body, directed=True).json
    edges = server.get(f"/v1/graphs/{graph['id']}", include="data").json["data"]["edges"]
    assert {(edge["source"], edge["target"]): edge["weight"]
            for edge in edges} == dict.fromkeys(arcs, 1)
    assert graph["read_as"]["options"]["directed"] is True


def test_each_upload_names_its_option(server):
    def said(body, **options):
        return server.post("/v1/graphs", body, **options).body.decode()

    assert "directed=true" in said("*Vertices 2\n*Arcs\n1 2\n")
    assert "directed=true" not in said("*Vertices 2\n*Arcs\n1 2\n", directed=False)
    assert "objective=bipartite" in said("a x\nb x\n", bipartite=True)
    assert "negative=keep" in said("a b -1\n")
    assert "cancelled-edges" in said("a b -1\nb a 1\nb c 1\n", negative="keep")
    assert "=" not in json.dumps(server.post("/v1/graphs", KARATE).json["warnings"])
