"""Levels, evidence, covers and the bound on D."""
import csv
import io
from math import comb, log

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.sparse import csgraph
from sklearn.metrics import adjusted_mutual_info_score

from checked import AWKWARD_IDS, KARATE, LES_MISERABLES, as_json, problem
from covers import cover_of, overlapping_nmi, planted_cover, share_in_several
from meaning import level_counts, level_scores, verdicts
from model_graphs import OPTIONS, as_text, planted_model
from planted import beside_noise, clique_ring, complete_groups, equal_groups, power_law, two_levels
from report import as_body, labelled_graphs
from service import edge_list, labels


def cliques(*groups):
    return [(a, b) for group in groups for a in group for b in group if a < b]


@pytest.mark.parametrize("options, per_node", [({}, 32 / 6 / (2 * 70 * 16) * 32 / 6),
                                               ({"objective": "cpm"}, 1)])
def test_the_cliques_of_a_ring_come_first(server, options, per_node):
    job = server.run(as_body(clique_ring(70, 6)), include="levels", **options)
    first = job["levels"]["levels"][0]
    assert first["k"] == 70 and first["clear"]
    assert first["min_resolution"] == approx(1 / (36 * per_node))  # one edge joins two cliques
    assert first["modularity"] == approx(15 / 16 - 1 / 70)
    assert first["score"] == approx(log(first["max_resolution"] / first["min_resolution"]))
    assert server.get(job["links"]["levels"]).json == job["levels"]


def test_both_levels_of_two(server):
    for seed in range(3):
        assert {4, 16} <= set(level_counts(server, two_levels(4, 25, (0.6, 0.08, 0.005), seed)))


@pytest.mark.parametrize("degree", [2, 8])
def test_a_random_graph_has_no_level_and_only_weak_communities(server, degree):
    for seed in range(3):
        job = server.run(as_json(nx.gnm_random_graph(500, 250 * degree, seed)), preset="fast",
                         significance=False, include="levels,partition")
        assert job["levels"] == {"levels": []}
        assert all(community["weak"] for community in job["partition"]["communities"])


def test_components_are_a_level_but_crumbs_are_not(server):
    job = server.run(edge_list(cliques(range(6), range(6, 12), range(12, 18))), include="levels")
    assert [(level["k"], level["min_resolution"]) for level in job["levels"]["levels"]] == [(3, 0)]
    edges, truth = equal_groups(200, 4, 14, 0.15, 0)
    assert level_counts(server, (edges, truth + [0] * 100))[0] == 104


@pytest.mark.parametrize("options", [{"preset": "paper"}, {"communities": 2}, {"resolution": 0.1},
                                     {"largest_component": True}, {"directed": True}])
def test_levels_come_from_any_tree(server, options):
    edges, truth = equal_groups(200, 4, 14, 0.1, 0)
    job = server.run(as_body((edges, truth)), include="levels", **options)
    assert adjusted_mutual_info_score(truth, server.cut(job, job["levels"]["levels"][0]["k"])) > 0.9


@pytest.mark.parametrize("graph", [{"nodes": [1, 2], "edges": []}, [[1, 1]], [[1, 2]],
                                   cliques(range(5))])
def test_graphs_with_nothing_to_say(server, graph):
    job = server.run(graph, include="levels,cover,overview")
    assert job["levels"]["levels"] == []
    assert all((node["evidence"], node["weak"]) == (0, True) for node in job["overview"]["nodes"])
    assert all([each["share"] for each in own] == [1]
               for own in job["cover"]["memberships"].values())


@pytest.mark.heavy
@pytest.mark.usefixtures("data")
def test_levels_and_auto_gain_on_labelled_graphs(server):
    default, auto, first, best = np.mean(
        [level_scores(server, graph) for _, graph in labelled_graphs()], 0)
    assert auto >= 0.59 and first >= default + 0.04 and best >= default + 0.08


def test_without_clear_evidence_auto_gives_the_default_answer(server):
    graph = as_json(nx.powerlaw_cluster_graph(400, 3, 0.5, 1))
    default, auto = (server.run(graph, resolution=each, include="partition")
                     for each in (1, "auto"))
    assert auto["result"]["resolution"] == 1 and labels(auto) == labels(default)


@pytest.mark.heavy
@pytest.mark.parametrize("shape", [(3000, 10, 100, 0.4), (2000, 10, 50, 0.6), (3000, 10, 300, 0.4)])
def test_auto_finds_planted_groups_of_many_sizes(server, shape):
    graph = power_law(*shape, 1)
    job = server.run(as_body(graph), resolution="auto", include="partition")
    assert adjusted_mutual_info_score(graph[1], labels(job)) > 0.99


def test_evidence_is_the_likelihood_ratio_over_the_cost_of_naming(server):
    job = server.run(edge_list(cliques(range(6), range(6, 12)) + [(0, 6)]), include="overview")
    ratio = 30 * log(15 / (31 / 4)) + log(1 / (31 / 2))
    variance = 1 - 31 / comb(12, 2)
    for node in job["overview"]["nodes"]:
        assert node["evidence"] == approx(ratio / variance / log(comb(12, 6))) and not node["weak"]


