"""The paper's values, and the odd cases of the mathematics."""
import json
import math
import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from checked import (ALL_VIEWS, KARATE, LES_MISERABLES, as_json, as_networkx, communities,
                     medium_graph, problem, views)
from planted import girvan_newman, placed_right
from service import edge_list, labels

SOLVERS = ["dense", "block", "arpack"]
PRESETS = ["paper", "balanced"]


def outcome(job, digits):
    result = job["result"]
    return round(result["modularity"], digits), result["community_count"], result["dimension"]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("linkage, pairs, angular, euclidean", [
    ("single", "linked", (0.4118, 5, 4), (0.3188, 6, 1)),
    ("complete", "linked", (0.4118, 5, 4), (0.3678, 4, 1)),
    ("single", "all", (0.4118, 5, 4), (0.2685, 8, 1)),
    ("complete", "all", (0.4198, 4, 4), (0.3911, 4, 2)),
    ("average", "all", (0.4198, 4, 4), (0.3911, 4, 2)),
])
def test_karate_table(server, solver, linkage, pairs, angular, euclidean):
    for metric, expected in ("angular", angular), ("euclidean", euclidean):
        job = server.run(KARATE, preset="paper", max_dimension=8, solver=solver, linkage=linkage,
                         pairs=pairs, metric=metric, include="partition")
        assert outcome(job, 4) == expected
        assert job["result"]["solver"] == solver
        assert expected[0] != 0.4118 or frozenset(["11"]) in communities(job["partition"])


@pytest.mark.heavy
@pytest.mark.parametrize("name, nodes, expected", [
    ("hep-th", 5835, (0.707258, 114, 416)), ("cond-mat", 13861, (0.736112, 229, 606))])
@pytest.mark.heavy
def test_collaboration_networks(server, data, name, nodes, expected):
    graph = data(f"graphs/{name}.json.gz")
    job = server.run(graph, preset="paper", largest_component=True, max_dimension=1000,
                     include="partition,curve")
    assert outcome(job, 6) == expected
    assert len(job["partition"]["membership"]) == nodes
    assert [point["dimension"] for point in job["curve"]["points"]] == list(range(1, 1001))
    if name == "cond-mat":
        assert sum(abs(value - 0.381966) < 2e-6 for value in job["curve"]["eigenvalues"]) == 4
    grown = server.run(graph, preset="paper", largest_component=True, include="curve")
    assert outcome(grown, 6) == expected and grown["curve"]["peak_found"]


@pytest.mark.heavy
@pytest.mark.parametrize("k_out, expected", [(5, 0.995), (6, 0.97), (7, 0.85), (8, 0.61)])
@pytest.mark.heavy
def test_girvan_newman_row(server, k_out, expected):
    shares = []
    for seed in range(100):
        edges, truth = girvan_newman(k_out, seed)
        job = server.run(edge_list(edges), preset="paper", max_dimension=12, include="partition")
        shares.append(placed_right(truth, labels(job)).mean())
    assert np.mean(shares) == approx(expected, abs=0.03)


def test_a_rising_curve_is_reported(server):
    job = server.run(KARATE, preset="paper", max_dimension=4, include="curve")
    assert not job["curve"]["peak_found"]
    assert [warning["code"] for warning in job["warnings"]] == ["peak-not-found"]
    job = server.run(KARATE, preset="paper", max_dimension=500, include="curve")
    assert job["curve"]["peak_found"] and len(job["curve"]["points"]) == 33


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("graph, count, modularity, merges", [
    ("1 2\n2 3\n3 4\n4 1\n5 6\n6 7\n7 5", 2, 24 / 49, 5),
    ({"nodes": [1, 2, 3, 4], "edges": [[1, 2]]}, 3, 0, 1),
    ({"nodes": [1, 2, 3], "edges": []}, 3, None, 0),
    ([[1, 1]], 1, 0, 0),
    ([[1, 1], [2, 2]], 2, 0.5, 0),
    (as_json(nx.star_graph(12)), 1, 0, 12),
    (as_json(nx.star_graph(600)), 1, 0, 600),
    (as_json(nx.complete_graph(9)), 1, 0, 8),
    ("1 2 2\n2 3 2\n3 1 2\n4 5 2\n5 6 2\n6 4 2\n3 4 1", 2, 11 / 26, 5),
    ("1 1\n1 2\n1 3\n1 4\n2 4\n3 5", 2, 5 / 24, 4),
])
def test_odd_graphs(server, preset, graph, count, modularity, merges):
    job = server.run(graph, preset=preset, include=ALL_VIEWS)
    assert job["result"]["community_count"] == count
    assert job["result"]["modularity"] == job["partition"]["modularity"] == approx(modularity)
    assert len(job["dendrogram"]["merges"]) == merges


@pytest.mark.parametrize("solver", SOLVERS)
def test_repeated_eigenvalues(server, solver):
    job = server.run(as_json(nx.cycle_graph(20)), laplacian="normalized", solver=solver,
                     max_dimension=4, include="curve")
    assert job["curve"]["eigenvalues"] == approx([0.048943] * 2 + [0.190983] * 2, abs=1e-6)
    job = server.run(as_json(nx.hypercube_graph(10)), preset="paper", solver=solver,
                     max_dimension=11, include="curve")
    assert job["curve"]["eigenvalues"] == approx([2] * 10 + [4])


