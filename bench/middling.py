"""The graphs that a front end sends, in units of two iterations of igraph's Leiden."""
from collections.abc import Callable, Iterator
from functools import partial
from statistics import geometric_mean, mean, median

import igraph
import numpy as np

import large
from large_graphs import (Pairs, as_text, distinct, geometric, near_tree, planted, preferential,
                          public, with_hubs, worn_lattice)
from peers import leiden
from planted import power_law
from quality import measure
from report import MEGABYTE, judged, labelled_graphs, table
from service import Service

TARGETS = {"fast": 0.5, "balanced": 1.25}
ITERATIONS = {"fast": 2, "balanced": 10}
TOLERANCE = 0.0005
MOST_OVER_LARGER = 1.25
SEEDS = 5
SIZES = (30_000, 60_000, 100_000, 150_000, 210_000, 290_000, 320_000, 500_000, 1_000_000)
KINDS: dict[str, Callable[[int], Pairs]] = {
    "hubs": with_hubs,
    "dense": lambda edges: with_hubs(edges, 120, 10, 0.55),
    "nearly a tree": near_tree,
    "worn lattice": worn_lattice,
    "geometric": geometric,
    "preferential attachment": preferential,
    "planted": planted,
}


def real_graphs() -> Iterator[tuple[str, Pairs]]:
    for name in "PGPgiantcompo", "cond-mat", "as-22july06", "astro-ph":
        yield name, public(name)
    for name, (edges, _) in labelled_graphs():
        if len(edges) >= 20_000:
            yield name, np.array(edges)


def made_graphs() -> Iterator[tuple[str, Pairs]]:
    for name, make in KINDS.items():
        yield name, make(120_000)
    yield "planted, faint", planted(80_000, 4, 0.45)
    yield "planted, power law", np.array(power_law(10_000, 20, 100, 0.5, 1)[0])


def compare(server: Service, name: str, pairs: Pairs, shares: dict[str, list[float]]) -> list[str]:
    ids, pairs = np.unique(pairs, return_inverse=True)
    pairs = distinct(pairs.reshape(-1, 2), len(ids))
    graph, body = igraph.Graph(pairs.tolist()), as_text(pairs)
    peers = {preset: measure(graph, partial(leiden, iterations=iterations), SEEDS)
             for preset, iterations in ITERATIONS.items()}
    unit = peers["fast"][1]
    cells = [name, f"{len(pairs):,}", f"{1000 * unit:.0f} ms"]
    for preset, (floor, _) in peers.items():
        results = [server.run_cold(body, preset=preset, seed=seed)["result"]
                   for seed in range(SEEDS)]
        shares[preset].append(median(result["seconds"]["total"] for result in results) / unit)
        value = mean(result["modularity"] for result in results)
        cells += [f"{shares[preset][-1]:.2f}",
                  judged(f"{value:.4f}, {value - floor:+.4f}", value >= floor - TOLERANCE)]
    return cells


def presets() -> None:
    def rows(server: Service) -> Iterator[list[str]]:
        for title, graphs in ("real", real_graphs()), ("made", made_graphs()):
            shares: dict[str, list[float]] = {preset: [] for preset in TARGETS}
            yield from (compare(server, name, pairs, shares) for name, pairs in graphs)
            cells = [f"Geometric mean, {title} graphs", "", ""]
            for preset, target in TARGETS.items():
                share = geometric_mean(shares[preset])
                cells += [judged(f"{share:.2f}", share <= target), ""]
            yield cells

    with Service() as server:
        table(["Graph", "Edges", "Unit", "`fast`", "Q, lead", "`balanced`", "Q, lead"],
              rows(server))


def memory_share(bodies: list[bytes], preset: str) -> float:
    """The highest, of what is allowed."""
    runs = [(large.measure(body, 2, preset=preset), body.count(b"\n")) for body in bodies]
    return max(float(run["peak"]) / (100 * edges + 200 * int(run["nodes"]) + 30 * MEGABYTE)
               for run, edges in runs)


def growth() -> None:
    def row(server: Service, name: str) -> list[str]:
        graphs = [KINDS[name](edges) for edges in SIZES]
        bodies = [as_text(pairs) for pairs in graphs if len(pairs) >= 0.95 * SIZES[0]]
        cells = [name]
        for preset in TARGETS:
            # In turns, and the fastest of each, since the host's speed changes by the second.
            rounds = [[server.run_cold(body, preset=preset)["result"]["seconds"]["total"]
                       for body in bodies] for _ in range(3)]
            times = [float(min(runs)) for runs in zip(*rounds)]
            worst = max(times[size] / min(times[size + 1:]) for size in range(len(times) - 1))
            memory = memory_share(bodies[::2], preset)
            cells += [f"{1000 * times[0]:.0f} to {1000 * times[-1]:.0f} ms",
                      judged(f"{worst:.2f}", worst <= MOST_OVER_LARGER),
                      judged(f"{memory:.2f}", memory <= 1)]
        return cells

    with Service() as server:
        table(["Kind", "`fast`", "Over a larger one", "Memory", "`balanced`", "Over a larger one",
               "Memory"], (row(server, name) for name in KINDS))
