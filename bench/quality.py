"""The presets beside igraph's Leiden and Infomap."""
import random
from collections.abc import Callable, Iterator
from functools import partial
from statistics import mean, median

import igraph
from sklearn.metrics import adjusted_mutual_info_score, roc_auc_score

from peers import infomap, leiden, weights
from planted import equal_groups, girvan_newman, placed_right, power_law
from report import as_body, as_igraph, judged, public_graph, table, timed
from service import Service, labels

# The first four are proven optimal. The next three are the best of many Leiden runs. The rest are
# from Biedermann (2017), Evolutionary Graph Clustering, Table 5.4.
REFERENCE = {
    "karate": 0.419790, "lesmis-weighted": 0.566688, "polbooks": 0.527237, "football": 0.604570,
    "dolphins": 0.528519, "jazz": 0.445144, "netscience": 0.959900, "email": 0.582829,
    "power": 0.940925, "PGPgiantcompo": 0.886826, "as-22july06": 0.679308, "astro-ph": 0.746194,
}
SMALL = ["karate", "dolphins", "lesmis-weighted", "polbooks", "football", "jazz", "netscience",
         "email", "power", "hep-th"]
POTTS = [("lesmis-weighted", 0.5), ("football", 0.1), ("email", 0.05), ("power", 0.01),
         ("cond-mat", 0.05)]
ROUNDING = 1e-9

Method = Callable[[igraph.Graph], list[int]]


def measure(graph: igraph.Graph, method: Method, repeats: int) -> tuple[float, float]:
    """The mean modularity and the median time."""
    random.seed(0)
    runs = [timed(lambda: method(graph)) for _ in range(repeats)]
    return (mean(graph.modularity(found, weights(graph)) for found, _ in runs),
            median(seconds for _, seconds in runs))


def small_row(server: Service, name: str) -> list[str]:
    body = public_graph(name)
    graph = as_igraph(body)
    floors = {"fast": measure(graph, partial(leiden, iterations=2), 5)[0],
              "balanced": measure(graph, leiden, 5)[0]}
    row = [name, f"{measure(graph, infomap, 1)[0]:.4f}",
           *(f"{floor:.5f}" for floor in floors.values())]
    for preset, floor in floors.items():
        result = server.run_cold(body, preset=preset, significance=False)["result"]
        row += [judged(f"{result['modularity']:.5f}", result["modularity"] >= floor - ROUNDING),
                f"{1000 * result['seconds']['total']:.0f} ms"]
    return row


def small() -> None:
    with Service() as server:
        table(["Graph", "Infomap", "Leiden 2", "Leiden 10", "`fast`", "Time", "`balanced`", "Time"],
              (small_row(server, name) for name in SMALL))


def potts_value(graph: igraph.Graph, resolution: float, found: igraph.VertexClustering) -> float:
    weight = graph.es["weight"] if graph.is_weighted() else [1] * graph.ecount()
    inside = sum(each for each, crosses in zip(weight, found.crossing()) if not crosses)
    return float(inside - resolution * sum(size ** 2 for size in found.sizes()) / 2) / sum(weight)


def potts() -> None:
    def row(server: Service, name: str, resolution: float) -> list[str]:
        body = public_graph(name)
        graph = as_igraph(body)
        random.seed(0)
        peer = max(potts_value(graph, resolution, graph.community_leiden(
            "CPM", weights(graph), resolution, n_iterations=10)) for _ in range(10))
        values = [server.run(body, objective="cpm", resolution=resolution, preset=preset)
                  ["result"]["objective"] for preset in ("fast", "balanced", "best")]
        return [name, str(resolution), f"{peer:.6f}", f"{values[0]:.6f}",
                *(judged(f"{value:.6f}", value >= peer - 5e-7) for value in values[1:])]

    with Service() as server:
        table(["Graph", "Resolution", "Leiden", "`fast`", "`balanced`", "`best`"],
              (row(server, *case) for case in POTTS))


def best() -> None:
    def row(server: Service, name: str) -> list[str]:
        result = server.run_cold(public_graph(name), preset="best")["result"]
        known = REFERENCE.get(name)
        lead = round(result["modularity"], 6) - (known or 0)
        return [name, f"{result['modularity']:.6f}", f"{known:.6f}" if known else "",
                judged(f"{lead:+.6f}", lead >= -0.001) if known else "",
                f"{result['seconds']['total']:.1f} s"]

    with Service() as server:
        table(["Graph", "`best`", "Reference", "Lead", "Time"],
              (row(server, name) for name in [*REFERENCE, "hep-th", "cond-mat", "com-dblp"]))


def recovery(server: Service) -> Iterator[list[str]]:
    cases = [("10,000 nodes, 4 groups, 45% between", partial(equal_groups, 10_000, 4, 16, 0.45),
              0.70, 0.70)]
    cases += [(f"5,000 nodes, groups of {low} to {high}, {mixing:.0%} between",
               partial(power_law, 5000, low, high, mixing), 0, 0.98)
              for low, high in ((10, 50), (20, 100)) for mixing in (0.5, 0.6, 0.7)]
    for name, generate, *targets in cases:
        scores = []
        for seed in range(3):
            planted = generate(seed)
            body = as_body(planted)
            found = [leiden(as_igraph(body)), infomap(as_igraph(body))]
            found += [labels(server.run(body, resolution=resolution, include="partition"))
                      for resolution in (1, "auto")]
            scores.append([adjusted_mutual_info_score(planted[1], each) for each in found])
        peers, ours = list(zip(*scores))[:2], list(zip(*scores))[2:]
        yield [name, *(f"{mean(column):.3f}" for column in peers),
               *(judged(f"{mean(column):.3f} ({min(column):.3f})", min(column) >= target)
                 for column, target in zip(ours, targets))]


def girvan_newman_row(server: Service, k_out: int) -> list[str]:
    right: list[list[bool]] = [[], [], [], []]
    confidence: list[float] = []
    for seed in range(100):
        planted = girvan_newman(k_out, seed)
        body = as_body(planted)
        paper = server.run(body, preset="paper", max_dimension=12, include="partition")
        default = server.run(body, include="partition")
        graph = as_igraph(body)
        found = leiden(graph), infomap(graph), labels(paper), labels(default)
        for column, each in zip(right, found):
            column += placed_right(planted[1], each).tolist()
        confidence += labels(default, "confidence")
    return [str(k_out), *(f"{mean(column):.3f}" for column in right),
            f"{roc_auc_score(right[-1], confidence):.3f}"]


def planted_groups() -> None:
    with Service() as server:
        table(["AMI, mean (lowest) of 3", "Leiden 10", "Infomap", "Defaults", "`resolution=auto`"],
              recovery(server))
        table(["k_out", "Leiden 10", "Infomap", "`paper`", "Defaults", "AUC of `confidence`"],
              (girvan_newman_row(server, k_out) for k_out in (5, 6, 7, 8)))
