"""The page in a real browser."""
import http.server
import json
import subprocess
import threading
from contextlib import contextmanager

import networkx as nx
import pytest
from selenium.webdriver import ActionChains, Keys

from checked import KARATE, as_json, code_blocks, recipe, slow_graph
from keys import sign
from large_graphs import as_text, planted
from page import Page
from service import ROOT, until

MARKUP = "<img src=x onerror=document.title='run'>"


@pytest.fixture(scope="module")
def browser():
    with Page() as chromium:
        yield chromium


@pytest.fixture
def page(browser, server):
    browser.emulate(1440, 1100)
    browser.get(server.url)
    yield browser
    # A script error, or anything that the Content-Security-Policy blocked.
    assert [entry for entry in browser.get_log("browser")
            if entry["level"] == "SEVERE" and entry["source"] != "network"] == []


@contextmanager
def second_server(answer):
    """Serves `answer(request)`, which returns a status, headers and a body."""
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            status, headers, body = answer(self)
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *arguments):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        try:
            yield f"http://localhost:{other.server_port}"
        finally:
            other.shutdown()


def upload(page, tmp_path, body, name="graph.json"):
    (tmp_path / name).write_bytes(body if isinstance(body, bytes) else json.dumps(body).encode())
    page.upload(tmp_path / name)


def test_noise_is_flagged_beside_the_modularity(page, tmp_path):
    upload(page, tmp_path, as_json(nx.gnm_random_graph(100, 500, 1)))
    page.await_drawing()
    assert "may be noise" in page.all("#summary dd")[2].text
    assert "Random graphs" in page.one("#warnings").text


def test_upload_reload_and_recent_jobs(page):
    page.upload(ROOT / "examples" / "karate.json")
    assert page.community_count() == len(page.all("#table tbody tr")) == 4
    assert "refined: 0.4198" in page.one("#curve").text
    assert "--data-binary @karate.json" in page.one("#curl").text
    page.one("[value=paper]").click()
    page.one("#again").click()
    until(lambda: "paper" in page.one("#summary").text)
    page.refresh()
    assert page.community_count() == 5
    assert page.one("[value=paper]").is_selected() and "preset=paper" in page.one("#curl").text
    page.shown("#recent li:nth-child(2) a").click()
    until(lambda: "balanced" in page.one("#summary").text)
    assert page.community_count() == 4


def test_moving_the_cut(page, server):
    page.one("[data-example='karate.json']").click()
    before = page.pixels("#graph")
    ActionChains(page).drag_and_drop_by_offset(page.one(".marker circle"), -90, 0).perform()
    count = page.community_count()
    assert count > 4 and page.pixels("#graph") != before
    partition = server.get(f"/v1/jobs/{page.current_url.split('=')[1]}/partition", k=count).json
    assert [row.text.split()[1:4] for row in page.all("#table tbody tr")] == [
        [str(each["size"]), str(each["internal_weight"]), f"{each['conductance'] + 1e-9:.3f}"]
        for each in partition["communities"]]
    page.one("#reset-cut").click()
    page.one("#cut").send_keys(Keys.ARROW_RIGHT)
    assert page.community_count() == 3


def test_a_selection_shows_in_every_view(page):
    page.one("[data-example='les-miserables.json']").click()
    before = [page.pixels(section) for section in ("#graph", "#embedding")]
    page.one("[data-community='2'] button").send_keys(Keys.ENTER)
    assert page.pixels("#graph") != before[0] and page.pixels("#embedding") != before[1]
    assert len(page.all(".branch[opacity='1']")) == 1
    page.one("#query").send_keys("napol", Keys.ENTER)
    number = page.one("tr.selected").get_attribute("data-community")
    assert f"Napoleon: Community {number}" in page.one("#graph .caption").text
    page.one("#graph canvas").send_keys(Keys.ESCAPE)
    assert page.all("tr.selected") == []


def test_a_large_graph_is_drawn_by_community(page, tmp_path):
    upload(page, tmp_path, as_json(nx.star_graph(3500)))
    assert page.community_count() == 1 and "Each circle" in page.one("#graph .caption").text
    page.one("#graph canvas").click()
    assert "3,000 best connected of 3,501" in page.one("#graph .caption").text
    page.one("#open").click()
    assert "Each circle" in page.one("#graph .caption").text


@pytest.mark.parametrize("graph, count", [({"nodes": [1, 2], "edges": []}, 2), ([[1, 2]], 1)])
def test_graphs_with_nothing_to_draw(page, tmp_path, graph, count):
    upload(page, tmp_path, graph)
    assert page.community_count() == count and "NaN" not in page.page_source


