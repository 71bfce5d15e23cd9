"""Directed, two-mode and signed graphs, beside leidenalg under the same model."""
import csv
from collections.abc import Iterator
from fractions import Fraction
from statistics import mean
from urllib.parse import parse_qsl

import igraph
import leidenalg
import numpy as np
from sklearn.metrics import adjusted_mutual_info_score

import large
from model_graphs import FAINT, OPTIONS, Rows, as_text, planted_model, value_of
from report import MEGABYTE, graph_folder, judged, table, timed
from service import Json, Service

SEEDS = 10
TOLERANCE = 0.0005
MOST_OVER_PLAIN = 2


def by_leidenalg(kind: str, rows: Rows) -> list[int]:
    """Two iterations. Signs take two layers."""
    nodes = int(rows[:, :2].max()) + 1
    is_directed = kind not in ("signed", "negative")
    layers = {sign: leidenalg.ModularityVertexPartition(igraph.Graph(
        nodes, rows[sign * rows[:, 2] > 0, :2].tolist(), directed=is_directed))
        for sign in (1, -1) if (sign * rows[:, 2] > 0).any()}
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(1)
    optimiser.optimise_partition_multiplex(
        list(layers.values()), [sign * layer.graph.ecount() for sign, layer in layers.items()])
    return next(iter(layers.values())).membership


def known_values() -> None:
    def rows(server: Service) -> Iterator[list[str]]:
        folder = graph_folder().parent
        webs = []
        for row in csv.DictReader((folder / "models.tsv").open(), delimiter="\t"):
            kind, name = row["file"].removesuffix(".json.gz").split("/")
            if kind not in OPTIONS or "cpm" in row["query"] or name.startswith("tiny"):
                continue
            body, options = (folder / row["file"]).read_bytes(), dict(parse_qsl(row["query"]))
            known = float(Fraction(row["value"]))
            leads = [server.run(body, seed=seed, significance=False, **options)["result"]
                     [row["measure"]] - known for seed in range(SEEDS)]
            if name.startswith("web-"):
                webs += leads
            else:
                yield [name, f"`{row['query']}`", f"{known:.6f}", f"{mean(leads):+.6f}",
                       judged(f"{min(leads):+.6f}", min(leads) >= -TOLERANCE)]
        reached = mean(lead > -1e-6 for lead in webs)
        yield [f"{len(webs) // SEEDS} published webs", "`objective=bipartite`",
               judged(f"Reached in {reached:.0%}", reached >= 0.85), f"{mean(webs):+.6f}",
               judged(f"{min(webs):+.6f}", min(webs) > -0.007)]

    with Service() as server:
        table(["Graph", "Options", "Known value", "Mean lead", "Lowest"], rows(server))


def faint_groups() -> None:
    def row(server: Service, kind: str) -> list[str]:
        nodes, groups, degree, inside, target = FAINT[kind]
        graphs = [planted_model(kind, nodes, groups, degree, inside, seed) for seed in range(3)]
        peer = mean(adjusted_mutual_info_score(np.arange(len(found)) % groups, found)
                    for found in (by_leidenalg(kind, rows) for rows in graphs))
        cells = [kind, f"{peer:.2f}"]
        for preset in "fast", "balanced":
            memberships = [server.run(as_text(rows), preset=preset, include="partition",
                                      **OPTIONS[kind])["partition"]["membership"]
                           for rows in graphs]
            score = mean(adjusted_mutual_info_score([int(node) % groups for node in found],
                                                    list(found.values())) for found in memberships)
            cells.append(judged(f"{score:.2f}", score >= target))
        return cells

    with Service() as server:
        table(["AMI", "leidenalg", "`fast`", "`balanced`"], (row(server, kind) for kind in FAINT))


def million(with_peer: bool = True) -> None:
    def row(kind: str) -> list[str]:
        groups, inside = (4, 0.49) if kind == "negative" else (50, 0.62)
        rows = planted_model(kind, 125_000, groups, 16, inside, 1)
        bodies = as_text(rows), as_text(np.abs(rows))
        cells = [kind]
        choices: list[Json] = [OPTIONS[kind], {}]
        for preset in "fast", "balanced":
            rounds = [[large.measure(body, 2, preset=preset, **options)
                       for body, options in zip(bodies, choices)] for _ in range(3)]
            own, plain = (min(runs, key=lambda run: run["total"]) for runs in zip(*rounds))
            time, memory = (own[name] / plain[name] for name in ("total", "peak"))
            cells += [judged(f"{own['total']:.2f} s, {time:.2f}", time <= MOST_OVER_PLAIN),
                      judged(f"{own['peak'] / MEGABYTE:.0f} MB, {memory:.2f}",
                             memory <= MOST_OVER_PLAIN), f"{own['objective']:.4f}"]
        if with_peer:
            found, seconds = timed(lambda: by_leidenalg(kind, rows))
            value = value_of(rows, found, kind not in ("signed", "negative"))
            cells += [judged(f"{seconds:.0f} s", seconds > own["total"]), f"{value:.4f}"]
        return cells

    table(["Kind", "`fast`", "Memory", "Value", "`balanced`", "Memory", "Value", "leidenalg",
           "Value"], map(row, OPTIONS))
