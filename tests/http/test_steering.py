"""A given count, limits on size, a start, and the routes that compare and take apart a result."""
import io
import random

import networkx as nx
import pytest
from networkx.algorithms.community import modularity
from pytest import approx
from sklearn import metrics

from checked import AWKWARD_IDS, KARATE, as_json, problem
from uploads import stored, upload, warnings


def scattered(seed):
    """Weighted, with a small component and a lone node."""
    graph = nx.relaxed_caveman_graph(7, 9, 0.3, seed)
    graph.add_edges_from([(100, 101), (101, 102)])
    graph.add_node(200)
    chance = random.Random(seed)
    nx.set_edge_attributes(graph, {edge: chance.randint(1, 4) for edge in graph.edges}, "weight")
    return nx.relabel_nodes(graph, str)


def steered(server, graph, **options):
    job = server.run(as_json(graph), include="partition,dendrogram", **options)
    groups = [community["nodes"] for community in job["partition"]["communities"]]
    assert job["result"]["modularity"] == approx(modularity(graph, groups))
    assert job["result"]["community_count"] == len(groups)
    return job, groups


@pytest.mark.parametrize("options", [
    {"communities": 4}, {"communities": 30}, {"communities": 67}, {"max_size": 1}, {"max_size": 5},
    {"min_size": 20}, {"min_size": 5, "max_size": 7}, {"communities": 7, "max_size": 14},
    {"communities": 5, "min_size": 20}, {"communities": 5, "resolution": "auto"},
    {"communities": 9, "preset": "fast"}, {"max_size": 7, "preset": "paper", "refine": True},
], ids=str)
def test_constraints_hold_in_the_partition_and_the_tree(server, options):
    graph = scattered(1)
    job, groups = steered(server, graph, **options)
    assert len(groups) == options.get("communities", len(groups))
    is_grouped = "components-grouped" in warnings(job)
    assert job["dendrogram"]["cut"] == (None if is_grouped else len(graph) - len(groups))
    for group in groups:
        whole = set(group) == nx.node_connected_component(graph, group[0])
        assert nx.is_connected(graph.subgraph(group)) or (is_grouped and "communities" in options)
        assert len(group) <= options.get("max_size", 99)
        assert whole or len(group) >= options.get("min_size", 0)
    assert ("small-components" in warnings(job)) == ("min_size" in options)


def test_components_are_grouped_when_there_are_too_many(server):
    graph = nx.relabel_nodes(nx.disjoint_union_all(map(nx.cycle_graph, (8, 5, 4, 3, 4))), str)
    job, groups = steered(server, graph, communities=2)
    assert list(map(len, groups)) == [12, 12] and "components-grouped" in warnings(job)
    assert server.get(job["links"]["partition"], k=2).json == job["partition"]


@pytest.mark.parametrize("options", [
    {"communities": 35}, {"communities": 2, "max_size": 16}, {"communities": 3, "min_size": 12},
    {"min_size": 5, "max_size": 4}, {"min_size": 12, "max_size": 13},
    {"communities": 2, "preset": "paper"}, {"max_size": 5, "refine": False}], ids=str)
def test_options_that_cannot_hold_together(server, options):
    problem(server.post("/v1/jobs", KARATE, **options), 422, "conflicting-options")


def test_a_start_keeps_its_numbers_after_its_job_is_gone(start):
    server = start("--workers", "1")
    graph = nx.relabel_nodes(nx.ring_of_cliques(6, 6), str)
    earlier, groups = steered(server, graph)
    before = earlier["partition"]["membership"]
    graph.remove_nodes_from(groups[0])
    graph.add_edges_from(("guest", node) for node in groups[-1])
    graph.add_edges_from([*nx.complete_graph("vwxyz").edges, ("v", groups[1][0])])
    job = server.submit(as_json(graph), start=earlier["id"])
    server.request("DELETE", earlier["links"]["self"])
    assert server.look(job, wait=60, include="partition")["partition"]["membership"] == {
        **{node: before[node] for node in graph if node in before},
        "guest": 5, **dict.fromkeys("vwxyz", 6)}
    problem(server.post("/v1/jobs", KARATE, start=earlier["id"]), 422, "job-not-found")