@pytest.mark.parametrize("groups, noise", [(5, 600), (20, 2500)])
def test_real_groups_do_not_vouch_for_the_noise(server, groups, noise):
    graph = beside_noise(groups, noise, 0)
    planted, rest = verdicts(server.run(as_body(graph), include="partition"), graph[1])
    assert len(planted) == groups and not any(community["weak"] for community in planted)
    assert sum(not community["weak"] for community in rest) <= 1 < len(rest)


def test_the_unit_of_weight_has_no_say(server):
    def said(unit):
        edges, _ = complete_groups([6, 8, 10], 0.6 * unit, 0.2 * unit, 0.1, 0)
        job = server.run(edge_list(edges), include="overview,levels,cover")
        assert not any(node["weak"] for node in job["overview"]["nodes"])
        return [*(node["evidence"] for node in job["overview"]["nodes"]),
                *(level["score"] for level in job["levels"]["levels"]),
                *(len(own) for own in job["cover"]["memberships"].values())]

    assert said(1e-150) == approx(said(1), rel=1e-4) == said(1e150)


@pytest.mark.parametrize("kind", OPTIONS)
def test_each_model_judges_by_its_own_chance(server, kind):
    def run(inside):
        job = server.run(as_text(planted_model(kind, 480, 3, 24, inside, 0)),
                         include="overview,cover",
                         significance=False, **OPTIONS[kind])
        assert len(job["cover"]["memberships"]) >= 475
        return job, [node["weak"] for node in job["overview"]["nodes"]]

    (job, weak), (_, noise) = run(0.66), run(1 / 3)
    assert weak == [False] * 3 and all(noise)
    levels = server.get(job["links"]["levels"])
    if "negative" in OPTIONS[kind]:
        assert "negative weights" in problem(levels, 422)["detail"]
        problem(server.post(job["links"]["graph"] + "/jobs", include="levels"), 422)
    else:
        assert levels.json["levels"][0]["k"] == 3


def test_a_shared_node_is_in_both_cliques(server):
    ids = AWKWARD_IDS
    graph = {"nodes": [*ids, "alone"], "edges": cliques(ids[:5], ids[4:])}
    job = server.run(graph, include="partition,cover")
    numbers, cover = job["partition"]["membership"], job["cover"]["memberships"]
    assert {each["community"]: each["share"] for each in cover.pop(ids[4])} == approx(
        {numbers[ids[0]]: 0.5, numbers[ids[8]]: 0.5}, abs=0.01)
    assert cover == {node: [{"community": numbers[node], "share": 1}] for node in cover}
    table = server.get(job["links"]["cover"], format="csv").body.decode()
    rows = list(csv.reader(io.StringIO(table)))
    assert rows[0] == ["node", "community", "share"] and len(rows) == 12
    assert ["'=1+1", str(numbers["=1+1"]), "1"] in rows


@pytest.mark.parametrize("query", [{}, {"k": 1}, {"k": 20}, {"k": 77}, {"stage": "spectral"}])
def test_a_cover_has_the_partition_s_numbers(server, query):
    job = server.run(LES_MISERABLES)
    start = {node: 100 + number
             for node, number in server.get(job["links"]["partition"]).json["membership"].items()}
    job = server.post(job["links"]["graph"] + "/jobs", {"options": {"start": start}}, wait=60).json
    numbers = server.get(job["links"]["partition"], **query).json["membership"]
    cover = server.get(job["links"]["cover"], **query).json["memberships"]
    assert cover.keys() == numbers.keys()
    for own in cover.values():
        shares = [each["share"] for each in own]
        assert sum(shares) == approx(1) and shares == sorted(shares, reverse=True)
        assert {each["community"] for each in own} <= set(numbers.values())


@pytest.mark.heavy
def test_planted_overlap_is_found_and_no_other(server):
    edges, truth = planted_cover(2000, 0.2, 0.2, 3, 5)
    job = server.run(edge_list(edges), resolution="auto")
    assert overlapping_nmi(truth, cover_of(server, job)) >= 0.94
    job = server.run(as_body(equal_groups(2000, 4, 16, 0.3, 0)))
    assert share_in_several(cover_of(server, job)) <= 0.01


@pytest.mark.parametrize("laplacian", ["combinatorial", "normalized"])
def test_the_bound_counts_the_eigenvalues_below_a_community_s(server, laplacian):
    graph = nx.ring_of_cliques(12, 12)  # each clique is a community, and two edges leave it
    matrix = csgraph.laplacian(nx.to_numpy_array(graph), normed=laplacian == "normalized")
    values = np.linalg.eigvalsh(matrix) * (134 if laplacian == "normalized" else 12)
    curve = server.run(as_json(graph), preset="paper", laplacian=laplacian,
                       include="curve")["curve"]
    assert curve["dimension_bound"] == sum(values[1:] < 2) and curve["peak_found"]


@pytest.mark.heavy
def test_the_sweep_passes_an_early_bump(server):
    graph = as_body(power_law(2000, 10, 50, 0.3, 0))
    own, peak = (server.run(graph, preset="paper", max_dimension=most)["result"]["modularity"]
                 for most in ("auto", 300))
    assert own >= 0.99 * peak
    assert "dimension_bound" not in server.run(KARATE, include="curve")["curve"]
