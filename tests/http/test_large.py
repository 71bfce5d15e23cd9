"""Graphs that are large enough for a rough spectral stage, and for many threads."""
import random

import igraph
import numpy as np
import pytest
from pytest import approx
from scipy.sparse import diags
from scipy.sparse.linalg import eigsh
from sklearn.metrics import adjusted_mutual_info_score

from large_graphs import as_text, geometric, planted
from service import Service

EDGES = 320000


@pytest.fixture(scope="module")
def plain():
    """Checking answers of this size against the spec would take minutes."""
    with Service() as unchecked:
        yield unchecked


def labels_of(server, job, **query):
    partition = server.get(job["links"]["partition"], **query).json
    return partition["modularity"], partition["membership"]


def agreement_with_planted(membership, groups):
    return adjusted_mutual_info_score([int(node) % groups for node in membership],
                                      list(membership.values()))


@pytest.fixture(scope="module")
def weighted():
    """With loops, and with small components beside the large one."""
    pairs = np.vstack([geometric(EDGES), [(node, node) for node in range(0, 9000, 7)],
                       [(node, node + 1) for node in range(50000, 50300) if node % 10]])
    weights = np.random.default_rng(2).integers(1, 30, len(pairs)) / 7
    rows = list(zip(*pairs.T.tolist(), weights.tolist()))
    graph = igraph.Graph.TupleList(rows, weights=True)
    return "".join(f"{a} {b} {weight!r}\n" for a, b, weight in rows).encode(), graph


@pytest.mark.parametrize("preset, stage", [("fast", "contracted"), ("balanced", "approximate")])
def test_every_view_agrees_with_igraph(plain, weighted, preset, stage):
    body, graph = weighted
    job = plain.run(body, preset=preset)
    result = job["result"]
    assert result["spectral_stage"] == stage
    assert result["modularity"] >= result["spectral_modularity"]
    for query in ({}, {"stage": "spectral"}, {"k": 60}, {"k": 3000},
                  {"stage": "spectral", "k": 3000}):
        modularity, membership = labels_of(plain, job, **query)
        labels = [membership[str(name)] for name in graph.vs["name"]]
        assert modularity == approx(graph.modularity(labels, "weight"), abs=1e-7), query
        within = graph.subgraph_edges([edge for edge, (a, b) in enumerate(graph.get_edgelist())
                                       if labels[a] == labels[b]], delete_vertices=False)
        assert len(within.connected_components()) == max(labels) + 1
    points = plain.get(job["links"]["curve"]).json["points"]
    assert [point["dimension"] for point in points] == list(range(1, 9))
    heights = [merge[2] for merge in plain.get(job["links"]["dendrogram"]).json["merges"]]
    assert heights == sorted(heights)


@pytest.mark.parametrize("preset", ["fast", "balanced"])
def test_planted_groups_are_found_alike_on_any_number_of_threads(preset):
    body, found = as_text(planted(EDGES, 20, 0.3)), []
    for threads in "1", "3":
        with Service("--threads", threads) as server:
            job = server.run(body, preset=preset)
            found.append([server.get(job["links"][view]).body
                          for view in ("partition", "dendrogram", "curve")])
            membership = labels_of(server, job)[1]
    assert found[0] == found[1]
    assert agreement_with_planted(membership, 20) > 0.99


@pytest.mark.heavy
def test_fast_keeps_large_groups_with_few_triangles_apart(plain):
    membership = labels_of(plain, plain.run(as_text(planted(2 * 10 ** 6)), preset="fast"))[1]
    assert len(set(membership.values())) == 50
    assert agreement_with_planted(membership, 50) > 0.99


@pytest.mark.heavy
@pytest.mark.parametrize("make", [
    lambda: igraph.Graph.Lattice([420, 420], circular=False),
    lambda: igraph.Graph.Erdos_Renyi(12000, m=EDGES),
    lambda: igraph.Graph.Static_Power_Law(60000, EDGES, 2.1),
], ids=["lattice", "uniform", "hubs"])
def test_graphs_with_no_groups_are_cut_as_well_as_by_leiden(plain, make):
    random.seed(0)
    graph = make()
    body = as_text(np.array(graph.get_edgelist()))
    for preset, iterations in ("fast", 2), ("balanced", 10):
        leiden = graph.community_leiden("modularity", n_iterations=iterations).modularity
        assert plain.run(body, preset=preset)["result"]["modularity"] >= leiden, preset


@pytest.mark.heavy
def test_faint_groups_are_found_from_a_basis_that_is_nearly_exact(plain):
    pairs = planted(EDGES, 4, 0.45)
    job = plain.run(as_text(pairs))
    membership = labels_of(plain, job)[1]
    assert agreement_with_planted(membership, 4) > 0.65
    adjacency = igraph.Graph(pairs.tolist()).get_adjacency_sparse().astype(float)
    degrees = np.ravel(adjacency.sum(axis=1))
    scale = diags((degrees + degrees.mean()) ** -0.5)
    exact = sorted(1 - eigsh(scale @ adjacency @ scale, 4, which="LA", tol=1e-6)[0])[1:]
    assert plain.get(job["links"]["curve"]).json["eigenvalues"][:3] == approx(exact, abs=1e-3)
    assert plain.run(as_text(pairs), seed=1)["result"]["eigenbasis"] == "cached"


@pytest.mark.heavy
@pytest.mark.parametrize("edges", [40000, EDGES])
def test_fast_finds_faint_groups_too(plain, edges):
    membership = labels_of(plain, plain.run(as_text(planted(edges, 4, 0.45)), preset="fast"))[1]
    assert agreement_with_planted(membership, 4) > 0.65


@pytest.mark.parametrize("odd_row", [b"007 7\n", b"# note\n\n7 8\n", b"7 8 2.5\n", b"7 a\n"])
def test_rows_of_numbers_are_read_as_any_others(plain, odd_row):
    rows = as_text(planted(60000)).splitlines(keepends=True)
    bodies = [odd_row + b"".join(rows), b"".join(rows) + odd_row,
              b"".join(rows).replace(b"\n", b"\r\n") + odd_row.strip()]
    assert len({plain.post("/v1/graphs", body).json["id"] for body in bodies}) == 1
