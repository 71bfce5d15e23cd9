"""Compares this build with another, byte for byte. For a change that should alter no answer.

    EIGENCUT_DATA=FOLDER python3 bench/sameness.py OTHER_BINARY [jobs | uploads]

`jobs` runs every preset, model, constraint and option of the method, and asks each job for every
view in the spec, with every combination of its parameters. `uploads` sends every upload that the
HTTP tests make, and compares the graph's id, `read_as`, the options, the warnings and the error.
The first run collects those in build/uploads by running the tests; delete it to collect them anew.

Prints each difference, and exits with 1 if there is any.
"""
import gzip
import itertools
import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

import yaml

from model_graphs import OPTIONS as MODEL_OPTIONS, as_text, planted_model
from postgres import Postgres
from report import graph_folder, public_graph
from service import BINARY, ROOT, Answer, Json, Service

Answers = dict[str, bytes]  # by a description of the request
UPLOADS = ROOT / "build" / "uploads"
SPEC = yaml.safe_load((ROOT / "api" / "openapi.yaml").read_text())
PRESETS = ["", "preset=fast", "preset=paper"]
METHOD_OPTIONS = [
    "preset=best", "laplacian=normalized", "laplacian=combinatorial", "metric=euclidean",
    "linkage=single", "linkage=average", "linkage=centroid", "pairs=all", "max_dimension=20",
    "refine=false", "resolution=2", "resolution=auto", "largest_component=true", "solver=arpack",
    "solver=block", "solver=dense", "seed=7", "significance=true", "objective=cpm",
    "objective=cpm&resolution=auto",
]
CONSTRAINTS = [
    "communities=3", "min_size=8", "max_size=9", "communities=5&min_size=3&max_size=4000",
    "start=EARLIER", "start=EARLIER&resolution=2", "start=EARLIER&fixed=true",
    "start=EARLIER&max_size=12", "fixed=SOME", "fixed=SOME&communities=4",
]
# The values to try for those parameters of a view that the spec does not list values for.
SAMPLE_VALUES: dict[str, list[Any]] = {"k": [4, 60], "top": [30], "other_k": [60],
                                       "dimensions": [5, 12]}
# These differ from one run to the next.
VOLATILE_FIELDS = {"id", "links", "created_at", "started_at", "finished_at", "seconds", "start",
                   "queue_position"}


def resolve(node: Json) -> Json:
    if "$ref" not in node:
        return node
    _, *path = node["$ref"].split("/")
    found = SPEC
    for name in path:
        found = found[name]
    return found


def view_requests() -> Iterator[tuple[str, str]]:
    """The method and the end of the path of each view, with each combination of parameters."""
    for pattern, item in SPEC["paths"].items():
        view = pattern.removeprefix("/v1/jobs/{id}/").replace("{number}", "1")
        for method in {"get", "post"} & item.keys():
            parameters = list(map(resolve, item[method].get("parameters", [])))
            if view.startswith("/") or not parameters:
                continue
            choices = [[(each["name"], value) for value in
                        each["schema"].get("enum") or [None, *SAMPLE_VALUES.get(each["name"], [])]]
                       for each in parameters]
            for query in itertools.product(*choices):
                given = [(name, value) for name, value in query if value is not None]
                yield method.upper(), f"{view}?{urlencode(given)}"


def job_cases() -> Iterator[tuple[str, bytes, list[str]]]:
    """A graph's name, its body, and the queries to run on it."""
    def model_graph(path: str) -> bytes:
        return gzip.decompress((graph_folder().parent / f"{path}.json.gz").read_bytes())

    for name in "lesmis-weighted", "football", "netscience":
        yield name, public_graph(name), PRESETS + METHOD_OPTIONS + CONSTRAINTS
    yield "tiny", b"a b\nb c\nc a\nc d\nd e\ne f\nf d\ng h\ni i\n", PRESETS + CONSTRAINTS
    yield "no edges", b'{"nodes": [1, 2, 3], "edges": []}', PRESETS
    yield "cond-mat", public_graph("cond-mat"), ["", "preset=fast", "max_size=50", "start=EARLIER"]
    for path, model in [("directed/celegans", "directed"), ("signed/monks", "signed"),
                        ("two-mode/web-memmott1999", "two-mode")]:
        queries = PRESETS + CONSTRAINTS + ["resolution=auto", "largest_component=true"]
        yield path, model_graph(path), [f"{urlencode(MODEL_OPTIONS[model])}&{query}"
                                        for query in queries]
    for model, options in MODEL_OPTIONS.items():
        body = as_text(planted_model(model, 3000, 4, 16, 0.5, seed=1))
        yield f"planted {model}", body, [f"{urlencode(options)}&{query}"
                                         for query in ("", "preset=fast", "communities=3")]