def test_a_poor_start_in_the_body_is_improved(server):
    graph = as_json(nx.ring_of_cliques(4, 5))
    job = server.run({**graph, "options": {"start": dict.fromkeys(range(20), 40)}},
                     include="partition")
    assert job["options"]["start"] == "membership"
    assert {each["id"]: each["size"] for each in job["partition"]["communities"]} == {
        40: 5, 41: 5, 42: 5, 43: 5}
    assert server.get(job["links"]["self"] + "/communities/43").json["size"] == 5
    problem(server.post("/v1/jobs", {**graph, "options": {"start": {"x": 1}}}), 422,
            "no-common-nodes")


@pytest.mark.parametrize("labels", [1, 3, 20, 1000])
def test_comparison_equals_scikit_learn(server, labels):
    graph = scattered(2)
    job, _ = steered(server, graph)
    own, chance = job["partition"]["membership"], random.Random(labels)
    other = {node: f"g{(own[node] + (chance.random() < 0.4) * chance.randrange(labels)) % labels}"
             for node in list(graph)[5:]}
    pair = [own[node] for node in other], list(other.values())
    table = "label;id\nx;stranger\n" + "".join(f"{label};{node}\n" for node, label in other.items())
    for body in {"membership": {**other, "stranger": "x"}}, table:
        scores = server.post(job["links"]["self"] + "/compare", body).json
        assert [scores[name] for name in ("ami", "nmi", "ari")] == approx(
            [metrics.adjusted_mutual_info_score(*pair), metrics.normalized_mutual_info_score(*pair),
             metrics.adjusted_rand_score(*pair)], abs=1e-9)
        assert (scores["node_count"], scores["only_here"], scores["only_there"]) == (62, 5, 1)
        assert scores["other_modularity"] == approx(
            modularity(graph.subgraph(other), nx.utils.groups(other).values()))
        for match in scores["matches"]:
            within = [label for node, label in other.items() if own[node] == match["community"]]
            most = max(map(within.count, within))
            assert match["overlap"] == within.count(match["match"]) == most


def test_a_job_agrees_with_itself_and_with_its_own_csv(server):
    job = server.run([[name, "hub"] for name in AWKWARD_IDS] + [["p", "q"]])
    for body in {"job": job["id"]}, server.get(job["links"]["partition"], format="csv").body:
        scores = server.post(job["links"]["self"] + "/compare", body).json
        assert (scores["ami"], scores["only_here"], scores["only_there"]) == (1, 0, 0)
    for body, code in ({}, "invalid-membership"), ("p,1\np,2", "invalid-membership"), (
            "nobody,1", "no-common-nodes"):
        problem(server.post(job["links"]["self"] + "/compare", body), 422, code)


@pytest.mark.parametrize("query", [{}, {"k": 12}])
def test_the_overview_and_each_community(server, query):
    graph = scattered(3)
    job, _ = steered(server, graph)
    partition = server.get(job["links"]["partition"], **query).json
    groups = [community["nodes"] for community in partition["communities"]]
    overview = server.get(job["links"]["overview"], **query).json
    assert sum(node["modularity"] for node in overview["nodes"]) == approx(partition["modularity"])
    assert {(link["source"], link["target"]): link["weight"] for link in overview["links"]} == {
        (a, b): weight for b in range(len(groups)) for a in range(b)
        if (weight := nx.cut_size(graph, groups[a], groups[b], "weight"))}
    for node, group in zip(overview["nodes"], groups):
        strengths = dict(graph.degree(group, "weight"))
        assert strengths[node["members"][0]] == max(strengths.values())
        part = server.get(f"{job['links']['self']}/communities/{node['id']}", **query).body
        assert upload(server, part)["id"] == upload(server, as_json(graph.subgraph(group)))["id"]
    top = server.get(job["links"]["overview"], top=2, **query).json
    assert top["nodes"] == overview["nodes"][:2] and len(top["links"]) <= 1
    problem(server.get(job["links"]["self"] + "/communities/99"), 404, "community-not-found")


def test_graphml_holds_the_graph_and_the_partition(server):
    job = server.run([[name, "a\t&\nb", 2.5] for name in AWKWARD_IDS], include="partition")
    text = server.get(job["links"]["partition"], format="graphml").body
    graph = nx.read_graphml(io.BytesIO(text))
    assert dict(graph.nodes(data="community")) == job["partition"]["membership"]
    assert dict(graph.nodes(data="confidence")) == job["partition"]["confidence"]
    assert stored(server, upload(server, text)) == stored(server, {"id": job["graph_id"]})
    problem(server.get(server.run([["\1", "b"]])["links"]["partition"], format="graphml"), 422)
