"""The presets against proven optima, planted groups and Leiden's figures."""
import networkx as nx
import numpy as np
import pytest
from pytest import approx
from sklearn.metrics import adjusted_mutual_info_score, roc_auc_score

from checked import KARATE, LES_MISERABLES, as_networkx, communities, medium_graph
from planted import equal_groups, girvan_newman, placed_right, power_law
from service import edge_list, labels


@pytest.mark.parametrize("graph, optimum", [(KARATE, 0.419790), (LES_MISERABLES, 0.566688)],
                         ids=["karate", "les-miserables"])
def test_examples_reach_their_optimum(server, graph, optimum):
    assert server.run(graph)["result"]["modularity"] == approx(optimum, abs=1e-6)


@pytest.mark.parametrize("name, optimum", [("polbooks", 0.527237), ("football", 0.604570)])
def test_public_graphs_reach_their_optimum(server, data, name, optimum):
    job = server.run(data(f"graphs/{name}.json.gz"))
    assert job["result"]["modularity"] == approx(optimum, abs=1e-6)


@pytest.mark.heavy
@pytest.mark.parametrize("name, leiden", [
    ("dolphins", 0.5278), ("jazz", 0.4449), ("netscience", 0.9598), ("email", 0.5809),
    ("power", 0.9404), ("PGPgiantcompo", 0.8866), ("as-22july06", 0.6775), ("astro-ph", 0.7430),
    ("hep-th", 0.8566), ("cond-mat", 0.8531)])
def test_balanced_reaches_ten_iterations_of_leiden(server, data, name, leiden):
    """Leiden's value is a mean of five runs to four digits, and so is ours."""
    jobs = [server.run(data(f"graphs/{name}.json.gz"), seed=seed) for seed in range(5)]
    assert round(sum(job["result"]["modularity"] for job in jobs) / len(jobs), 4) >= leiden


@pytest.mark.parametrize("resolution", [0.4, 1, 3, "auto"])
def test_the_partition_is_connected_and_no_worse_than_the_cut(server, resolution):
    job = server.run(medium_graph(), preset="fast", resolution=resolution, include="partition")
    result = job["result"]
    graph = as_networkx(server, job)
    refined = communities(job["partition"])
    spectral = server.get(job["links"]["partition"], stage="spectral").json
    assert all(nx.is_connected(graph.subgraph(nodes)) for nodes in refined)
    assert result["modularity"] == approx(nx.community.modularity(graph, refined))
    assert result["spectral_modularity"] == spectral["modularity"]
    assert result["objective"] == approx(
        nx.community.modularity(graph, refined, resolution=result["resolution"]))
    assert result["objective"] >= result["spectral_objective"]
    assert job["partition"]["confidence"].keys() == job["partition"]["membership"].keys()
    assert "confidence" not in spectral


def test_the_spectral_stage_is_the_unrefined_result(server):
    refined = server.run(LES_MISERABLES, max_dimension=10)
    unrefined = server.run(LES_MISERABLES, max_dimension=10, refine=False)
    for view in "partition", "dendrogram":
        assert (server.get(refined["links"][view], stage="spectral").body ==
                server.get(unrefined["links"][view]).body)


@pytest.mark.parametrize("resolution, count", [(1e-9, 1), (1e300, 34)])
def test_extreme_resolutions(server, resolution, count):
    assert server.run(KARATE, resolution=resolution)["result"]["community_count"] == count


def recovered(server, planted, **options):
    edges, truth = planted
    graph = {"nodes": list(range(len(truth))), "edges": edges}
    return adjusted_mutual_info_score(
        truth, labels(server.run(graph, include="partition", **options)))


@pytest.mark.heavy
@pytest.mark.parametrize("resolution", [1, "auto"])
def test_faint_groups_are_found(server, resolution):
    assert recovered(server, equal_groups(10000, 4, 16, 0.45, 7), resolution=resolution) >= 0.70


@pytest.mark.heavy
@pytest.mark.parametrize("sizes", [(10, 50), (20, 100)])
@pytest.mark.parametrize("mixing", [0.5, 0.7])
def test_a_fitted_resolution_finds_small_groups(server, sizes, mixing):
    assert recovered(server, power_law(5000, *sizes, mixing, 7), resolution="auto") >= 0.98


@pytest.mark.heavy
def test_confidence_marks_the_misplaced(server):
    right, confidence = [], []
    for seed in range(100):
        edges, truth = girvan_newman(8, seed)
        job = server.run(edge_list(edges), include="partition")
        right.extend(placed_right(truth, labels(job)))
        confidence.extend(labels(job, "confidence"))
    assert np.mean(right) >= 0.84
    assert roc_auc_score(right, confidence) >= 0.8
