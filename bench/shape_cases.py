"""The cases of the suite `shapes`. The spec says which there must be."""
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product

import yaml

from service import ROOT, Json
from shape_files import EDGES, GML, MEMBERS, POINTS, SHAPES, SIGNED, TABLE, WRITERS, Writer, xlsx

SPEC = yaml.safe_load((ROOT / "api" / "openapi.yaml").read_text())
JOB = "/v1/jobs/{id}"
GRAPH = "/v1/graphs/{id}"


@dataclass(frozen=True)
class Case:
    """A request, in whose query a function stands for its value at the graph's count of nodes."""
    name: str = ""
    query: Json = field(default_factory=dict)
    write: Writer = EDGES
    reading: Json = field(default_factory=dict)  # The options of the upload before a job.
    path: str = ""  # A view's path, as the spec has it.
    size: int = 0  # The smaller graph's edges, where the group's usual number will not do.
    shapes: tuple[str, ...] = tuple(SHAPES)


def tenth(nodes: int) -> int:
    return max(2, nodes // 10)


def half(nodes: int) -> int:
    return nodes // 2


TWO_SIDED = tuple(shape for shape in SHAPES if shape != "clique")
AS_POINTS = Case(query={"input_format": "points"}, write=POINTS, size=2000)

# The values to try beside those that the spec lists. An empty list means that none affects the
# cost, or that every case sets the parameter.
VALUES: dict[str, list[object]] = {
    "weight": ["none"], "source": ["target"], "target": ["source"], "node_id": ["label", "auto"],
    "separator": ["comma"], "neighbors": [100], "members": ["authors"], "sheet": ["Edges"],
    "max_dimension": [16], "resolution": [0.01, 100], "seed": [], "timeout": [], "wait": [],
    "communities": [2, tenth], "min_size": [3], "max_size": [10, half], "start": ["{job}"],
    "k": [half], "other_k": [half], "top": [half], "dimensions": [8],
    "column": ["label"],
}

# What an option, or one value of it, needs in order to apply. For the slow methods, that includes
# a smaller graph.
SETTINGS: dict[str, Case] = {
    "source": Case(query={"target": "source"}, write=TABLE),
    "target": Case(query={"source": "target"}, write=TABLE),
    "header": Case(write=TABLE),
    "header=false": Case(),
    "separator": Case(write=TABLE),
    "node_id": Case(write=GML),
    "negative": Case(write=SIGNED),
    "members": Case(write=MEMBERS),
    "sheet": Case(write=xlsx),
    "neighbors": AS_POINTS,
    "distance": AS_POINTS,
    "rescale": AS_POINTS,
    "objective=bipartite": Case(shapes=TWO_SIDED),
    "fixed": Case(query={"start": "{job}"}),
    "communities": Case(size=1000),
    "max_size": Case(size=1000),
    "preset=best": Case(size=20),
    "preset=paper": Case(size=250),
    "solver=arpack": Case(size=500),
    "significance=true": Case(size=500),
    "pairs=all": Case(size=100),
    "solver=dense": Case(size=100),
}


def resolved(item: Json) -> Json:
    if "$ref" not in item:
        return item
    target = SPEC
    for key in item["$ref"].split("/")[1:]:
        target = target[key]
    return {**resolved(target), **{key: item[key] for key in item if key != "$ref"}}


def parameters(path: str, method: str) -> dict[str, Json]:
    listed = map(resolved, SPEC["paths"][path][method].get("parameters", []))
    return {item["name"]: resolved(item["schema"]) for item in listed if item["in"] == "query"}


def listed_values(schema: Json) -> list[object]:
    if "oneOf" in schema:
        return [value for choice in schema["oneOf"] for value in listed_values(choice)]
    if "items" in schema:
        return listed_values(schema["items"])
    if "const" in schema:
        return [schema["const"]]
    if "boolean" in schema.get("type", ""):
        return [True, False]
    return [value for value in schema.get("enum", []) if value is not None]


def values(name: str, schema: Json) -> list[object]:
    """Leaves out the default, which the case with no options covers."""
    listed = listed_values(schema)
    if name not in VALUES and (not listed or "oneOf" in schema and name != "significance"):
        raise LookupError(f"The spec has the parameter {name}: give it VALUES in {__file__}.")
    return [str(value).lower() if isinstance(value, bool) else value
            for value in listed + VALUES.get(name, []) if value != schema.get("default")]


def label(query: Json) -> str:
    return "&".join(f"{name}={getattr(value, '__name__', value)}" for name, value in query.items())


def option_cases(options: dict[str, Json]) -> Iterator[Case]:
    for name, schema in options.items():
        for value in values(name, schema):
            title = label({name: value})
            setting = SETTINGS.get(title, SETTINGS.get(name, Case()))
            yield replace(setting, name=title, query={**setting.query, name: value})


def readers() -> Iterator[Case]:
    for kind in map(str, listed_values(parameters("/v1/graphs", "post")["input_format"])):
        if kind not in WRITERS:
            raise LookupError(f"The spec has the format {kind}: add it to WRITERS.")
        for variant, write in WRITERS[kind].items():
            yield Case(f"{kind} {variant}".strip(), {"input_format": kind}, write,
                       size=AS_POINTS.size if kind == "points" else 0)


def reading_options() -> Iterator[Case]:
    options = parameters("/v1/graphs", "post")
    del options["input_format"]
    return option_cases(options)


def job_options() -> Iterator[Case]:
    options = parameters(GRAPH + "/jobs", "post")
    del options["include"]  # It is among the views.
    yield Case("defaults")
    yield Case("directed=true", reading={"directed": "true"})
    yield Case("negative=keep", write=SIGNED, reading={"negative": "keep"})
    yield from option_cases(options)


def views() -> Iterator[Case]:
    """Each view in each of its formats, plain and with each of its other parameters."""
    for path, methods in SPEC["paths"].items():
        if not (path.startswith(JOB) or path == GRAPH) or path == JOB + "/cancel":
            continue
        options = parameters(path, "get" if "get" in methods else "post")
        formats = listed_values(options.pop("format", {}))
        queries: list[Json] = [{}]
        queries += [{name: value} for name, schema in options.items()
                    for value in values(name, schema)]
        if path.endswith("/compare"):
            queries = [{**query, "node_id": "node"} for query in queries if "node_id" not in query]
        for kind, query in product(formats or [None], queries):
            query = {**query, "format": kind} if kind else query
            name = path.removeprefix("/v1/").removeprefix("jobs/{id}/")
            yield Case(f"{name}?{label(query)}".rstrip("?"), query, path=path)
