"""The refined tree away from its cut, the fitted resolution, and the test against chance."""
import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.cluster.hierarchy import fcluster, is_monotonic
from sklearn.metrics import adjusted_mutual_info_score

from checked import KARATE, LES_MISERABLES, as_json, as_networkx, communities, medium_graph
from planted import (clique_ring, complete_groups, equal_groups, girvan_newman, power_law,
                     two_levels)
from report import as_body, labelled_graphs
from service import edge_list, labels


def at_true_count(server, planted):
    job = server.run(as_body(planted), significance=False)
    return adjusted_mutual_info_score(planted[1], server.cut(job, len(set(planted[1]))))


def fitted(server, planted):
    job = server.run(as_body(planted), resolution="auto", significance=False, include="partition")
    return adjusted_mutual_info_score(planted[1], labels(job))


def test_two_halves_of_two_cliques_each(server):
    edges = [(a, b) for b in range(16) for a in range(b - b % 4, b)]
    edges += [(0, 4), (1, 5), (8, 12), (9, 13), (7, 11)]
    assert at_true_count(server, (edges, [0] * 8 + [1] * 8)) == approx(1)


@pytest.mark.parametrize("branches", [2, 3])
def test_the_upper_of_two_levels(server, branches):
    scores = [at_true_count(server, two_levels(branches, 16, (0.6, 0.12, 0.015), seed))
              for seed in range(12)]
    assert sum(score == approx(1) for score in scores) >= 11


@pytest.mark.parametrize("cliques, size", [(30, 5), (30, 4), (16, 4), (47, 6), (60, 4)])
def test_rings_of_cliques(server, cliques, size):
    ring = clique_ring(cliques, size)
    assert at_true_count(server, ring) == approx(1) and fitted(server, ring) == approx(1)


@pytest.mark.heavy
def test_groups_that_modularity_merges_lie_below_the_cut(server):
    assert at_true_count(server, power_law(5000, 10, 50, 0.5, 7)) >= 0.97


@pytest.mark.heavy
@pytest.mark.usefixtures("data")
@pytest.mark.heavy
def test_graphs_with_known_groups(server):
    graphs = [graph for _, graph in labelled_graphs()]
    assert len(graphs) == 12
    assert np.mean([at_true_count(server, graph) for graph in graphs]) >= 0.62
    assert np.mean([fitted(server, graph) for graph in graphs]) >= 0.59
    for graph in graphs:
        job = server.run(as_body(graph), preset="fast", significance=True)
        assert job["result"]["significance"]["significant"]


@pytest.mark.parametrize("options", [{}, {"metric": "euclidean"}, {"resolution": 3}])
def test_scipy_cuts_by_height_where_k_does(server, options):
    job = server.run(LES_MISERABLES, include="dendrogram", **options)
    tree = job["dendrogram"]
    merges = np.array(tree["merges"])
    assert is_monotonic(merges) and tree["height_measure"] == "inverse_resolution"
    heights = merges[:, 2]
    assert heights[tree["cut"] - 1] <= 1 / job["result"]["resolution"] <= heights[tree["cut"]]
    for made in np.flatnonzero(np.diff(heights) > 0) + 1:
        found = fcluster(merges, heights[made - 1], "distance")
        assert communities(server.get(job["links"]["partition"], k=77 - made).json) == {
            frozenset(np.array(tree["leaves"])[found == label]) for label in set(found)}
    graph = as_networkx(server, job)
    left, right = communities(server.get(job["links"]["partition"], k=2).json)
    by_chance = nx.volume(graph, left, "weight") * nx.volume(graph, right, "weight") / (2 * 820)
    assert heights[-1] == approx(by_chance / nx.cut_size(graph, left, right, "weight"))
    assert "height_measure" not in server.get(job["links"]["dendrogram"], stage="spectral").json


@pytest.mark.parametrize("noise", [0, 0.15])
@pytest.mark.parametrize("sizes", [[5, 5], [30, 30], [8] * 3, [4] * 10, [5, 10, 20], [5, 5, 40]])
def test_groups_that_only_the_weights_show(server, sizes, noise):
    assert fitted(server, complete_groups(sizes, 0.6, 0.2, noise, 1)) == approx(1)


def test_one_odd_weight_does_not_outvote_the_edges(server):
    edges, truth = clique_ring(20, 5)
    assert fitted(server, ([(*edges[0], 3), *((*edge, 1) for edge in edges[1:])], truth)) == 1


