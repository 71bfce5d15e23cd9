"""Limits that are tight, or that meet hubs, components, a start or fixed nodes."""
import gzip
import itertools
import json
import random

import networkx as nx
import pytest
from networkx.algorithms.community import modularity
from pytest import approx

from checked import KARATE, as_json, communities, partitions, problem
from uploads import warnings

CLUB = nx.Graph(nx.karate_club_graph().edges)


def in_a_row(count, size):
    graph = nx.disjoint_union_all([nx.complete_graph(size)] * count)
    graph.add_edges_from((first - 1, first) for first in range(size, count * size, size))
    return graph


def beside(*graphs):
    return nx.disjoint_union_all(graphs)


def is_answer(graph, groups, communities=0, min_size=0, max_size=99999, start=None, fixed=(),
              spares_small=False):
    """The rules of docs/method.md. Fixed nodes with one label count as linked."""
    linked = nx.Graph(graph)
    linked.add_edges_from((a, b) for a in fixed for b in fixed if start[a] == start[b])
    wholes = list(nx.connected_components(linked))
    for group in groups:
        pieces = list(nx.connected_components(linked.subgraph(group)))
        is_spared = (spares_small or not communities) and set(group) in wholes
        labels = {start[node] for node in fixed if node in group}
        if (sum(piece not in wholes for piece in pieces) > 1 or len(labels) > 1
                or (len(pieces) > 1 and not communities) or len(group) > max_size
                or (len(group) < min_size and not is_spared)
                or any(start[node] in labels and node not in group for node in fixed)):
            return False
    return len(groups) == (communities or len(groups))


def submit(server, graph, **options):
    return server.post("/v1/jobs", {**as_json(graph), "options": options}, wait=120,
                       include="partition,dendrogram", significance=False)


def groups_of(job):
    return [set(map(int, group)) for group in communities(job["partition"])]


def solve(server, graph, **options):
    job = submit(server, graph, **options).json
    assert job["status"] == "succeeded", job
    limits = {name: options[name] for name in ("communities", "min_size", "max_size", "start",
                                               "fixed") if name in options}
    assert is_answer(graph, groups_of(job), **limits)
    assert job["result"]["modularity"] == approx(modularity(graph, groups_of(job)))
    cut = job["dendrogram"]["cut"]
    is_connected = all(nx.is_connected(graph.subgraph(group)) for group in groups_of(job))
    assert cut == (len(graph) - len(groups_of(job)) if is_connected else None)
    return job


def value(server, graph, **options):
    return solve(server, graph, **options)["result"]["modularity"]


def numbered(graph):
    return nx.convert_node_labels_to_integers(graph)


@pytest.mark.parametrize("options", [{"min_size": 17}, {"communities": 5}, {"max_size": 7},
                                     {"communities": 4, "min_size": 8, "max_size": 9}], ids=str)
def test_a_job_started_from_its_own_result_keeps_it(server, options):
    first = solve(server, CLUB, **options)
    again = server.run(as_json(CLUB), start=first["id"], include="partition", **options)
    assert again["result"]["modularity"] >= first["result"]["modularity"]
    before, after = first["partition"]["membership"], again["partition"]["membership"]
    assert sum(before[node] == after[node] for node in before) >= 0.9 * len(before)


@pytest.mark.parametrize("graph, size, options", [
    (in_a_row(3, 4), 6, {"min_size": 6}),
    (nx.complete_graph(12), 3, {"communities": 4, "max_size": 4})])
