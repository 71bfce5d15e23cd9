"""Seeded graphs with planted groups, and how well a partition recovers them."""
import random
from collections.abc import Callable, Sequence
from typing import Any

import igraph
import numpy as np
from scipy.optimize import linear_sum_assignment

Edges = list[tuple[Any, ...]]  # two nodes, and perhaps a weight
Planted = tuple[Edges, list[int]]


def equal_groups(nodes: int, groups: int, degree: float, mixing: float, seed: int) -> Planted:
    """Independent edges, of which the share `mixing` fall between groups."""
    size = nodes // groups
    inside = degree * (1 - mixing) / (size - 1)
    outside = degree * mixing / (nodes - size)
    rates = [[inside if i == j else outside for j in range(groups)] for i in range(groups)]
    random.seed(seed)  # igraph draws from Python's generator
    graph = igraph.Graph.SBM(size * groups, rates, [size] * groups)
    return relabel(graph.get_edgelist(), [node // size for node in range(size * groups)], seed)


def girvan_newman(k_out: float, seed: int) -> Planted:
    return equal_groups(128, 4, 16, k_out / 16, seed)


def power_law(nodes: int, smallest: int, largest: int, mixing: float, seed: int) -> Planted:
    """After Lancichinetti, Fortunato and Radicchi: degrees from 10 to 50 with exponent 2, group
    sizes with exponent 1, and the share `mixing` of each node's edges between groups."""
    rng = np.random.default_rng(seed)

    def draw(low: int, high: int, exponent: float, count: int) -> np.ndarray:
        values = np.arange(low, high + 1)
        weights = values ** -exponent
        return rng.choice(values, count, p=weights / weights.sum())

    sizes = draw(smallest, largest, 1.0, nodes // smallest)
    sizes = sizes[np.cumsum(sizes) <= nodes]
    for _ in range(nodes - sizes.sum()):
        sizes[np.argmin(sizes)] += 1
    degrees = np.sort(draw(10, 50, 2.0, nodes))[::-1]
    inner = np.floor(degrees * (1 - mixing) + rng.random(nodes)).astype(int)
    truth = np.zeros(nodes, dtype=int)
    room = sizes.copy()
    for node in range(nodes):
        fitting = room * (sizes > inner[node])
        fitting = fitting if fitting.any() else room
        truth[node] = rng.choice(len(sizes), p=fitting / fitting.sum())
        room[truth[node]] -= 1

    edges: set[tuple[int, int]] = set()

    def wire(stubs: list[int], within: bool) -> None:
        for _ in range(30):
            rng.shuffle(stubs)
            left = stubs[len(stubs) // 2 * 2:]
            for pair in zip(stubs[::2], stubs[1::2]):
                low, high = min(pair), max(pair)
                if low == high or (low, high) in edges or (truth[low] == truth[high]) != within:
                    left += pair
                else:
                    edges.add((low, high))
            stubs = left

    for group in range(len(sizes)):
        members = np.flatnonzero(truth == group)
        wire(np.repeat(members, inner[members]).tolist(), True)
    wire(np.repeat(np.arange(nodes), degrees - inner).tolist(), False)
    return relabel(sorted(edges), truth.tolist(), seed)


def relabel(edges: Edges, truth: list[int], seed: int) -> Planted:
    """Shuffles the ids, so that their order says nothing of the groups."""
    new_id = np.random.default_rng(seed).permutation(len(truth))
    ids = new_id.tolist()
    return [(ids[a], ids[b]) for a, b in edges], [truth[old] for old in np.argsort(new_id)]


def placed_right(truth: Sequence[int], found: Sequence[int]) -> np.ndarray:
    """For each node, whether it is right under the best one-to-one match of groups."""
    overlap = np.zeros((max(found) + 1, max(truth) + 1))
    np.add.at(overlap, (list(found), list(truth)), 1)
    match = dict(zip(*linear_sum_assignment(overlap, maximize=True)))
    return np.array([match.get(label) == group for label, group in zip(found, truth)])


def two_levels(branches: int, size: int, rates: tuple[float, float, float], seed: int) -> Planted:
    """`branches` large groups of as many small ones, with the chance of an edge within a small
    group, within a large one, and elsewhere. The truth is the large groups."""
    edges, small = blocks([size] * branches ** 2,
                          lambda i, j: rates[(i != j) + (i // branches != j // branches)], seed)
    return edges, [group // branches for group in small]


def blocks(sizes: Sequence[int], rate: Callable[[int, int], float], seed: int) -> Planted:
    """`rate` gives the chance of an edge between two groups, or within one."""
    random.seed(seed)
    groups = range(len(sizes))
    graph = igraph.Graph.SBM(sum(sizes), [[rate(i, j) for j in groups] for i in groups], sizes)
    return relabel(graph.get_edgelist(), np.repeat(groups, sizes).tolist(), seed)


def beside_noise(groups: int, noise: int, seed: int) -> Planted:
    """Dense groups of 40, and as the last group a random graph of degree 8."""
    def rate(i: int, j: int) -> float:
        if i != j:
            return 1 / (40 * groups + noise)
        return 8 / noise if i == groups else 0.4

    return blocks([40] * groups + [noise], rate, seed)


def clique_ring(cliques: int, size: int) -> Planted:
    nodes = cliques * size
    edges: Edges = [(a, b) for b in range(nodes) for a in range(b - b % size, b)]
    edges += [(first, (first + size + 1) % nodes) for first in range(0, nodes, size)]
    return relabel(edges, [node // size for node in range(nodes)], 0)


def complete_groups(sizes: Sequence[int], inside: float, outside: float, noise: float,
                    seed: int) -> Planted:
    """Every pair is linked, so only the weights show the groups. They vary by the share `noise`."""
    rng = random.Random(seed)
    truth = [group for group, size in enumerate(sizes) for _ in range(size)]
    rng.shuffle(truth)
    return [(a, b, (inside if truth[a] == truth[b] else outside) * rng.lognormvariate(0, noise))
            for b in range(len(truth)) for a in range(b)], truth
