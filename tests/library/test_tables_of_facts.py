"""The spec, the page's form and the docs agree with the tables of options, views and formats."""
import re

import pytest

from checked import KARATE, SPEC, help_sections, problem, resolve, view_formats
from service import ROOT

FORM = (ROOT / "src" / "server" / "web" / "index.html").read_text()
DOCS = (ROOT / "docs" / "api.md").read_text() + (ROOT / "docs" / "inputs.md").read_text()


def options_in(section):
    """Each option's values and default."""
    rows = re.findall(r"^  --(\S+) \[?([^]\n]+)]?\n.*?(?:\(default: (.*)\))?$", section, re.M)
    return {name.replace("-", "_"): (values.split("|"), default) for name, values, default in rows}


@pytest.fixture(scope="module")
def job_options():
    return options_in(help_sections()["How to find the communities"])


@pytest.fixture(scope="module")
def reading_options():
    return options_in(help_sections()["How to read the file"])


def query_of(operation):
    return {each["name"]: each["schema"] for each in map(resolve, operation.get("parameters", []))
            if each["in"] == "query"}


def as_word(value):
    return str(value).lower()


def test_the_spec_has_each_option(job_options, reading_options):
    options = {**job_options, **reading_options}
    schemas = SPEC["components"]["schemas"]["Options"]["properties"]
    assert schemas.keys() == options.keys()
    for path, names in [("/v1/jobs", options), ("/v1/graphs", reading_options),
                        ("/v1/graphs/{id}/jobs", job_options)]:
        assert query_of(SPEC["paths"][path]["post"]).keys() - {"wait", "include"} == names.keys()
    parameters = query_of(SPEC["paths"]["/v1/jobs"]["post"])
    for name, (values, default) in options.items():
        if "enum" in schemas[name]:
            assert set(map(as_word, schemas[name]["enum"])) - {"none"} == set(values), name
        assert as_word(parameters[name].get("default", default)) == default, name


def test_the_form_has_each_option(job_options, reading_options):
    options = {**job_options, **reading_options}
    controls = set(re.findall(r'<(?:input|select)[^>]* name="(\w+)"', FORM))
    assert controls == options.keys() - {"fixed"}  # which is set where labels are compared
    for name, choices in re.findall(r'<select name="(\w+)">(.*?)</select>', FORM):
        values, default = options[name]
        offered = {value if has_value else text for has_value, value, text
                   in re.findall(r'<option( value="(\w*)")?>([^<]*)', choices)}
        assert offered - {""} | {default} == set(values) or name == "separator", name


def test_the_docs_name_each_option_value_and_view(job_options, reading_options):
    for name, (values, _) in {**job_options, **reading_options}.items():
        for word in name, *filter(str.islower, values):
            assert re.search(f"[`=]{word}[`=]", DOCS), (name, word)
    for name in view_formats():
        assert f"`{name}`" in DOCS or f"/{name}`" in DOCS, name


def test_the_spec_has_each_view(server):
    job = server.run(KARATE)
    operations = {path.removeprefix("/v1/jobs/{id}/"): (method, item[method])
                  for path, item in SPEC["paths"].items() if path.startswith("/v1/jobs/{id}/")
                  for method in item.keys() & {"get", "post"}}
    assert operations.keys() - {"cancel"} == view_formats().keys()
    for name, formats in view_formats().items():
        method, operation = operations[name]
        path = f"{job['links']['self']}/{name.replace('{number}', '0')}"
        refusal = problem(server.request(method.upper(), path, nonsense=1), 422)["detail"]
        query = query_of(operation)
        assert set(refusal.split("Allowed here: ")[1].rstrip(".").split(", ")) == query.keys(), name
        assert query.get("format", {"enum": ["json"]})["enum"] == formats, name
    linked = [name for name in job["links"] if name not in ("self", "graph")]
    assert SPEC["components"]["parameters"]["include"]["schema"]["items"]["enum"] == linked
