"""Measures eigencut beside its peers, in one run, and prints Markdown tables."""
import argparse
import os
import time
from collections.abc import Callable

import constraints
import drawing
import figures
import formats
import large
import load
import meaning
import middling
import models
import points
import quality
import replicas
import shapes
import speed
import structure
import users
from report import processor_ticks

SUITES: dict[str, Callable[[], None]] = {
    "paper": speed.paper,
    "solvers": speed.solvers,
    "small": quality.small,
    "middling": middling.presets,
    "growth": middling.growth,
    "cpm": quality.potts,
    "models": models.known_values,
    "faint-models": models.faint_groups,
    "large-models": models.million,
    "best": quality.best,
    "planted": quality.planted_groups,
    "hierarchy": structure.hierarchy,
    "chance": structure.chance,
    "levels": meaning.levels,
    "evidence": meaning.evidence,
    "covers": meaning.covers,
    "dimensions": meaning.dimensions,
    "views": meaning.large_views,
    "count": constraints.count,
    "sizes": constraints.sizes,
    "constrained": constraints.cost,
    "start": constraints.start,
    "page": drawing.large_result,
    "arpack": large.arpack,
    "million": large.million,
    "ten-million": large.ten_million,
    "threads": large.threads,
    "estimates": large.estimates,
    "responsiveness": large.responsiveness,
    "upload": load.upload,
    "formats": formats.uploads,
    "points": points.known_classes,
    "shapes": shapes.growth_and_memory,
    "polls": load.polls,
    "connections": load.connections,
    "fairness": load.fairness,
    "cancel": load.cancel,
    "endurance": load.endurance,
    "tokens": users.polls,
    "user-lists": users.lists,
    "replicas": replicas.throughput,
    "pages": replicas.pages,
    "failures": replicas.failures,
    "figures": figures.draw,
}
ON_REQUEST = {"hundred-million": large.hundred_million}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE",
                        help=f"any of {', '.join(SUITES)}; all unless told. "
                             f"Only on request: {', '.join(ON_REQUEST)}")
    names = parser.parse_args().suites or list(SUITES)
    if unknown := set(names) - set(SUITES) - set(ON_REQUEST):
        parser.error(f"there is no suite named {', '.join(unknown)}")
    if not os.environ.get("EIGENCUT_DATA"):
        parser.error("set EIGENCUT_DATA to the folder of public graphs; see docs/benchmark.md")
    for name in names:
        print(f"## {name}\n", flush=True)
        start, (busy, stolen) = time.monotonic(), processor_ticks()
        (SUITES | ON_REQUEST)[name]()
        busy_after, stolen_after = processor_ticks()
        share = (stolen_after - stolen) / (busy_after - busy)
        print(f"{time.monotonic() - start:.0f} s; the host withheld {share:.0%} of the processor "
              "time asked for.\n", flush=True)


if __name__ == "__main__":
    main()