def test_cancelling(page, server, tmp_path):
    page.one("[value=best]").click()
    upload(page, tmp_path, slow_graph())
    until(lambda: page.one("#phase").text == "Refining")
    page.one("#cancel").click()
    assert "cancelled" in page.shown("#error").text
    assert server.get(f"/v1/jobs/{page.current_url.split('=')[1]}").json["status"] == "cancelled"


def test_errors_and_ids_are_shown_as_text(page, server, tmp_path):
    bad = {"nodes": ["a"], "links": [["a", MARKUP]]}
    upload(page, tmp_path, bad)
    assert server.post("/v1/jobs", bad).json["detail"] in page.shown("#error").text
    assert "/links/0/1" in page.one("#error").text
    upload(page, tmp_path, {"nodes": [MARKUP, MARKUP, "__proto__"],
                            "links": [[MARKUP, "__proto__"]]})
    assert page.community_count() == 1
    assert MARKUP in page.one("#warnings").text
    assert MARKUP in page.one("#table").get_attribute("textContent")
    assert page.title == "eigencut" and page.all("img[src=x]") == []
    assert "default-src 'none'" in server.get("/").headers["Content-Security-Policy"]


def test_token_and_downloads(page, start, tmp_path):
    page.get(start(EIGENCUT_TOKEN="secret").url)
    page.shown("#token-value").send_keys("wrong", Keys.ENTER)
    until(lambda: "wrong" in page.one("#token-reason").text)
    page.one("#token-value").send_keys("secret", Keys.ENTER)
    page.one("[data-example='karate.json']").click()
    assert page.community_count() == 4 and "secret" not in page.one("#curl").text
    page.execute_cdp_cmd("Browser.setDownloadBehavior",
                         {"behavior": "allow", "downloadPath": str(tmp_path)})
    for button, name, start_of_file in (("csv", "partition.csv", "node,community"),
                                        ("newick", "dendrogram.nwk", "((")):
        page.one(f"[data-format={button}]").click()
        until(lambda: (tmp_path / name).exists() and (tmp_path / name).stat().st_size, 60)
        assert (tmp_path / name).read_text().startswith(start_of_file)


def test_under_a_prefix_at_phone_width_in_the_dark(page, server):
    def proxy(request):
        if not request.path.startswith("/tools/graphs/"):
            return 404, {}, b""
        headers = {name: value for name, value in request.headers.items() if name != "Host"}
        answer = server.request(request.command, request.path.removeprefix("/tools/graphs"),
                                request.rfile.read(int(headers.get("Content-Length", 0))), headers)
        return answer.status, answer.headers, answer.body

    page.emulate(360, 740, "dark")
    with second_server(proxy) as url:
        page.get(f"{url}/tools/graphs/")
        page.one("[data-example='karate.json']").click()
        assert page.community_count() == 4
    assert "/tools/graphs/v1/jobs" in page.one("#curl").text
    assert page.execute_script("return document.documentElement.scrollWidth") <= 360
    assert page.one("body").value_of_css_property("background-color").startswith("rgba(15,")


def test_the_recipe_works_from_a_second_origin(page, server, start):
    def site(request):
        body = {"/karate.json": KARATE, "/d3.js": server.get("/assets/d3.min.js").body}.get(
            request.path, b"<!doctype html><script src=d3.js></script><svg></svg>")
        return 200, {}, body

    def run(api):
        code = recipe("js").replace("http://localhost:8080", api.url)
        return page.execute_async_script(
            f"(async () => {{{code}}})().then(() => arguments[0](null), e => arguments[0](e.name))")

    with second_server(site) as url:
        page.get(url)
        assert run(server) is None
        assert len({circle.get_attribute("fill") for circle in page.all("circle")}) == 4
        closed = start("--cors-origin", "https://example.org")
        assert run(closed) == "TypeError" and closed.get("/v1/jobs").json["items"] == []
    page.get_log("browser")  # the refusal is logged as an error


def test_the_recipe_for_a_site_with_users(page, start, tmp_path, monkeypatch):
    keys, back_end, browser = (code_blocks("docs/recipes.md", language)[-1]
                               for language in ("sh", "python", "js"))
    monkeypatch.chdir(tmp_path)
    subprocess.run(["sh", "-ec", keys], check=True)
    server = start("--jwt-keys", "keys.json", "--jwt-audience", "eigencut")
    names = {}
    exec(back_end, names)
    tokens = [names["token_for"]("ann"), "stale"]

    def site(request):
        return 200, {}, tokens.pop().encode() if request.path == "/token" else b"<!doctype html>"

    with second_server(site) as url:
        page.get(url)
        code = browser.replace("http://localhost:8080", server.url)
        assert page.execute_async_script(
            f"(async () => {{{code}}})().then(() => arguments[0](), e => arguments[0](e.message))"
        ) is None
    assert page.one("body").text == "ann has 2 communities"


