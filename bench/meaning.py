"""Which levels and communities are real, which nodes are in several, and where D may stop."""
import csv
import gzip
import json
import random
from collections.abc import Iterator
from statistics import mean

import igraph
from sklearn import datasets, neighbors, preprocessing
from sklearn.metrics import adjusted_mutual_info_score

from covers import cover_of, overlapping_nmi, planted_cover, share_in_several
from planted import (Planted, beside_noise, clique_ring, equal_groups, girvan_newman, power_law,
                     two_levels)
from report import (MEGABYTE, as_body, graph_folder, judged, labelled_graphs, public_graph, table,
                    timed)
from service import Json, Service, edge_list, labels


def level_counts(server: Service, planted: Planted) -> list[int]:
    job = server.run(as_body(planted), significance=False, include="levels")
    return [level["k"] for level in job["levels"]["levels"]]


def level_scores(server: Service, planted: Planted) -> list[float]:
    """The default's AMI, that of `resolution=auto`, the first level's, and the best level's."""
    job, fitted = (server.run(as_body(planted), include="partition,levels", significance=False,
                              resolution=resolution) for resolution in (1, "auto"))
    cuts = [server.cut(job, level["k"]) for level in job["levels"]["levels"]] or [labels(job)]
    scores = [adjusted_mutual_info_score(planted[1], found)
              for found in (labels(job), labels(fitted), *cuts)]
    return [*scores[:3], max(scores[2:])]


def other_labelled_graphs() -> Iterator[Planted]:
    """Neighbours in scikit-learn's data, and the larger labelled graphs less some groups."""
    for name in "iris", "wine", "digits", "breast_cancer":
        points, truth = getattr(datasets, f"load_{name}")(return_X_y=True)
        links = neighbors.kneighbors_graph(preprocessing.scale(points), 10)
        yield sorted({(int(min(pair)), int(max(pair))) for pair in zip(*links.nonzero())}), truth
    chance = random.Random(7)
    for _, (edges, truth) in labelled_graphs():
        for share in (0.4, 0.7) if len(set(truth)) >= 5 else ():
            kept = chance.sample(sorted(set(truth)), int(share * len(set(truth))))
            graph = igraph.Graph(len(truth), edges, vertex_attrs={"group": truth})
            graph = graph.vs.select(group_in=kept).subgraph().connected_components().giant()
            yield graph.get_edgelist(), graph.vs["group"]


def levels() -> None:
    def row(name: str, graphs: list[Planted]) -> list[str]:
        means = [mean(column) for column in zip(*(level_scores(server, each) for each in graphs))]
        return [f"{name}, {len(graphs)}",
                *(judged(f"{score:.3f}", score >= means[0] + lead)
                  for score, lead in zip(means, (0, -0.01, 0.01, 0.045)))]

    with Service() as server:
        table(["Mean AMI", "Default", "`resolution=auto`", "First level", "Best of three"], [
            row("Labelled graphs", [graph for _, graph in labelled_graphs()]),
            row("Parts of them, and graphs of points", list(other_labelled_graphs()))])
        both = sum({4, 16} <= set(level_counts(server, two_levels(4, 25, (0.6, 0.08, 0.005), seed)))
                   for seed in range(10))
        none = sum(not level_counts(server, equal_groups(1000, 2, 8, 0.5, seed))
                   for seed in range(10))
        first = level_counts(server, clique_ring(70, 6))[0]
        table(["Graphs", "Levels"], [
            ["16 groups of 25 in four quarters", judged(f"Both in {both} of 10", both >= 9)],
            ["A ring of 70 6-cliques", judged(f"The first has {first}", first == 70)],
            ["Random, of degree 8", judged(f"None in {none} of 10", none >= 9)]])


def verdicts(job: Json, truth: list[int]) -> tuple[list[Json], list[Json]]:
    """The communities that are mostly planted, and those that are mostly of the last group."""
    planted: list[Json] = []
    noise: list[Json] = []
    for community in job["partition"]["communities"]:
        share = mean(truth[int(node)] == max(truth) for node in community["nodes"])
        (noise if share > 0.5 else planted).append(community)
    return planted, noise


def evidence() -> None:
    def span(communities: list[Json]) -> str:
        values = [each["evidence"] for each in communities if each["size"] > 1]
        return f"{min(values):.2f} to {max(values):.2f}"

    def row(groups: int, nodes: int) -> list[str]:
        graphs = [beside_noise(groups, nodes, seed) for seed in range(10)]
        found = [verdicts(server.run(as_body(graph), include="partition"), graph[1])
                 for graph in graphs]
        wrong = max(sum(each["weak"] for each in planted) + sum(not each["weak"] for each in noise)
                    for planted, noise in found)
        return [f"{groups} groups of 40 beside {nodes:,} nodes of noise",
                *(span(sum(side, [])) for side in zip(*found)), judged(str(wrong), wrong <= 1)]

    with Service() as server:
        table(["Ten graphs of", "The groups", "Those cut from the noise", "Most judged wrongly"],
              [row(5, 600), row(5, 5000), row(20, 3000)])


