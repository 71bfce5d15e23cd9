"""The constant Potts model, against its formula, exact optima and the best of Leiden's runs."""
import networkx as nx
import numpy as np
import pytest
from networkx.algorithms.community import modularity
from pytest import approx

from checked import ALL_VIEWS, KARATE, LES_MISERABLES, as_json, as_networkx, communities, problem
from large_graphs import as_text, planted
from service import Service


def potts(graph, groups, resolution):
    return sum(graph.subgraph(group).size("weight") - resolution * len(group) ** 2 / 2
               for group in groups) / graph.size("weight")


def assert_true_values(server, job, graph):
    result = job["result"]
    for stage, prefix in ("refined", ""), ("spectral", "spectral_"):
        groups = communities(server.get(job["links"]["partition"], stage=stage).json)
        assert result[f"{prefix}objective"] == approx(potts(graph, groups, result["resolution"]))
        assert result[f"{prefix}modularity"] == approx(modularity(graph, groups))


@pytest.mark.parametrize("name, resolution, value", [
    ("directed/tiny-two-cycles", 0.5, 3 / 14), ("directed/tiny-two-cycles", 0.1, 26 / 35),
    ("graphs/football", 0.1, 0.595350), ("graphs/lesmis-weighted", 0.5, 0.635670),
    ("graphs/email", 0.05, 0.408828), ("graphs/power", 0.01, 0.793987)])
def test_known_values_are_reached(server, data, name, resolution, value):
    job = server.run(data(f"{name}.json.gz"), objective="cpm", resolution=resolution)
    assert job["result"]["objective"] >= value - 5e-7


@pytest.mark.parametrize("options", [
    {}, {"resolution": 0.4}, {"resolution": "auto"}, {"preset": "fast"}, {"preset": "paper"},
    {"communities": 4}, {"min_size": 8, "max_size": 20}, {"largest_component": True}], ids=str)
def test_every_value_is_that_of_its_partition(server, options):
    graph = as_networkx(server, server.run(LES_MISERABLES))
    graph.add_weighted_edges_from([("Valjean", "Valjean", 9), ("x", "y", 2.5)])
    job = server.run(as_json(graph), objective="cpm", include=ALL_VIEWS, **options)
    if "largest_component" in options:
        graph.remove_nodes_from("xy")
    assert_true_values(server, job, graph)
    best = max(job["curve"]["points"], key=lambda point: point["objective"])
    assert best["objective"] == job["result"]["spectral_objective"]
    assert best["modularity"] == job["result"]["spectral_modularity"]
    assert job["result"]["community_count"] == options.get("communities", len(
        job["partition"]["communities"]))


def test_the_resolution_is_the_density_unless_told(server):
    job = server.run(KARATE, objective="cpm")
    assert job["result"]["resolution"] == approx(78 / (34 * 33 / 2))
    assert job["options"]["objective"] == "cpm" and job["options"]["resolution"] is None
    assert server.run(KARATE)["options"]["resolution"] == 1
    problem(server.post("/v1/jobs", KARATE, objective="potts"), 422, "invalid-option")


@pytest.mark.parametrize("unit", [1e-20, 1, 1e20])
def test_it_has_no_resolution_limit_and_its_heights_are_inverse_densities(server, unit):
    ring = nx.ring_of_cliques(60, 4)
    nx.set_edge_attributes(ring, unit, "weight")
    job = server.run(as_json(ring), objective="cpm", resolution=0.5 * unit, include="dendrogram")
    assert job["result"]["community_count"] == 60
    assert job["result"]["objective"] == approx((6 - 0.5 * 16 / 2) / 7)
    tree = job["dendrogram"]
    assert tree["merges"][tree["cut"]][2] == approx(4 * 4 / unit)


def test_a_start_keeps_its_numbers(server):
    first = server.run(KARATE, objective="cpm", resolution=0.2, include="partition")
    again = server.run(KARATE, objective="cpm", resolution=0.2, start=first["id"],
                       include="partition")
    assert again["partition"]["membership"] == first["partition"]["membership"]


@pytest.mark.parametrize("graph", [{"nodes": [1], "edges": []}, {"nodes": [1, 2], "edges": []},
                                   {"edges": [[1, 1], [2, 2]]}], ids=str)
def test_graphs_with_no_links_have_no_density(server, graph):
    assert server.run(graph, objective="cpm", include=ALL_VIEWS)["result"]["resolution"] == 0


@pytest.mark.heavy
@pytest.mark.parametrize("preset, stage", [("fast", "contracted"), ("balanced", "approximate")])
def test_on_a_middling_graph_with_weights(preset, stage):
    pairs = planted(30000, 20, 0.2)
    weights = np.random.default_rng(1).integers(1, 30, len(pairs)) / 7
    rows = list(zip(*pairs.T.tolist(), weights.tolist()))
    graph = nx.Graph((str(a), str(b), {"weight": weight}) for a, b, weight in rows)
    with Service() as server:
        job = server.run(as_json(graph), objective="cpm", preset=preset)
        assert job["result"]["spectral_stage"] == stage
        assert_true_values(server, job, graph)
        truth = nx.utils.groups({node: int(node) % 20 for node in graph}).values()
        assert job["result"]["objective"] >= potts(graph, truth, job["result"]["resolution"])
        cut = server.get(job["links"]["partition"], k=500).json
        assert cut["modularity"] == approx(modularity(graph, communities(cut)), abs=1e-11)


@pytest.mark.heavy
@pytest.mark.parametrize("options", [{"preset": "paper", "max_dimension": 4},
                                     {"max_dimension": 4}, {"solver": "block"}], ids=str)
def test_the_spectral_stage_is_exact_when_asked_for(server, options):
    job = server.run(as_text(planted(30000, 20, 0.2)), **options)
    assert job["result"]["spectral_stage"] == "exact"