def test_the_page_takes_a_users_token(page, site):
    server = site()
    page.get(f"{server.url}/#token={sign('<b>Zoë')}")
    assert page.shown("#user-name").text == "<b>Zoë" and "token" not in page.current_url
    page.one("[data-example='karate.json']").click()
    assert page.community_count() == 4
    until(lambda: page.all("#recent li"))
    page.one("#sign-out").click()
    page.shown("#token-value").send_keys(sign("bob", exp=1), Keys.ENTER)
    until(lambda: "expired" in page.one("#token-reason").text)
    page.one("#token-value").send_keys(sign("bob"), Keys.ENTER)
    until(lambda: page.one("#user-name").text == "bob")
    assert not page.all("#recent li") and not page.one("#token").is_displayed()


def test_the_reading_is_shown_and_can_be_overruled(page, tmp_path):
    upload(page, tmp_path, b"year,who,whom\n2001,1,2\n2002,2,3\n2003,3,1\n2004,8,9", "pairs.csv")
    page.await_drawing()
    assert page.one("#reading summary").text == "Read as edges"
    assert page.one("[name=source]").get_attribute("placeholder") == "auto: who"
    page.one("[name=source]").send_keys("whom")
    page.one("[name=target]").send_keys("who", Keys.ENTER)
    until(lambda: page.one("#first-edges tbody").text.startswith("2 1 1"))
    assert page.community_count() == 2 and "source=whom" in page.one("#curl").text

    gml = f'graph [ node [ id 0 label "{MARKUP}" ] node [ id 1 label "Bo" ]'
    upload(page, tmp_path, f"{gml} edge [ source 0 target 1 ] ]".encode(), "named.gml")
    until(lambda: page.one("#reading summary").text == "Read as gml")
    assert page.community_count() == 1 and "Bo" in page.one("#table").text
    assert page.one("#first-edges td").text.startswith("<img") and page.title == "eigencut"


