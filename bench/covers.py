"""Graphs with planted overlap, and how well a cover recovers it."""
from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
from scipy.special import entr

from planted import Edges
from service import Json, Service

Groups = Mapping[int, Iterable[object]]  # of each node


def planted_cover(nodes: int, mixing: float, overlapping: float, each: int,
                  seed: int) -> tuple[Edges, Groups]:
    """After Lancichinetti and Fortunato (2009). The share `overlapping` is in `each` groups."""
    rng = np.random.default_rng(seed)
    degrees = 1 / rng.uniform(1 / 50, 1 / 10, nodes)
    counts = np.where(rng.random(nodes) < overlapping, each, 1)
    seats = rng.permutation(np.repeat(np.arange(nodes), counts))
    borders = np.cumsum(20 * 5 ** rng.random(nodes // 10)).astype(int)
    groups = [np.unique(group) for group in np.split(seats, borders[borders < len(seats) - 20])]
    truth: dict[int, list[int]] = defaultdict(list)
    for number, group in enumerate(groups):
        for node in group.tolist():
            truth[node].append(number)
    edges: set[tuple[int, int]] = set()

    def wire(members: np.ndarray, ends: np.ndarray) -> None:
        stubs = np.repeat(members, np.floor(ends + rng.random(len(ends))).astype(int)).tolist()
        for _ in range(10):
            rng.shuffle(stubs)
            left: list[int] = []
            for pair in zip(stubs[::2], stubs[1::2]):
                if pair[0] == pair[1] or (min(pair), max(pair)) in edges:
                    left += pair
                else:
                    edges.add((min(pair), max(pair)))
            stubs = left

    for group in groups:
        wire(group, degrees[group] * (1 - mixing) / [len(truth[node]) for node in group])
    wire(np.arange(nodes), degrees * mixing)
    return sorted(edges), truth


def cover_of(server: Service, job: Json) -> dict[int, list[int]]:
    memberships = server.get(job["links"]["cover"]).json["memberships"]
    return {int(node): [each["community"] for each in own] for node, own in memberships.items()}


def share_in_several(cover: Mapping[int, list[int]]) -> float:
    return sum(len(own) > 1 for own in cover.values()) / len(cover)


def overlapping_nmi(truth: Groups, found: Groups) -> float:
    """That of McDaid, Greene and Hurley (2011), over the nodes that have a true group."""
    nodes = [node for node in truth if truth[node]]

    def as_matrix(cover: Groups) -> np.ndarray:
        names = {name for node in nodes for name in cover[node]}
        return np.array([[name in cover[node] for node in nodes] for name in names], dtype=float)

    def entropies(matrix: np.ndarray) -> np.ndarray:
        return entr(matrix.mean(1)) + entr(1 - matrix.mean(1))

    def explained(own: np.ndarray, other: np.ndarray) -> float:
        both, neither, first, second = (
            entr(left @ right.T / len(nodes)) for left, right in
            ((own, other), (1 - own, 1 - other), (own, 1 - other), (1 - own, other)))
        left_over = np.where(both + neither >= first + second,
                             both + neither + first + second - entropies(other),
                             entropies(own)[:, None])
        return float((entropies(own) - left_over.min(1)).sum())

    left, right = as_matrix(truth), as_matrix(found)
    return (explained(left, right) + explained(right, left)) / 2 / max(
        entropies(left).sum(), entropies(right).sum())