def test_faint_groups_are_not_fitted_away(server):
    assert np.mean([fitted(server, girvan_newman(8, seed)) for seed in range(5)]) > 0.45


@pytest.mark.parametrize("generate", [
    lambda seed: nx.gnm_random_graph(100, 500, seed),
    lambda seed: nx.gnm_random_graph(30, 380, seed),
    lambda seed: nx.barabasi_albert_graph(150, 1 + seed % 3, seed),
    lambda seed: nx.Graph((a, b, {"weight": weight})
                          for a, b, weight in complete_groups([25], 1, 1, 1, seed)[0]),
], ids=["uniform", "dense", "attachment", "weights"])
@pytest.mark.heavy
def test_random_graphs_are_called_noise(server, generate):
    jobs = [server.run(as_json(generate(seed)), preset="fast") for seed in range(20)]
    verdicts = [job["result"]["significance"]["significant"] for job in jobs]
    assert sum(verdicts) <= 1
    assert verdicts == [not job["warnings"] for job in jobs]
    assert {warning["code"] for job in jobs for warning in job["warnings"]} == {
        "no-community-structure"}


def counts(seed, within):
    rng = np.random.default_rng(seed)
    activity = rng.lognormal(0, 0.5, 60)
    drawn = ((a, b, rng.poisson(200 * activity[a] * activity[b] * (1 if (a - b) % 3 else within)))
             for b in range(60) for a in range(b))
    return [(a, b, int(count)) for a, b, count in drawn if count]


def with_hubs(seed, weight):
    rng = np.random.default_rng(seed)
    degrees = np.minimum(2 * (1 + rng.pareto(1.5, 400)), 60)
    graph = nx.expected_degree_graph(degrees, seed, selfloops=False)
    activity = rng.lognormal(0, 1, 400)
    weights = {"degrees": lambda a, b: (graph.degree(a) * graph.degree(b)) ** -0.5,
               "activity": lambda a, b: activity[a] * activity[b] * rng.lognormal(0, 0.3),
               "any": lambda a, b: rng.lognormal(0, 2)}
    return [(a, b, float(weights[weight](a, b))) for a, b in graph.edges]


@pytest.mark.heavy
@pytest.mark.parametrize("generate, has_groups", [
    (lambda seed: counts(seed, 1.5), True), (lambda seed: counts(seed, 1), False),
    (lambda seed: with_hubs(seed, "degrees"), False),
    (lambda seed: with_hubs(seed, "activity"), False), (lambda seed: with_hubs(seed, "any"), False),
], ids=["counts", "counts-alone", "degrees", "activity", "any"])
def test_chance_keeps_what_is_a_node_s_own(server, generate, has_groups):
    jobs = [server.run(edge_list(generate(seed)), preset="fast") for seed in range(12)]
    assert sum(job["result"]["significance"]["significant"] != has_groups for job in jobs) <= 1


@pytest.mark.parametrize("planted", [
    girvan_newman(7, 0), clique_ring(5, 4), complete_groups([8, 8], 0.6, 0.2, 0, 0)])
def test_planted_groups_are_significant(server, planted):
    job = server.run(as_body(planted))
    assert job["result"]["significance"]["significant"] and not job["warnings"]


def test_when_significance_is_tested(server):
    def tested(graph, **options):
        return server.run(graph, **options)["result"]["significance"]

    assert tested(KARATE) == tested(KARATE, preset="paper", significance=True)
    # igraph's Leiden finds 0.297 on average in rewirings of this graph.
    assert tested(KARATE)["chance_modularity"] == approx(0.297, abs=0.02)
    assert tested(KARATE, preset="paper") is tested(KARATE, significance=False) is None
    assert tested(medium_graph(), preset="fast") is None
    assert tested({"nodes": [1, 2], "edges": []}, significance=True) is None
    job = server.run({"edges": [[1, 2]], "options": {"significance": True}})
    assert job["options"]["significance"] is True and job["result"]["significance"]["z"] == 0


def test_a_large_graph_is_rewired_alike_on_any_number_of_threads(start):
    graph = edge_list(equal_groups(5000, 8, 16, 0.25, 0)[0])
    one, four = (start("--threads", threads).run(graph, preset="fast", significance=True)
                 ["result"]["significance"] for threads in "14")
    assert one == four and one["significant"]