def test_steering_resuming_and_comparing(page, tmp_path):
    page.one("#form details summary").click()
    page.one("[name=communities]").send_keys("2")
    upload(page, tmp_path, as_json(nx.barbell_graph(6, 0)))
    assert page.community_count() == 2
    (tmp_path / "labels.csv").write_text("".join(f"{n},{'ab'[n // 6]}\n" for n in range(12)))
    page.one("#labels").send_keys(str(tmp_path / "labels.csv"))
    until(lambda: "AMI\n1.000" in page.one("#scores").text)

    second = page.all("#table tbody tr")[1].text.split()[-1]
    grown = nx.barbell_graph(6, 0)
    grown.add_edges_from(("new", node) for node in range(12) if node // 6 == int(second) // 6)
    page.one("#resume").click()
    upload(page, tmp_path, as_json(grown), "grown.json")
    until(lambda: "new" in page.one("#table").text)
    assert page.all("#table tbody tr")[0].text.split()[:2] == ["1", "7"]


def test_dropped_labels_can_be_fixed(page, tmp_path):
    upload(page, tmp_path, as_json(nx.ring_of_cliques(6, 5)))
    assert page.community_count() == 6 and not page.one("#fix").is_displayed()
    (tmp_path / "labels.csv").write_text("".join(f"{n},a\n" for n in [*range(5), *range(15, 20)]))
    page.one("#labels").send_keys(str(tmp_path / "labels.csv"))
    until(page.one("#fix").is_displayed)
    page.one("#fix").click()
    until(lambda: len(page.all("#table tbody tr")) == 5)
    assert page.community_count() == 5
    assert page.all("#table tbody tr")[0].text.split()[:2] == ["0", "10"]


def test_the_constant_potts_model_can_be_chosen(page, tmp_path):
    page.one("#form details summary").click()
    page.one("[name=objective] [value=cpm]").click()
    assert page.one("[name=resolution]").get_attribute("placeholder") == "density, or auto"
    page.one("[name=resolution]").send_keys("0.5")
    upload(page, tmp_path, as_json(nx.ring_of_cliques(30, 4)))
    assert page.community_count() == 30 and "CPM\n0.28" in page.one("#summary").text
    page.refresh()
    until(lambda: page.one("[name=objective]").get_attribute("value") == "cpm")


def test_a_very_large_graph_is_drawn_from_the_overview(page, tmp_path):
    page.one("[value=fast]").click()
    upload(page, tmp_path, as_text(planted(170000, 5, 0.1)), "large.txt")
    assert page.community_count() == 5 and "21,250" in page.one("#summary").text
    assert page.execute_script("return performance.getEntriesByType('resource')"
                               ".every(({ name }) => !name.includes('include='))")
    page.one("#query").send_keys("77", Keys.ENTER)
    until(lambda: page.one("#graph .caption").text.startswith("77: Community"))
    assert "4,2" in page.one("tr.selected").text and "All" in page.one("#open").text


@pytest.mark.parametrize("body, choice, shown", [
    (b"*Vertices 3\n*Arcs\n1 2\n2 3\n", "directed=true", "Arcs"),
    (b"*Vertices 4 2\n*Edges\n1 3\n2 4\n", "objective=bipartite", "squares the other"),
    (b"a b 1\nb c -1\nc d 1\n", "negative=keep", "Dashed edges")], ids=["arcs", "sides", "signs"])
def test_a_model_that_the_upload_suggests_is_one_click_away(page, tmp_path, body, choice, shown):
    upload(page, tmp_path, body)
    until(lambda: page.all(".choice"))
    if choice != "negative=keep":
        page.await_drawing()
    next(button for button in page.all(".choice") if button.text == choice).click()
    until(lambda: shown in page.one("main").text)
    assert choice in page.one("#curl").text


def row_colours(page):
    return [path.get_attribute("fill") for path in page.all("#table tbody path")]


def test_levels_are_offered_and_neighbours_differ(page, server, tmp_path):
    ring = nx.ring_of_cliques(33, 5)
    upload(page, tmp_path, as_json(ring))
    assert page.community_count() < 33
    assert len(page.all("#dendrogram .level")) == len(page.all("#levels button"))
    page.all("#levels button")[0].click()
    assert page.community_count() == 33
    assert page.one("#levels [aria-pressed=true]").text == "33, clear"
    until(lambda: page.all("#table tbody td:nth-child(5):not(:empty)"), 20)
    names = [cell.get_attribute("textContent") for cell in page.all("#table tbody td:last-child")]
    colours = {int(name.split(",")[0]) // 5: colour
               for name, colour in zip(names, row_colours(page))}
    assert all(colours[clique] != colours[(clique + 1) % 33] for clique in range(33))


def test_weak_communities_are_grey_and_a_node_shows_its_shares(page, tmp_path):
    graph = nx.gnm_random_graph(200, 600, 1)
    for first in 200, 211:
        graph.add_edges_from(nx.complete_graph(range(first, first + 12)).edges)
    upload(page, tmp_path, as_json(graph))
    count = page.community_count()
    assert sum("weak" in colour for colour in row_colours(page)) >= count - 2
    assert 0 < count - len(page.all("#table tr.weak")) <= 2
    page.one("#query").send_keys("211", Keys.ENTER)
    until(lambda: page.one("#graph .caption").text.count("50% in") == 2, 20)


def choose(page, text):
    until(lambda: not page.one("#progress").is_displayed() and page.all(".choice"), 20)
    next(button for button in page.all(".choice") if button.text == text).click()


def test_two_files_at_once_and_a_column_of_labels(page, tmp_path):
    (tmp_path / "nodes.csv").write_text(
        "Id,Label,floor,team\n1,Al,1,x\n2,Bo,2,x\n3,Cy,1,y\n4,Di,2,y")
    (tmp_path / "edges.csv").write_text("Source,Target\n1,2")
    page.one("#file").send_keys(f"{tmp_path / 'nodes.csv'}\n{tmp_path / 'edges.csv'}")
    assert page.community_count() == 3 and "Al, Bo" in page.one("#table").text
    (tmp_path / "teams.csv").write_text("name,floor,team\nAl,1,x\nBo,2,x\nCy,1,y\nDi,2,z")
    page.one("#labels").send_keys(str(tmp_path / "teams.csv"))
    choose(page, "column=team")
    until(lambda: page.one("#scores").text.count("1.000") == 3, 20)


@pytest.mark.parametrize("body, choice, count", [
    ("x,y\n" + "".join(f"{i % 3 * 50 + i * 7 % 11 / 9},{i % 3 * 9 + i / 20}\n" for i in range(18)),
     "input_format=points", 3),
    ('Title,Full names\nOne,"a; b"\nTwo,"c; d"\nThree,"e; f"', 'members="Full names"', 3),
    ("from,to,km\na,b,1\nc,d,1\nb,c,90\na,c,91\na,d,92\nb,d,91", "weight=km&weight_type=distance",
     2),
], ids=["points", "members", "distance"])
def test_one_click_settles_a_reading(page, tmp_path, body, choice, count):
    upload(page, tmp_path, body.encode())
    choose(page, choice)
    until(lambda: choice.split("=")[0] in page.one("#curl").text, 20)
    assert page.community_count() == count
