"""Graphs of millions of edges, as arrays."""
import json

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
    "planted, 10 million": lambda: planted(10 ** 7),
    "geometric, 10 million": lambda: geometric(10 ** 7),
}
