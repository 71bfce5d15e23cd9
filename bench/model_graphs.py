"""Graphs with direction, two sides or signs, and the value of a partition under each model."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[Any]  # of source, target and weight
OPTIONS: dict[str, dict[str, str]] = {
    "directed": {"directed": "true"},
    "two-mode": {"objective": "bipartite"},
    "signed": {"negative": "keep"},
    "negative": {"negative": "keep"},
    "directed and signed": {"directed": "true", "negative": "keep"},
}
# Nodes, groups, degree, the share of the edges within groups, and the AMI to reach.
FAINT = {
    "directed": (8000, 4, 16, 0.50, 0.42),
    "two-mode": (8000, 4, 16, 0.48, 0.34),
    "signed": (8000, 4, 24, 0.44, 0.36),
    "negative": (6000, 3, 24, 0.52, 0.50),
}


def planted_model(kind: str, nodes: int, groups: int, degree: float, inside: float,
                  seed: int) -> Rows:
    """A node's group is its number modulo `groups`. Side 0 is the first quarter of the nodes."""
    random = np.random.default_rng(seed)
    count = int(nodes * degree / 2)
    first_target = nodes // 4 // groups * groups if kind == "two-mode" else 0
    sources = random.integers(first_target or nodes, size=count)
    weights = np.full(count, -1 if kind == "negative" else 1)
    if "signed" in kind:
        weights[random.random(count) < 0.5] = -1
    stays = random.random(count) < np.where(weights > 0, inside, 2 / groups - inside)
    shifts = np.where(stays, 0, random.integers(1, groups, count))
    blocks = random.integers(first_target // groups, nodes // groups, size=count)
    ends = np.column_stack([sources, blocks * groups + (sources + shifts) % groups])
    if "directed" not in kind:
        ends.sort(axis=1)
    _, firsts = np.unique(ends[:, 0] * nodes + ends[:, 1], return_index=True)
    rows = np.column_stack([ends, weights])[firsts]
    return rows[rows[:, 0] != rows[:, 1]]


def as_text(rows: Rows) -> bytes:
    if (rows[:, 2] == 1).all():
        return b"%d %d\n" * len(rows) % tuple(rows[:, :2].ravel().tolist())
    return b"%d %d %a\n" * len(rows) % tuple(rows.ravel().tolist())


def value_of(rows: Rows, membership: Any, directed: bool, resolution: float = 1) -> float:
    """Directed and signed modularity. Barber's is that of arcs from side 0 to side 1."""
    label = np.unique(membership, return_inverse=True)[1]
    if not directed:
        rows = np.vstack([rows, rows[:, [1, 0, 2]]])
    sources, targets = label[rows[:, 0].astype(int)], label[rows[:, 1].astype(int)]
    value = 0.0
    for sign in 1, -1:
        weights = np.maximum(sign * rows[:, 2], 0)
        if weights.any():
            leaving, entering = (np.bincount(ends, weights, len(label))
                                 for ends in (sources, targets))
            value += sign * (weights[sources == targets].sum()
                             - resolution * leaving @ entering / weights.sum())
    return float(value / np.abs(rows[:, 2]).sum())
