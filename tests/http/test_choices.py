"""The choices of warnings and errors work when they are followed."""
import csv
import io
from urllib.parse import parse_qsl

import pytest

from checked import KARATE, problem
from service import ROOT, edge_list

SIGNED = "a b 2\nb c 1\nc a -1\n"
TRIANGLE = "a b\nb c\nc a\n"
PATH = edge_list((node, node + 1) for node in range(4100))
# These say what was done to the file, so they remain whichever way is chosen.
REPORTS = {"duplicate-edges", "dropped-negative"}


def notices(answer):
    body = answer.json
    if answer.status >= 400:
        return [body]
    return body["warnings"] + ([body["error"]] if body.get("error") else [])


def codes(answer):
    return {notice["code"] for notice in notices(answer)}


@pytest.mark.parametrize("body, options, code, choices", [
    (KARATE, {"preset": "paper", "communities": 3}, "conflicting-options", [{"refine": True}]),
    (TRIANGLE, {"directed": "true", "objective": "cpm"}, "conflicting-options",
     [{"objective": "modularity"}, {"directed": False}]),
    (SIGNED, {"negative": "keep", "resolution": "auto"}, "conflicting-options",
     [{"resolution": 1}, {"negative": "drop"}]),
    (SIGNED, {"negative": "keep", "include": "levels"}, "conflicting-options",
     [{"negative": "drop"}]),
    (PATH, {"pairs": "all", "preset": "fast"}, "too-large-for-all-pairs", [{"pairs": "linked"}]),
    (PATH, {"solver": "dense", "preset": "fast"}, "too-large-for-dense", [{"solver": "auto"}]),
    (TRIANGLE, {"objective": "bipartite"}, "not-bipartite",
     [{"bipartite": True}, {"objective": "modularity"}]),
    (TRIANGLE + "x y\nv w\n", {"communities": 2}, "components-grouped",
     [{"largest_component": True}]),
    (KARATE, {"preset": "paper", "max_dimension": 4}, "peak-not-found", [{"max_dimension": 16}]),
], ids=lambda value: value if isinstance(value, str) and "\n" not in value else "")
def test_a_jobs_choices(server, body, options, code, choices):
    answer = server.post("/v1/jobs", body, wait=60, **options)
    assert next(each for each in notices(answer) if each["code"] == code)["choices"] == choices
    for choice in choices:
        followed = server.post("/v1/jobs", body, wait=60, **{**options, **choice})
        assert followed.json["status"] == "succeeded" and code not in codes(followed)


def test_only_what_the_route_takes_is_offered(server):
    path = server.post("/v1/graphs", TRIANGLE).headers["Location"]
    job = server.post(path + "/jobs", objective="bipartite", wait=60).json
    assert job["error"]["choices"] == [{"objective": "modularity"}]
    signed = server.run(SIGNED, negative="keep")
    assert problem(server.get(signed["links"]["levels"]), 422)["choices"] == []
    for route, choices in ("/v1/graphs", []), ("/v1/jobs", [{"objective": "bipartite"}]):
        warnings = server.post(route, "% bip\n1 1\n1 2\n2 2\n").json["warnings"]
        assert [each["choices"] for each in warnings if each["code"] == "two-mode"] == [choices]


def test_a_views_choices(server):
    star = edge_list((0, leaf, leaf) for leaf in range(1, 600))
    path = server.run(star, preset="paper", max_dimension=2)["links"]["dendrogram"]
    choices = problem(server.get(path, format="tree"), 422, "tree-too-deep")["choices"]
    assert choices[0] == {"top": 400}
    assert all(server.get(path, **{"format": "tree", **each}).status == 200 for each in choices)


def test_a_name_with_spaces_survives(server):
    body = 'from,to,"Times met, in all"\na,b,3\nb,c,5\nc,a,1\n'
    choices = server.post("/v1/graphs", body).json["warnings"][0]["choices"]
    assert choices == [{"weight": "Times met, in all"}, {"weight": "none"}]
    assert server.post("/v1/graphs", body, **choices[0]).json["total_weight"] == 9


def faults_of_choices(server, body, given):
    """No choice may be refused as an option, or change nothing."""
    for notice in notices(server.post("/v1/graphs", body, **given)):
        for choice in notice["choices"]:
            followed = server.post("/v1/graphs", body, **{**given, **choice})
            if codes(followed) & {"unknown-option", "invalid-option"}:
                yield notice["code"], choice, "refused"
            if notice["code"] not in REPORTS and any(
                    each["detail"] == notice["detail"] for each in notices(followed)):
                yield notice["code"], choice, "changes nothing"


def test_the_choices_of_each_seed_file(server):
    files = sorted((ROOT / "tests" / "fuzz" / "seeds" / "upload").iterdir())
    assert not [(path.name, *fault) for path in files
                for fault in faults_of_choices(server, path.read_bytes(), {})]


@pytest.mark.parametrize("table", ["expected", "expected-more", "expected-roles"])
def test_the_choices_of_each_published_case(server, data, table):
    cases = csv.DictReader(io.StringIO(data(f"cases/{table}.tsv").decode()), delimiter="\t")
    assert not [(case["file"], *fault) for case in cases if " " not in case["file"]
                for fault in faults_of_choices(server, data(f"cases/{case['file']}"),
                                               dict(parse_qsl(case.get("given") or "")))]
