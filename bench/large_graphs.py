"""Graphs of any size, up to millions of edges, as arrays."""
import json
from random import seed

import igraph
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from report import public_graph

Pairs = NDArray[np.int64]
DEGREE = 16


def distinct(pairs: Pairs, nodes: int) -> Pairs:
    keys = np.unique(pairs.min(axis=1) * nodes + pairs.max(axis=1))
    pairs = np.column_stack(np.divmod(keys, nodes))
    return pairs[pairs[:, 0] != pairs[:, 1]]


def planted(edges: int, groups: int = 50, between: float = 0.38) -> Pairs:
    """A node's group is its number modulo `groups`."""
    random = np.random.default_rng(1)
    nodes = 2 * edges // DEGREE // groups * groups
    sources = random.integers(nodes, size=edges)
    shifts = np.where(random.random(edges) < between, random.integers(1, groups, edges), 0)
    targets = random.integers(nodes // groups, size=edges) * groups + (sources + shifts) % groups
    return distinct(np.column_stack([sources, targets]), nodes)


def geometric(edges: int) -> Pairs:
    nodes = 2 * edges // DEGREE
    points = np.random.default_rng(1).random((nodes, 2))
    return cKDTree(points).query_pairs((DEGREE / np.pi / nodes) ** 0.5, output_type="ndarray")


def with_hubs(edges: int, degree: float = 20, groups: int = 20, between: float = 0.5) -> Pairs:
    """Groups of unlike sizes. Both ends are drawn in proportion to a weight with a power law."""
    random = np.random.default_rng(1)
    nodes = int(2 * edges / degree)
    reach = np.cumsum(np.minimum(1 + random.pareto(1.5, nodes), nodes ** 0.6))
    bounds = reach[-1] * np.linspace(0, 1, groups + 1) ** 2
    sources = random.random(edges) * reach[-1]
    group = np.searchsorted(bounds, sources, side="right") - 1
    targets = np.where(random.random(edges) < between, random.random(edges) * reach[-1],
                       random.uniform(bounds[group], bounds[group + 1]))
    pairs = np.searchsorted(reach, np.column_stack([sources, targets]))
    return distinct(random.permutation(nodes)[pairs], nodes)


def near_tree(edges: int) -> Pairs:
    """A random tree, and one edge in twenty between any two nodes."""
    random = np.random.default_rng(1)
    nodes = edges * 19 // 20
    children = np.arange(1, nodes)
    tree = np.column_stack([children, random.integers(children)])
    return distinct(np.vstack([tree, random.integers(nodes, size=(edges - nodes, 2))]), nodes)


def worn_lattice(edges: int) -> Pairs:
    """A square lattice less 35% of its edges."""
    side = round((edges / 0.65 / 2) ** 0.5)
    pairs = np.array(igraph.Graph.Lattice([side, side], circular=False).get_edgelist())
    return pairs[np.random.default_rng(1).random(len(pairs)) < 0.65]


def preferential(edges: int, links: int = 5) -> Pairs:
    seed(1)  # igraph draws from Python's generator
    return np.array(igraph.Graph.Barabasi(edges // links, links).get_edgelist())


def public(name: str) -> Pairs:
    data = json.loads(public_graph(name))
    return np.array([(edge["source"], edge["target"]) for edge in data["edges"]])


def as_text(pairs: Pairs) -> bytes:
    blocks = (pairs[first:first + 10 ** 6] for first in range(0, len(pairs), 10 ** 6))
    return b"".join(b"%d %d\n" * len(block) % tuple(block.ravel().tolist()) for block in blocks)


GRAPHS = {
    "com-dblp": lambda: public("com-dblp"),
    "cnr-2000": lambda: public("cnr-2000"),
    "planted, 1 million": lambda: planted(10 ** 6),
    "geometric, 1 million": lambda: geometric(10 ** 6),
    "hubs, degree 42": lambda: with_hubs(1_100_000, 45, 30, 0.55),
    "hubs, degree 85": lambda: with_hubs(2_100_000, 90, 12, 0.7),
    "planted, 10 million": lambda: planted(10 ** 7),
    "geometric, 10 million": lambda: geometric(10 ** 7),
}
