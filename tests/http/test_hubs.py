"""Graphs with a large hub, on which a careless method takes quadratic time. The timeouts are many
times what the jobs need, and far less than quadratic time would take."""
import math
import random

import numpy as np
import pytest
from pytest import approx

TIMEOUT = 40


def as_text(edges):
    return "".join(" ".join(map(str, edge)) + "\n" for edge in edges)


def star(leaves):
    return [(0, leaf) for leaf in range(1, leaves + 1)]


@pytest.mark.heavy
@pytest.mark.parametrize("is_inward, options", [
    (False, {"directed": True}), (True, {"directed": True}), (False, {"objective": "bipartite"})])
def test_every_partition_of_a_directed_or_two_mode_star_scores_zero(server, is_inward, options):
    edges = [edge[::-1] if is_inward else edge for edge in star(150_000)]
    job = server.run(as_text(edges), timeout=TIMEOUT, **options)
    assert job["result"]["objective"] == approx(0, abs=1e-9)


@pytest.mark.heavy
@pytest.mark.parametrize("metric", ["angular", "euclidean"])
def test_centroid_linkage_leaves_a_star_whole(server, metric):
    job = server.run(as_text(star(60_000)), linkage="centroid", metric=metric, refine=False,
                     max_dimension=2, timeout=TIMEOUT)
    assert job["result"]["community_count"] == 1
    assert job["result"]["modularity"] == approx(0, abs=1e-9)


def test_centroid_linkage_separates_two_joined_stars(server):
    leaves = 5000
    edges = [(0, 1)] + [(node % 2, node) for node in range(2, 2 * leaves + 2)]
    job = server.run(as_text(edges), linkage="centroid", preset="paper", max_dimension=1)
    assert job["result"]["community_count"] == 2
    assert job["result"]["modularity"] == approx(2 * leaves / (2 * leaves + 1) - 0.5)


def eigenvalues(server, edges, count, **options):
    job = server.run(as_text(edges), preset="paper", max_dimension=count, include="curve",
                     timeout=TIMEOUT, **options)
    return job["curve"]["eigenvalues"][:count]


@pytest.mark.parametrize("solver", ["block", "arpack"])
def test_eigenvalues_of_two_joined_stars(server, solver):
    """A vector that is opposite on the two stars has x² - (n + 3) x + 2 = 0, for n leaves each."""
    leaves = 10_000
    edges = [(0, 1)] + [(node % 2, node) for node in range(2, 2 * leaves + 2)]
    lowest = (leaves + 3 - math.sqrt((leaves + 3) ** 2 - 8)) / 2
    assert eigenvalues(server, edges, 3, solver=solver) == approx([lowest, 1, 1], rel=1e-3)


@pytest.mark.parametrize("hubs", [1, 3, 8, 9])
def test_eigenvalues_beside_weighted_hubs_match_lapack(server, hubs):
    size = 2100
    rng = random.Random(hubs)
    edges = [(hub, hub + 1, 1) for hub in range(hubs - 1)]
    edges += [(node % hubs, node, rng.uniform(1, 3)) for node in range(hubs, size)]
    edges += [(node, node + 1, 0.5) for node in range(hubs, size - 1, 7)]
    weights = np.zeros((size, size))
    for source, target, weight in edges:
        weights[source, target] = weights[target, source] = weight
    expected = np.linalg.eigvalsh(np.diag(weights.sum(axis=1)) - weights)[1:9]
    assert eigenvalues(server, edges, 8) == approx(expected, rel=1e-4)
