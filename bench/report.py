"""What the suites share: the public graphs, timing and tables."""
import gzip
import json
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

import igraph

from planted import Edges, Planted
from service import Service

Value = TypeVar("Value")
MEGABYTE = 10 ** 6


def graph_folder() -> Path:
    return Path(os.environ["EIGENCUT_DATA"]) / "graphs"


def public_graph(name: str) -> bytes:
    return gzip.decompress((graph_folder() / f"{name}.json.gz").read_bytes())


def labelled_graphs() -> Iterator[tuple[str, Planted]]:
    for path in sorted((graph_folder().parent / "labelled").glob("*.json.gz")):
        data = json.loads(gzip.decompress(path.read_bytes()))
        edges: Edges = [(edge["source"], edge["target"])
                        for edge in data.get("edges") or data["links"]]
        numbers: dict[object, int] = {}
        yield path.name.removesuffix(".json.gz"), (edges, [
            numbers.setdefault(node["group"], len(numbers))
            for node in sorted(data["nodes"], key=lambda node: node["id"])])


def as_body(planted: Planted) -> bytes:
    edges, truth = planted
    return json.dumps({"nodes": [{"id": node} for node in range(len(truth))],
                       "edges": [dict(zip(("source", "target", "weight"), edge))
                                 for edge in edges]}).encode()


def as_igraph(body: bytes) -> igraph.Graph:
    data = json.loads(body)
    edges = data.get("edges") or data["links"]
    graph = igraph.Graph(len(data["nodes"]), [(edge["source"], edge["target"]) for edge in edges])
    if "weight" in edges[0]:
        graph.es["weight"] = [edge["weight"] for edge in edges]
    return graph


def timed(action: Callable[[], Value]) -> tuple[Value, float]:
    start = time.perf_counter()
    value = action()
    return value, time.perf_counter() - start


def median_time(action: Callable[[], object], repeats: int = 3) -> float:
    return median(timed(action)[1] for _ in range(repeats))


def cold_seconds(server: Service, body: bytes, phase: str, repeats: int, **options: Any) -> float:
    return median(server.run_cold(body, **options)["result"]["seconds"][phase]
                  for _ in range(repeats))


def judged(text: str, met: object) -> str:
    return text if met else f"**{text} (missed)**"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def processor_ticks() -> tuple[int, int]:
    """The time that the machine wanted, and how much of it the hypervisor gave to others."""
    user, nice, system, _, _, irq, soft, stolen = map(
        int, Path("/proc/stat").read_text().split()[1:9])
    return user + nice + system + irq + soft + stolen, stolen