def test_a_start_that_meets_the_limits_is_a_floor(server, graph, size, options):
    start = {node: node // size for node in graph}
    floor = modularity(graph, nx.utils.groups(start).values())
    assert value(server, graph, start=start, **options) >= floor - 1e-12


@pytest.mark.parametrize("crumbs", [[nx.empty_graph(1)], [nx.path_graph(2), nx.empty_graph(5)]])
def test_crumbs_do_not_use_up_the_count(server, crumbs):
    job = solve(server, beside(CLUB, *crumbs), communities=2)
    assert job["result"]["modularity"] >= 0.3717 and "components-grouped" in warnings(job)


@pytest.mark.heavy
@pytest.mark.parametrize("options", [{"min_size": 5}, {"min_size": 5, "resolution": 50}], ids=str)
def test_a_large_star_stays_whole(server, options):
    body = "".join(f"0 {leaf}\n" for leaf in range(1, 40000))
    assert server.run(body, timeout=20, **options)["result"]["community_count"] == 1


@pytest.mark.parametrize("graph, smallest, largest", [
    (nx.complete_graph(4), 2, 3), (in_a_row(6, 26), 10, 25), (nx.complete_graph(35), 7, 8),
    (nx.balanced_tree(2, 6), 3, 6), (in_a_row(5, 7), 5, 5)])
def test_sizes_that_need_a_split(server, graph, smallest, largest):
    solve(server, graph, min_size=smallest, max_size=largest)


def test_netscience_in_groups_of_two_to_ten(server, data):
    edges = json.loads(gzip.decompress(data("graphs/netscience.json.gz")))["edges"]
    solve(server, nx.Graph((edge["source"], edge["target"]) for edge in edges), min_size=2,
          max_size=10)


def test_a_clique_is_shared_between_two_halves(server):
    graph = in_a_row(3, 6)
    assert value(server, graph, min_size=9) == approx(modularity(graph, [range(9), range(9, 18)]))


@pytest.mark.parametrize("graph, count, cut_edges", [
    (nx.path_graph(100), 10, 9), (nx.cycle_graph(210), 14, 14),
    (numbered(nx.grid_2d_graph(12, 12)), 9, 54), (numbered(nx.grid_2d_graph(10, 30)), 3, 20)])
def test_equal_parts(server, graph, count, cut_edges):
    job = solve(server, graph, communities=count, max_size=len(graph) // count)
    membership = job["partition"]["membership"]
    assert sum(membership[str(a)] != membership[str(b)] for a, b in graph.edges) <= cut_edges


def test_the_count_is_shared_where_it_costs_least(server):
    job = solve(server, beside(nx.complete_graph(8), nx.path_graph(6)), communities=6)
    assert set(range(8)) in groups_of(job)


@pytest.mark.parametrize("graph, options", [
    (beside(nx.complete_graph(4), *[nx.path_graph(2)] * 8), {"min_size": 10}),
    (beside(*map(nx.path_graph, (3, 3, 2, 2, 2))), {"max_size": 6}),
    (beside(*[nx.path_graph(2)] * 3), {})])
def test_whole_components_are_grouped_within_the_limits(server, graph, options):
    assert "components-grouped" in warnings(solve(server, graph, communities=2, **options))


def test_views_agree_on_the_order_and_the_numbers(server):
    graph = in_a_row(3, 4)
    job = solve(server, graph, start={node: (1, 0, 2)[node // 4] for node in graph})
    listed = server.get(job["links"]["partition"], k=3).json["communities"]
    top = server.get(job["links"]["dendrogram"], top=3).json
    assert top["leaves"] == [f"cluster-{community['id']}" for community in listed]
    first = [listed[leaf]["nodes"] for leaf in top["merges"][0][:2]]
    assert frozenset(first[0] + first[1]) in communities(
        server.get(job["links"]["partition"], k=2).json)


def spider(legs, length):
    return nx.Graph((node - 1 if (node - 1) % length else 0, node)
                    for node in range(1, legs * length + 1))


def double_star(leaves):
    graph = beside(nx.star_graph(leaves), nx.star_graph(leaves))
    graph.add_edge(0, leaves + 1)
    return graph


def failure(server, graph, **options):
    error = submit(server, graph, timeout=60, **options).json["error"]
    assert error["code"] == "constraints-not-met"
    return error["detail"]


@pytest.mark.parametrize("graph, options", [
    (nx.star_graph(8), {"min_size": 3, "max_size": 6}),
    (nx.star_graph(29), {"min_size": 3, "max_size": 6}),
    (spider(8, 2), {"min_size": 3, "max_size": 6}),
    (nx.star_graph(399), {"communities": 40, "min_size": 10}),
    (nx.star_graph(399), {"communities": 40, "min_size": 10, "preset": "best"}),
    (nx.star_graph(399), {"communities": 40, "max_size": 10}),
    (nx.star_graph(399), {"min_size": 10, "start": {1: 0, 2: 1}, "fixed": [1, 2]}),
    (beside(nx.star_graph(399), nx.path_graph(2)), {"communities": 30, "min_size": 10}),
    (nx.complete_bipartite_graph(2, 398), {"communities": 40, "max_size": 10}),
    (double_star(200), {"communities": 3, "min_size": 10}),
    (spider(20, 19), {"communities": 22, "min_size": 10}),
    (nx.complete_bipartite_graph(3, 397), {"communities": 4, "min_size": 10})])
def test_a_failure_says_that_there_is_no_answer(server, graph, options):
    assert failure(server, graph, **options).startswith("There is no")


@pytest.mark.parametrize("graph, count", [
    (double_star(200), 2), (spider(20, 19), 21), (nx.complete_bipartite_graph(3, 97), 3)])
def test_the_most_communities_that_fit_are_found(server, graph, count):
    solve(server, graph, communities=count, min_size=10, preset="fast")


def test_a_failure_without_a_proof_says_so(server):
    """There is no answer: the hub has room for five legs, and the other three are apart."""
    assert failure(server, spider(8, 2), communities=3, max_size=6).startswith("No partition")


@pytest.mark.parametrize("preset", ["fast", "balanced"])
@pytest.mark.parametrize("count, size, is_ring, smallest, runs", [
    (6, 26, False, 10, [25, 25, 25, 10, 21, 25, 25]),
    (8, 21, True, 10, [20, 14, 10, 20, 20, 20, 20, 10, 14, 20])])
def test_cliques_just_over_max_size_do_as_well_as_runs(server, preset, count, size, is_ring,
                                                       smallest, runs):
    graph = in_a_row(count, size)
    if is_ring:
        graph.add_edge(0, len(graph) - 1)
    ends = list(itertools.accumulate(runs))
    floor = modularity(graph, map(range, [0] + ends, ends))
    names = random.Random(count).sample(list(graph), len(graph))
    shuffled = nx.Graph(sorted((names[a], names[b]) for a, b in graph.edges))
    assert value(server, shuffled, min_size=smallest, max_size=size - 1,
                 preset=preset) >= floor - 1e-12


@pytest.mark.parametrize("seed", range(3))
def test_sizes_that_allow_one_count(server, seed):
    """The cycle shows that there is an answer."""
    graph = nx.compose(nx.cycle_graph(580), nx.gnm_random_graph(580, 500, seed))
    assert solve(server, graph, min_size=30, max_size=31,
                 preset="fast")["result"]["community_count"] == 19


def test_nodes_that_max_size_leaves_alone_are_counted(server):
    job = solve(server, beside(double_star(30), nx.empty_graph(5)), max_size=10)
    warning, = (found for found in job["warnings"] if found["code"] == "nodes-left-alone")
    assert "leaves 42 of the 62 nodes" in warning["detail"]
    assert warning["choices"] == [{"max_size": 40}]
    assert "nodes-left-alone" not in warnings(solve(server, double_star(30), max_size=40))
    assert "nodes-left-alone" not in warnings(solve(server, CLUB, max_size=1))


def test_fixed_nodes_stay_together_and_apart(server):
    graph = in_a_row(6, 5)
    start = {0: 7, 29: 7, 11: 3, 12: 4}
    job = solve(server, graph, start=start, fixed=list(start))
    assert {node: job["partition"]["membership"][str(node)] for node in start} == start
    assert set(range(5, 10)) in groups_of(job) and job["options"]["fixed"] is True
    assert not job["warnings"]
    again = server.post(f"/v1/graphs/{job['graph_id']}/jobs", "node,label\n0,7\n29,7\n11,3\n12,4\n",
                        fixed=True, wait=60, include="partition").json
    assert again["partition"] == job["partition"]


@pytest.mark.parametrize("options", [
    {}, {"communities": 3}, {"communities": 6, "max_size": 7}, {"min_size": 9},
    {"preset": "fast", "resolution": "auto"}, {"objective": "cpm"}], ids=str)
def test_fixed_nodes_among_the_other_options(server, options):
    start = {node: node % 3 for node in CLUB}
    solve(server, CLUB, start=start, fixed=[0, 1, 33, 32], **options)


@pytest.mark.parametrize("options, code", [
    ({"fixed": True}, "conflicting-options"),
    ({"start": {"0": 1}, "fixed": ["0", "nobody"]}, "invalid-option"),
    ({"start": {"0": 1, "nobody": 1}, "fixed": True}, "invalid-option"),
    ({"start": {"0": 1}, "fixed": [0, 1]}, "invalid-option"),
    ({"start": {"0": 1, "1": 2, "2": 3}, "fixed": True, "communities": 2}, "conflicting-options"),
    ({"start": {"0": 1, "1": 1, "2": 1}, "fixed": True, "max_size": 2}, "conflicting-options"),
    ({"start": {"0": 1, "1": 2, "2": 3}, "fixed": True, "min_size": 12}, "conflicting-options")])
def test_fixed_nodes_that_cannot_be(server, options, code):
    problem(submit(server, CLUB, **options), 422, code)
    assert server.run(KARATE)["options"]["fixed"] is False


@pytest.mark.parametrize("name, step, floor", [
    ("email-eu-core", 10, 0.383153), ("football", 5, 0.583116), ("lastfm-asia", 20, 0.808614)])
def test_fixed_nodes_reach_the_mean_of_leidenalg(server, data, name, step, floor):
    graph = json.loads(gzip.decompress(data(f"labelled/{name}.json.gz")))
    start = {node["id"]: node["group"] for node in graph["nodes"] if node["id"] % step == 0}
    job = server.run({**graph, "options": {"start": start, "fixed": True}}, include="partition")
    pairs = {(label, job["partition"]["membership"][str(node)]) for node, label in start.items()}
    assert len(pairs) == len(dict(pairs)) == len({number for _, number in pairs})
    assert job["result"]["modularity"] >= floor - 5e-7


def random_case(seed):
    chance = random.Random(seed)
    size = 9 if seed % 25 == 0 else chance.randint(4, 7)
    graph = nx.gnp_random_graph(size, chance.uniform(0.2, 0.6), seed)
    graph.add_edge(0, 1)
    nx.set_edge_attributes(graph, {edge: chance.randint(1, 5) for edge in graph.edges}, "weight")
    options = {"communities": chance.randint(1, 5), "min_size": chance.randint(2, 3),
               "max_size": chance.randint(3, 5),
               "start": {node: chance.randrange(3) for node in graph},
               "fixed": chance.sample(range(size), 3)}
    chosen = {name: options[name] for bit, name in enumerate(options) if seed >> bit & 1}
    return graph, {"start": options["start"], **chosen} if "fixed" in chosen else chosen


@pytest.mark.heavy
@pytest.mark.parametrize("seeds", [range(first, first + 32) for first in range(0, 128, 32)])
def test_every_mix_gets_the_best_of_all_partitions(server, seeds):
    for seed in seeds:
        graph, options = random_case(seed)
        every = sorted(partitions(list(graph)), key=lambda groups: -modularity(graph, groups))
        best = next((groups for spares in (False, True) for groups in every
                     if is_answer(graph, groups, spares_small=spares, **options)), None)
        answer = submit(server, graph, **options)
        if best is None:
            assert answer.status == 422 or answer.json["error"]["detail"].startswith("There is no")
        else:
            assert answer.json.get("status") == "succeeded", (seed, answer.json)
            assert is_answer(graph, groups_of(answer.json), spares_small=True, **options), seed
            assert answer.json["result"]["modularity"] == approx(modularity(graph, best)), seed
