"""The dendrogram's other cuts, the fitted resolution and the test against chance."""
import random
from collections.abc import Callable, Iterator
from statistics import mean

import igraph
from sklearn.metrics import adjusted_mutual_info_score

from peers import TOLD_THE_COUNT, infomap, leiden
from planted import Planted, clique_ring, complete_groups, girvan_newman, power_law, two_levels
from report import as_body, as_igraph, judged, labelled_graphs, table
from service import Service, labels

METHODS = [*TOLD_THE_COUNT, "Leiden", "Infomap", "`k=`", "`resolution=auto`"]
CUT, AUTO = -2, -1
EXACT = 1 - 1e-9


def scores(server: Service, planted: Planted) -> list[float]:
    body, truth = as_body(planted), planted[1]
    graph, count = as_igraph(body), len(set(truth))
    random.seed(0)
    found = [method(graph, count) for method in TOLD_THE_COUNT.values()]
    found += [leiden(graph), infomap(graph), server.cut(server.run(body), count),
              labels(server.run(body, resolution="auto", include="partition"))]
    return [adjusted_mutual_info_score(truth, each) for each in found]


def mean_row(name: str, rows: list[list[float]], targets: dict[int, float]) -> list[str]:
    cells = [f"{mean(column):.3f}" for column in zip(*rows)]
    for column, target in targets.items():
        cells[column] = judged(cells[column], float(cells[column]) >= target)
    return [name, *cells]


def exact_row(name: str, rows: list[list[float]], column: int, misses: int) -> list[str]:
    counts = [sum(score > EXACT for score in each) for each in zip(*rows)]
    cells = list(map(str, counts))
    cells[column] = judged(cells[column], counts[column] >= len(rows) - misses)
    return [f"{name}, of {len(rows)}", *cells]


def hierarchy() -> None:
    with Service() as server:
        real = {name: scores(server, graph) for name, graph in labelled_graphs()}
        rings = [scores(server, clique_ring(count, size))
                 for count in range(16, 61) for size in (4, 5, 6)]
        small = [scores(server, power_law(5000, 10, 50, 0.5, seed)) for seed in range(3)]
        table(["AMI", *METHODS], [
            *(mean_row(name, [row], {}) for name, row in real.items()),
            mean_row("Mean of those", list(real.values()), {CUT: 0.62, AUTO: 0.59}),
            mean_row("Rings of cliques", rings, {CUT: 0.97}),
            mean_row("Groups of 10 to 50, 50% between", small, {CUT: 0.97})])
        complete = [scores(server, complete_groups(sizes, 0.6, 0.2, noise, 0))
                    for sizes in ([5, 5], [20, 20], [8] * 3, [4] * 10, [5, 10, 20], [5, 5, 40])
                    for noise in (0, 0.1)]
        table(["Graphs recovered exactly", *METHODS], [
            *(exact_row(f"Upper level of {count} × {count} groups",
                        [scores(server, two_levels(count, 20, (0.5, 0.1, 0.02), seed))
                         for seed in range(12)], CUT, 1) for count in (2, 3)),
            exact_row("Rings of cliques", rings, AUTO, 0),
            exact_row("Complete graphs with weighted groups", complete, AUTO, 0)])


def random_graphs() -> dict[str, Callable[[], igraph.Graph]]:
    real = [as_igraph(as_body(graph)) for _, graph in labelled_graphs() if len(graph[0]) < 6000]

    def uniform() -> igraph.Graph:
        nodes = random.choice([30, 100, 300, 1000])
        return igraph.Graph.Erdos_Renyi(nodes, m=nodes * random.randint(1, 6))

    def rewired() -> igraph.Graph:
        graph = random.choice(real).copy()
        graph.rewire(20 * graph.ecount())
        return graph

    return {"Uniform": uniform, "Real, rewired": rewired, "Preferential attachment": lambda:
            igraph.Graph.Barabasi(random.choice([50, 100, 300, 1000]), random.randint(1, 5))}


def chance_rows(server: Service) -> Iterator[list[str]]:
    def row(name: str, graphs: list[Planted], allowed: Callable[[float], bool]) -> list[str]:
        jobs = [server.run(as_body(graph))["result"] for graph in graphs]
        tests = [job["significance"] or
                 server.run(as_body(graph), significance=True)["result"]["significance"]
                 for job, graph in zip(jobs, graphs)]
        count = sum(test["significant"] for test in tests)
        return [name, judged(f"{count} of {len(tests)}", allowed(count / len(tests))),
                f"{min(test['z'] for test in tests):.1f} to {max(test['z'] for test in tests):.1f}",
                f"{max(job['seconds']['significance'] for job in jobs):.2f} s"]

    random.seed(0)
    for name, generate in random_graphs().items():
        drawn = [generate() for _ in range(70)]
        yield row(name, [(graph.get_edgelist(), [0] * graph.vcount()) for graph in drawn],
                  lambda share: share <= 0.05)
    yield row("Labelled", [graph for _, graph in labelled_graphs()], lambda share: share == 1)
    yield row("Girvan–Newman, k_out 1 to 7",
              [girvan_newman(k_out, seed) for k_out in range(1, 8) for seed in range(10)],
              lambda share: share == 1)


def chance() -> None:
    with Service() as server:
        table(["Graphs", "Significant", "z", "Longest test under `auto`"], chance_rows(server))
