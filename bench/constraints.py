"""A given count, limits on size, a start and comparison, beside their peers."""
import random
from statistics import mean

import igraph
import leidenalg
from sklearn.metrics import adjusted_mutual_info_score

from peers import fastgreedy, weights
from report import (as_body, as_igraph, judged, labelled_graphs, public_graph, table, timed)
from service import Service, labels


def count() -> None:
    scores = []

    def row(server: Service, name: str, body: bytes, truth: list[int]) -> list[str]:
        graph, wanted = as_igraph(body), len(set(truth))
        job = server.run(body, communities=wanted, include="partition")
        ours = job["result"]["modularity"]
        peer = graph.modularity(fastgreedy(graph, wanted), weights(graph))
        scores.append(adjusted_mutual_info_score(truth, labels(job)))
        return [name, str(wanted), f"{scores[-1]:.3f}", judged(f"{ours:.4f}", ours > peer - 1e-9),
                f"{peer:.4f}"]

    with Service() as server:
        table(["Graph", "K", "AMI", "Q", "fastgreedy's Q"],
              (row(server, name, as_body(graph), graph[1]) for name, graph in labelled_graphs()))
    print(f"Mean AMI: {judged(f'{mean(scores):.3f}', mean(scores) >= 0.64)}.\n")


def sizes() -> None:
    def cell(server: Service, body: bytes, size: int) -> str:
        job = server.run(body, max_size=size, include="overview")
        peer = leidenalg.find_partition(as_igraph(body), leidenalg.ModularityVertexPartition,
                                        max_comm_size=size, seed=1).modularity
        ours = job["result"]["modularity"]
        return judged(f"{ours:.4f}, {ours - peer:+.4f}",
                      ours >= peer and job["overview"]["nodes"][0]["size"] <= size)

    with Service() as server:
        table(["Q, and its lead over leidenalg", "`max_size=10`", "50", "200"],
              ([name, *(cell(server, public_graph(name), size) for size in (10, 50, 200))]
               for name in ("email", "power", "PGPgiantcompo")))


def cost() -> None:
    def row(server: Service, name: str, body: bytes, options: dict[str, int]) -> list[str]:
        plain = server.run_cold(body)["result"]
        constrained = server.run_cold(body, **options)["result"]
        ratio = constrained["seconds"]["total"] / plain["seconds"]["total"]
        query = "&".join(f"{option}={value}" for option, value in options.items())
        return [name, f"`{query}`", f"{constrained['modularity']:.4f}",
                f"{constrained['seconds']['total']:.2f} s", judged(f"{ratio:.1f}", ratio <= 12)]

    star = "".join(f"0 {leaf}\n" for leaf in range(1, 40_000)).encode()
    dblp = public_graph("com-dblp")
    cases = [("com-dblp", dblp, options) for options in (
        {"communities": 20}, {"communities": 5000}, {"max_size": 100}, {"min_size": 2000},
        {"min_size": 500, "max_size": 2000}, {"communities": 100, "max_size": 3500})]
    with Service() as server:
        table(["Graph", "Options", "Q", "Time", "Times the plain job's"],
              (row(server, *case) for case in [*cases, ("A star", star, {"min_size": 5})]))


def changed(graph: igraph.Graph) -> bytes:
    """A hundredth of the edges and of the nodes go, and as many come."""
    chance = random.Random(1)
    nodes = graph.vcount()
    lost = set(chance.sample(range(nodes), nodes // 100))
    edges = [edge for edge in graph.get_edgelist()
             if chance.random() > 0.01 and lost.isdisjoint(edge)]
    ends = [end for edge in edges for end in edge]
    edges += [(chance.choice(ends), chance.choice(ends)) for _ in range(graph.ecount() // 100)]
    edges += [(nodes + new, end) for new in range(len(lost)) for end in chance.choice(edges)]
    return "".join(f"{a} {b}\n" for a, b in edges).encode()


def start() -> None:
    def row(server: Service, name: str) -> list[str]:
        body = public_graph(name)
        earlier, later = server.run(body, include="partition"), changed(as_igraph(body))
        fresh = server.run(later)["result"]
        job = server.run(later, start=earlier["id"], include="partition")
        before, after = (each["partition"]["membership"] for each in (earlier, job))
        kept = mean(before[node] == number for node, number in after.items() if node in before)
        lead = job["result"]["modularity"] - fresh["modularity"]
        gain = fresh["seconds"]["refine"] / job["result"]["seconds"]["refine"]
        _, seconds = timed(lambda: server.post(job["links"]["self"] + "/compare",
                                               {"job": earlier["id"]}).json["ami"])
        return [name, judged(f"{kept:.1%}", kept >= 0.97), judged(f"{lead:+.4f}", lead >= -0.002),
                judged(f"{gain:.1f}", gain > 1), judged(f"{seconds:.2f} s", seconds < 2)]

    with Service() as server:
        table(["Graph", "Keep their number", "Q against a fresh run", "Refines so much faster",
               "`compare`"], (row(server, name) for name in
                              ("email", "PGPgiantcompo", "cond-mat", "astro-ph", "com-dblp")))