def without_volatile_fields(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {name: without_volatile_fields(member) for name, member in value.items()
            if name not in VOLATILE_FIELDS or len(str(member)) == 64}  # a graph's id stays


def lasting_part(answer: Answer) -> bytes:
    return json.dumps([answer.status, without_volatile_fields(answer.json)]).encode()


def submit(server: Service, body: bytes, query: str, earlier: Json) -> Answer:
    """EARLIER stands for the graph's first job, and SOME for three of its nodes with labels."""
    options = dict(parse_qsl(query.replace("EARLIER", earlier.get("id", ""))))
    if options.get("fixed") != "SOME":
        return server.post("/v1/jobs", body, wait=300, **options)
    nodes = list(server.get(earlier["links"]["partition"]).json["membership"])
    labels = {nodes[0]: "red", nodes[1]: "blue", nodes[-1]: "red"}
    job_options = {name: value for name, value in options.items()
                   if name in ("objective", "communities")}
    return server.post(earlier["links"]["graph"] + "/jobs",
                       {"options": {**job_options, "start": labels, "fixed": True}}, wait=300)


def answers_to_jobs(binary: Path) -> Answers:
    answers: Answers = {}
    with Service("--threads", "1", binary=binary) as server:
        for name, body, queries in job_cases():
            earlier: Json = {}
            for query in queries:
                job = submit(server, body, query, earlier)
                answers[f"{name} {query}"] = lasting_part(job)
                if job.json["status"] != "succeeded":
                    continue
                earlier = earlier or job.json
                for method, view in view_requests():
                    other = {"job": earlier["id"]} if method == "POST" else None
                    answer = server.request(method, f"{job.json['links']['self']}/{view}", other)
                    kind = f"{answer.status} {answer.headers['Content-Type']} "
                    answers[f"{name} {query} {view}"] = kind.encode() + answer.body
    return answers


def answers_to_uploads(binary: Path) -> Answers:
    answers: Answers = {}
    # A server with no workers leaves its jobs as they were submitted.
    with Postgres() as postgres, Service("--db", postgres.new_database(), "--workers", "0",
                                         "--max-queue", "1000000", binary=binary) as server:
        for path in sorted(UPLOADS.iterdir()):
            target, _, body = path.read_bytes().partition(b"\n")
            answer = server.request("POST", target.decode(), body)
            answers[f"{path.name} {target.decode()}"] = lasting_part(answer)
    return answers


def count_differences(ask: Callable[[Path], Answers], other: Path) -> int:
    with ThreadPoolExecutor() as threads:
        ours, theirs = threads.map(ask, [BINARY, other])
    differing = [request for request in {**ours, **theirs}
                 if ours.get(request) != theirs.get(request)]
    for request in differing:
        new, old = ours.get(request, b""), theirs.get(request, b"")
        first = next((at for at, pair in enumerate(zip(new, old)) if pair[0] != pair[1]), 0)
        shown = slice(max(first - 60, 0), first + 140)
        print(f"{request}\n  here:  {new[shown]!r}\n  there: {old[shown]!r}")
    print(f"{len(differing)} of {len(ours)} answers differ")
    return len(differing)


def main(other: str, *parts: str) -> int:
    differences = 0
    if not parts or "jobs" in parts:
        differences += count_differences(answers_to_jobs, Path(other))
    if not parts or "uploads" in parts:
        if not UPLOADS.exists():
            subprocess.run([sys.executable, "-B", "-m", "pytest", "--quiet", "tests/http", "-m",
                            "not extra and not own_store", "--save-uploads", UPLOADS], cwd=ROOT)
        differences += count_differences(answers_to_uploads, Path(other))
    return min(differences, 1)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
