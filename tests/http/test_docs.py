"""The examples in the docs, run as they stand."""
import json
import subprocess
import sys

from checked import code_blocks, recipe
from service import ROOT


def run(server, command, code):
    local = code.replace("localhost:8080", f"localhost:{server.port}")
    return subprocess.check_output([*command, local], cwd=ROOT, text=True, timeout=120)


def test_the_readme_line(server):
    line = next(code for code in code_blocks("README.md", "sh") if code.startswith("curl"))
    job = json.loads(run(server, ["sh", "-ec"], line))
    assert job["partition"]["community_count"] == 4 and job["dendrogram"] and job["curve"]


def test_curl_with_jq(server):
    output = run(server, ["sh", "-ec"], recipe("sh"))
    assert '"community_count": 6' in output and "node,community" in output


def test_the_other_shell_recipes(server):
    sizes, following, scoring, overview, models, numbers, meaning = (
        run(server, ["sh", "-ec"], code).splitlines()
        for code in code_blocks("docs/recipes.md", "sh")[1:-1])
    three, small, large = map(json.loads, sizes)
    assert len(three) == 3 and max(small) <= 10 and min(large) >= 12
    assert json.loads(following[0]) == {"ami": 1, "only_here": 1}
    assert sorted(json.loads(scoring[0])["best"]) == ["blue", "red"]
    assert overview[3:] == ['"succeeded"', "77"]
    directed, sides, signed = map(json.loads, models)
    assert directed == [list("abc"), list("def")] and signed == [list("ab"), list("xy")]
    assert sorted(node for node in sides if sides[node]) == ["p1", "p2", "p3"]
    assert numbers == ['[["a","b"],["c","d"]]'] * 3
    assert sum(community["size"] for community in json.loads(meaning[0])) == 77
    assert json.loads(meaning[1]) and all(len(own) > 1 for own in json.loads(meaning[1]).values())


def test_python_with_networkx(server):
    assert run(server, [sys.executable, "-c"], recipe("python")).split() == ["6", "0.5667"]