def planted_cover_rows(server: Service) -> Iterator[list[str]]:
    for mixing, share, each, target in ((0.3, 0.1, 2, 0.98), (0.4, 0.3, 2, 0.92),
                                        (0.2, 0.2, 3, 0.94), (0.2, 0.1, 4, 0.88)):
        score = mean(overlapping_nmi(truth, cover_of(server, server.run(edge_list(edges),
                                                                        resolution="auto")))
                     for edges, truth in (planted_cover(3000, mixing, share, each, seed)
                                          for seed in range(3)))
        yield [f"Mixing {mixing}, {share:.0%} in {each} groups",
               judged(f"{score:.3f}", score >= target)]
    folder = graph_folder().parent
    for row in csv.DictReader((folder / "models.tsv").open(), delimiter="\t"):
        if row["file"].startswith("overlap/"):
            body = (folder / row["file"]).read_bytes()
            truth = {node["id"]: node["groups"]
                     for node in json.loads(gzip.decompress(body))["nodes"]}
            score = overlapping_nmi(truth, cover_of(server, server.run(body, resolution="auto")))
            yield [row["file"].split("/")[1].removesuffix(".json.gz"),
                   judged(f"{score:.3f}", score >= float(row["value"]) - 1e-9)]


def covers() -> None:
    def false_overlap(name: str, body: bytes, allowed: float) -> list[str]:
        share = share_in_several(cover_of(server, server.run(body, resolution="auto")))
        return [name, judged(f"{share:.1%}", share <= allowed)]

    with Service() as server:
        table(["Graph", "Overlapping NMI"], planted_cover_rows(server))
        table(["With no overlap", "Nodes given a second community"], [
            *(false_overlap(f"Groups of 20 to 100, mixing {mixing}",
                            edge_list(planted_cover(3000, mixing, 0, 1, 0)[0]), allowed)
              for mixing, allowed in ((0.1, 0.005), (0.3, 0.005), (0.5, 0.01), (0.6, 0.03))),
            *(false_overlap(f"Four groups of 500, mixing {mixing}",
                            as_body(equal_groups(2000, 4, 16, mixing, 0)), allowed)
              for mixing, allowed in ((0.2, 0.005), (0.3, 0.055), (0.4, 0.17)))])


def bounded_graphs() -> Iterator[tuple[str, bytes]]:
    for name in "jazz", "email", "netscience", "power", "hep-th", "PGPgiantcompo":
        yield name, public_graph(name)
    for name, graph in labelled_graphs():
        if 100 < len(graph[1]) < 10_000:
            yield name, as_body(graph)
    yield "ring", as_body(clique_ring(150, 5))
    yield "power law", as_body(power_law(2000, 10, 50, 0.3, 0))
    yield "power law, mixed", as_body(power_law(2000, 20, 100, 0.5, 0))
    yield "Girvan–Newman", as_body(girvan_newman(7, 0))
    yield "lattice", edge_list(igraph.Graph.Lattice([40, 40], circular=False).get_edgelist())


def dimensions() -> None:
    rows = []
    with Service() as server:
        for name, body in bounded_graphs():
            own, peak = (server.run(body, preset="paper", max_dimension=most, include="curve")
                         for most in ("auto", 700))
            rows.append((own["result"]["modularity"] / peak["result"]["modularity"], name,
                         own["curve"]["dimension_bound"], own["curve"]["points"][-1]["dimension"],
                         peak["result"]["dimension"]))
    close = sum(row[0] >= 0.99 for row in rows)
    print("Within 1% of the peak:", judged(f"{close} of {len(rows)}", close >= len(rows) - 1), "\n")
    table(["Graph", "Bound", "Swept", "The best D of 700", "Share of that peak"],
          ([*row[1:], f"{row[0]:.4f}"] for row in sorted(rows)))


def large_views() -> None:
    def row(view: str) -> list[str]:
        server.forget_peak()
        before = server.memory("VmRSS")
        seconds = min(timed(lambda: server.get(job["links"][view]))[1] for _ in range(3))
        share = seconds / job["result"]["seconds"]["total"]
        return [f"`{view}`", f"{seconds:.2f} s", judged(f"{share:.2f}", share < 1),
                f"{(server.memory() - before) / MEGABYTE:.0f} MB"]

    with Service() as server:
        job = server.run(public_graph("com-dblp"))
        table(["On com-dblp", "Time", "Share of the job's", "Memory"],
              map(row, ("levels", "cover", "overview", "partition")))
