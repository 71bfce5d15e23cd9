"""Draws the paper's Figures 2, 3 and 6, as eigencut reproduces them, into docs/images."""
from typing import Any

import igraph
import numpy as np
from matplotlib.figure import Figure

from planted import girvan_newman, placed_right
from report import as_body, public_graph
from service import ROOT, Service, labels
from speed import PAPER

K_OUTS = range(1, 9)
GRAPHS = 200
METHODS: dict[str, dict[str, Any]] = {
    **{f"{metric}, {linkage}": {**PAPER, "max_dimension": 12, "metric": metric, "linkage": linkage}
       for metric in ("angular", "euclidean") for linkage in ("complete", "single")},
    "defaults (refined)": {},
}


def scores(server: Service, k_out: int) -> np.ndarray:
    """For each method, its modularity over the planted groups', and the share placed right."""
    rows = []
    for seed in range(GRAPHS):
        edges, truth = planted = girvan_newman(k_out, seed)
        known = igraph.Graph(len(truth), edges).modularity(truth)
        jobs = [server.run(as_body(planted), include="partition", **options)
                for options in METHODS.values()]
        rows.append([(job["result"]["modularity"] / known, placed_right(truth, labels(job)).mean())
                     for job in jobs])
    return np.mean(rows, axis=0)


def two_panels() -> tuple[Figure, Any]:
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    return figure, figure.subplots(1, 2)


def draw_planted(server: Service) -> Figure:
    means = np.array([scores(server, k_out) for k_out in K_OUTS])
    figure, panels = two_panels()
    titles = "Figure 2: modularity over that of the planted groups", "Figure 3: share placed right"
    for index, (axes, title) in enumerate(zip(panels, titles)):
        for method, (name, marker) in enumerate(zip(METHODS, "os^vD")):
            axes.plot(K_OUTS, means[:, method, index], marker=marker, markersize=4, label=name)
        axes.set(title=title, xlabel="edges to other groups, of 16")
    panels[0].legend(frameon=False)
    return figure


def draw_curves(server: Service) -> Figure:
    figure, panels = two_panels()
    for axes, name in zip(panels, ("cond-mat", "hep-th")):
        job = server.run(public_graph(name), max_dimension=1000, include="curve", **PAPER)
        points, result = job["curve"]["points"], job["result"]
        axes.plot([point["dimension"] for point in points],
                  [point["modularity"] for point in points], linewidth=0.7)
        axes.plot(result["dimension"], result["modularity"], "o",
                  label=f"Q = {result['modularity']:.6f}, D = {result['dimension']}, "
                        f"{result['community_count']} communities")
        axes.set(title=f"Figure 6: {name}", xlabel="D", ylabel="modularity", ylim=(0.6, 0.75))
        axes.legend(frameon=False, loc="lower right")
    return figure


def draw() -> None:
    with Service() as server:
        for name, figure in ("planted", draw_planted(server)), ("curves", draw_curves(server)):
            figure.savefig(ROOT / "docs" / "images" / f"{name}.png", dpi=100,
                           metadata={"Software": None})
            print(f"Wrote docs/images/{name}.png.\n")