@pytest.mark.parametrize("solver", ["block", "arpack"])
@pytest.mark.parametrize("laplacian", ["combinatorial", "normalized", "regularized"])
@pytest.mark.parametrize("graph", [nx.barbell_graph(24, 22), nx.barbell_graph(25, 23),
                                   nx.complete_graph(70), nx.windmill_graph(12, 15)])
def test_an_eigenvalue_that_fills_the_block_hides_no_other(server, graph, laplacian, solver):
    links = nx.to_numpy_array(graph)
    degrees = links.sum(axis=1)
    padded = degrees + degrees.mean() * (laplacian == "regularized")
    matrix = (np.diag(degrees) - links if laplacian == "combinatorial" else
              np.eye(len(graph)) - links / np.sqrt(np.outer(padded, padded)))
    job = server.run(as_json(graph), laplacian=laplacian, solver=solver, refine=False,
                     max_dimension=64, include="curve")
    assert job["curve"]["eigenvalues"] == approx(np.linalg.eigvalsh(matrix)[1:65], abs=1e-6)


@pytest.mark.heavy
@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("graph, side", [(nx.path_graph(20000), 20000),
                                         (nx.grid_2d_graph(150, 150), 150)])
@pytest.mark.heavy
def test_meshes_converge(server, preset, graph, side):
    job = server.run(as_json(graph), preset=preset, max_dimension=8, include="curve")
    if preset == "paper":
        assert job["curve"]["eigenvalues"][0] == approx(2 - 2 * math.cos(math.pi / side), rel=1e-4)
    else:
        assert job["result"]["modularity"] > 0.9


@pytest.mark.heavy
def test_auto_falls_back_when_the_block_solver_stalls(server):
    rng = random.Random(1)
    chain = edge_list((node, node + 1, 10 ** rng.uniform(-7, 0)) for node in range(600))
    job = server.run(chain, preset="paper", max_dimension=8, include="curve")
    assert job["result"]["solver"] == "dense"
    laplacian = nx.laplacian_matrix(as_networkx(server, job)).toarray()
    assert job["curve"]["eigenvalues"] == approx(np.linalg.eigvalsh(laplacian)[1:9], abs=1e-10)


def test_euclidean_coordinates_solve_the_generalized_problem(server):
    job = server.run(LES_MISERABLES, laplacian="normalized", metric="euclidean", include=ALL_VIEWS)
    graph = as_networkx(server, job)
    degrees = np.array([degree for _, degree in graph.degree(weight="weight")])
    first = np.array([job["embedding"]["coordinates"][node][0] for node in graph])
    assert first @ (degrees * first) == approx(1)
    assert nx.laplacian_matrix(graph) @ first == approx(
        job["curve"]["eigenvalues"][0] * degrees * first, abs=1e-6)


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("factor", [1e-12, 1e12, 1e-300, 1e290])
def test_the_scale_of_the_weights_does_not_matter(server, preset, factor):
    scaled = json.loads(LES_MISERABLES)
    for link in scaled["links"]:
        link["weight"] *= factor
    jobs = [server.run(graph, preset=preset, include="partition")
            for graph in (LES_MISERABLES, scaled)]
    assert jobs[0]["partition"]["membership"] == jobs[1]["partition"]["membership"]


def test_limits_of_the_method(server):
    path = as_json(nx.path_graph(4001))
    assert "4000" in problem(server.post("/v1/jobs", path, pairs="all"), 422)["detail"]
    assert "2000" in problem(server.post("/v1/jobs", path, solver="dense"), 422)["detail"]


@pytest.mark.concurrent
@pytest.mark.parametrize("options", [
    {"preset": "paper"}, {"preset": "fast"},
    pytest.param({"preset": "paper", "solver": "arpack"}, marks=pytest.mark.heavy)])
def test_the_answer_never_varies(start, options):
    def run(server, graph=medium_graph(), max_dimension=10):
        return server.run(graph, max_dimension=max_dimension, include=ALL_VIEWS, **options)

    expected = views(run(start("--threads", "1")))
    rows = [row.split()[::-1] for row in medium_graph().decode().splitlines()]
    random.Random(0).shuffle(rows)
    server = start("--threads", "2")
    origins = []
    for graph, dimensions in (rows, 5), (rows, 10), (medium_graph(), 40), (medium_graph(), 10):
        job = run(server, graph, dimensions)
        origins.append(job["result"]["eigenbasis"])
        assert dimensions != 10 or views(job) == expected
    assert origins == ["computed", "extended", "extended", "cached"]
    server.stop()
    server.start()
    assert run(server)["result"]["eigenbasis"] == "cached"

    crowded = start("--workers", "8", "--threads", "2")
    with ThreadPoolExecutor(8) as pool:
        jobs = list(pool.map(run, [crowded] * 8, [medium_graph(), medium_graph(1)] * 4))
    assert all(views(job) == expected for job in jobs[::2])
    assert all(views(job) == views(jobs[1]) for job in jobs[1::2])
    assert sum(job["result"]["eigenbasis"] != "cached" for job in jobs) == 2
