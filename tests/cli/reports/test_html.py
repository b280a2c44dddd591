import colorsys
import html
import math
import os
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.browser import CHROMIUM, browser_tab
from tests.support.problems import SQUARE, experiment, probe, read_coo, write, write_coo
from tests.support.reports import csv_rows, scripted

PAGE = Path("results/e/report.html")
PLOTS = Path("results/e/plots")
SCRIPT = "<script>console.error(1)</script>"
SETS = [SCRIPT, "=1+1", 'a_b%"><img src=x>']
MIXED = {
    "name": "e",
    "description": SCRIPT,
    "instances": [
        {"set": SETS[0], "generate": {"use": "rfr", "size": 2}, "count": 3},
        {"set": SETS[1], "generate": {"use": "mgw", "topology": "pegasus", "size": 3}},
        {"set": SETS[2], "generate": {"use": "selby", "size": 3}, "count": 2},
    ],
    "solve": [
        {"use": "selby-exact"},
        {"use": "anneal", "as": f"</text>{SCRIPT}", "reads": 4, "sweeps": 5, "repeat": 2},
        probe("fail"),
    ],
    "compare": "html",
}
# For each picture, the boxes of its data and of its texts, relative to its own.
MEASURE = """[...document.querySelectorAll('figure svg')].map(svg => {
    const frame = svg.getBoundingClientRect();
    const box = e => { const b = e.getBoundingClientRect();
        return [b.left - frame.left, b.top - frame.top, frame.right - b.right,
                frame.bottom - b.bottom, Math.max(b.width, b.height)] };
    return [...svg.querySelectorAll('.data, text')].map(box) })"""
BRIGHTNESS = """[getComputedStyle(document.body).backgroundColor,
    getComputedStyle(document.querySelector('svg text')).color].map(c => +c.match(/\\d+/)[0])"""


def svg_of(name):
    (path,) = PLOTS.rglob(name)
    return ElementTree.parse(path).getroot()


def data_of(name):
    return svg_of(name).find(".//*[@class='data']")


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_the_page_opens_offline_in_light_and_dark():
    experiment(MIXED, status=1)
    with browser_tab() as tab:
        for scheme, width in (("light", 1200), ("dark", 400)):
            tab.open(PAGE, scheme, width)
            assert tab.complaints() == [] and tab.requests() == [PAGE.resolve().as_uri()]
            pictures = tab.evaluate(MEASURE)
            assert len(pictures) == len(list(PLOTS.rglob("*.svg"))) == 3 + 5 * len(SETS)
            for boxes in pictures:
                assert len(boxes) > 4 and all(min(box) > -1 and box[4] > 1 for box in boxes)
            paper, ink = tab.evaluate(BRIGHTNESS)
            assert (paper - ink if scheme == "light" else ink - paper) > 180
            assert tab.evaluate("document.documentElement.scrollWidth") <= width

        def texts(selector):
            return tab.evaluate(
                f"[...document.querySelectorAll('{selector}')].map(e => e.textContent)"
            )

        assert texts("script, img") == [] and texts("h2")[1:-1] == [*SETS, "Long tables"]
        assert {*SETS, f"</text>{SCRIPT}", "as asked"} <= set(texts("td"))
        assert texts("pre") == [Path("e.yaml").read_text(), "chimera-run e.yaml"]

        tab.open(write("bad.html", f"{SCRIPT}<img src=absent.png>"))
        assert len(tab.complaints()) == len(tab.requests()) == 2, "the browser would tell"


def test_each_plot_is_a_file_that_stands_alone():
    experiment(MIXED, status=1)
    page, plots = PAGE.read_text(), list(PLOTS.rglob("*.svg"))
    assert len(plots) == page.count("<svg") > len(SETS)
    for path in plots:
        assert path.read_text() in page and len(ElementTree.parse(path).find("*[@class='data']"))
        assert not re.search(r"\b(nan|inf|href)\b", path.read_text())
    assert "<script" not in page


def test_marks_lie_where_the_axis_says():
    write_coo([(0, 0, -99), (4, 4, -1)])
    solve = [scripted("near", ["state 1 -1"]), scripted("far", ["state -1 -1"]), probe("exact")]
    experiment({"instances": {"files": "problem.coo"}, "solve": solve, "compare": "html"})
    svg = svg_of("deviation.svg")
    ticks = {t.text: float(t.get("y")) - 4.2 for t in svg.findall("*[@text-anchor='end']")}
    (near,), (far,), _ = svg.find("*[@class='data']")
    corners = [float(number) for number in far.get("d").strip("Mz").split()]
    assert sum(corners[1::2]) / 3 == pytest.approx(ticks["200"], abs=0.2)
    expected = ticks["0"] + (ticks["200"] - ticks["0"]) * 2 / 200
    assert float(near.get("cy")) == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize(
    "generator", [{"use": "rfr"}, {"use": "selby"}, {"use": "mgw", "topology": "zephyr"}]
)
def test_the_drawing_shows_the_states(generator):
    content = {
        "instances": {"set": "s", "generate": {**generator, "size": 2}},
        "solve": [{"use": "anneal", "reads": 1, "grid": {"sweeps": [2, 1000]}}],
        "compare": ["html", "export"],
    }
    records = sorted(experiment(content, "--json").records, key=lambda record: record["energy"])
    better, worse = (record["state"] for record in records)
    terms = read_coo("results/e/instances/s/s-001.coo")
    products = [float(w) * better[u] * better[v] for u, v, w in terms if u != v and float(w)]
    differing = sum(better[label] != worse[label] for label in better)
    if generator["use"] == "selby":
        differing = min(differing, len(better) - differing)
    paths = {p.get("class"): p.get("d") for p in data_of("*-graph.svg").findall("*/*")}
    assert {name: path.count("M") for name, path in paths.items()} == {
        "differing": differing,
        "satisfied": sum(product < 0 for product in products),
        "frustrated": sum(product > 0 for product in products),
        "up": sum(spin > 0 for spin in better.values()),
        "down": sum(spin < 0 for spin in better.values()),
        "holes": sum(spin < 0 for spin in better.values()),
    }
    lengths = [
        math.hypot(float(x), float(y)) for x, y in re.findall(r"l(\S+) ([^M]+)", paths["satisfied"])
    ]
    assert 0 < sum(lengths) / len(lengths) < 200, "coupled spins lie near each other"


@pytest.mark.parametrize(
    ("terms", "solve"),
    [
        (SQUARE, []),
        (SQUARE, [{"use": "exec", "command": ["echo", "skip", "no"]}]),
        ([(0, 0, 0)], ["auto"]),
        ([(0, 0, 1)], ["auto", "anneal"]),
        ([(0, 1, 1e300), (1, 2, 1e-300)], ["auto", probe("echo")]),
        ([(f"v{i}", f"v{i}", 1) for i in range(60)], ["auto", probe("echo")]),
    ],
)
def test_trivial_experiments_get_a_sound_page(terms, solve):
    experiment({"instances": {"files": str(write_coo(terms))}, "solve": solve, "compare": "html"})
    assert not re.search(r"nan|[M ]inf[ \"]", PAGE.read_text())
    plots = list(PLOTS.rglob("*.svg"))
    assert ("problem-graph.svg" in [path.name for path in plots]) == ("auto" in solve)
    assert len(plots) == PAGE.read_text().count("<svg") and "<table" in PAGE.read_text()
    assert all(len(ElementTree.parse(path).getroot()) for path in plots)


def test_a_file_name_that_is_not_text_spoils_no_svg():
    write_coo(SQUARE, os.fsdecode(b"caf\xe9\x01.coo"))
    experiment({"instances": {"files": "*.coo"}, "solve": "auto", "compare": "html"})
    assert "caf??" in svg_of("*-graph.svg").get("aria-label")


def test_the_user_chooses_what_is_drawn():
    content = {
        "instances": {"generate": {"use": "mgw", "size": 1}, "count": 3},
        "solve": ["auto", "selby", probe("echo")],
    }
    chosen = {"use": "html", "draw": ["mgw-001", "mgw-003"], "draw_solvers": ["auto", "selby"]}
    experiment({**content, "compare": chosen})
    assert sorted(p.name for p in PLOTS.rglob("*-graph.svg")) == [
        "mgw-001-graph.svg",
        "mgw-003-graph.svg",
    ]
    assert "state of selby" in svg_of("mgw-001-graph.svg").get("aria-label")
    for key in ("draw", "draw_solvers"):
        done = experiment({**content, "compare": {"use": "html", key: "none"}})
        assert f"{key}: there is no" in done.err


def test_a_plot_that_cannot_be_written_fails_the_report():
    write(str(PLOTS), "in the way")
    done = experiment(
        {"instances": {"generate": {"use": "mgw", "size": 1}}, "solve": "auto", "compare": "html"},
        status=1,
    )
    assert "report html: results/e/plots" in done.err and not PAGE.exists()


# For each picture, the texts that leave it, or touch another text or a sample of its legend.
COLLISIONS = """[...document.querySelectorAll('svg')].flatMap(svg => {
    const frame = svg.getBoundingClientRect(), boxed = e => [e, e.getBoundingClientRect()];
    const texts = [...svg.querySelectorAll('text')].map(boxed);
    const marks = [...svg.querySelectorAll('g[fill=currentColor] > *')].map(boxed);
    const touch = (a, b) =>
        a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const leaves = b => b.left < frame.left || b.right > frame.right ||
        b.top < frame.top || b.bottom > frame.bottom;
    return texts.filter(([text, box]) => leaves(box) ||
        [...texts, ...marks].some(([other, its]) => other != text && touch(box, its))
    ).map(([text]) => text.textContent) })"""
LABELS = ["W" * 70, "selby, " * 50, "量子" * 20]
CROWDED = {
    "instances": [
        {"set": "ran1", "generate": "mgw", "grid": {"size": [1, 2, 3, 4, 16]}},
        {"set": "M" * 60, "generate": "rfr", "grid": {"size": [1, 2]}, "count": 2},
    ],
    "solve": [
        {"use": "anneal", "grid": {"sweeps": [1, 3, 10, 30, 100], "reads": [2, 10]}},
        *({"use": "selby", "as": label, "rounds": 1} for label in LABELS),
    ],
    "compare": ["html", {"use": "scaling", "columns": 2}, {"use": "scaling", "figure": "one.svg"}],
}


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
@pytest.mark.lengthy
def test_no_label_touches_another():
    experiment(CROWDED)
    with browser_tab() as tab:
        for path in (PAGE, PLOTS / "scaling.svg", Path("results/e/one.svg")):
            tab.open(path)
            assert tab.evaluate("document.querySelectorAll('text').length") > 40
            assert tab.evaluate(COLLISIONS) == []
        width, height = tab.evaluate(
            "['svg', 'text'].map((tag, i) => "
            "document.querySelector(tag).getBoundingClientRect()[i ? 'height' : 'width'])"
        )
        assert width == pytest.approx(86 / 25.4 * 96, abs=1) and height > 7 / 72 * 96
        tab.evaluate("document.querySelector('text').setAttribute('y', 1e4)")
        assert len(tab.evaluate(COLLISIONS)) == 1, "the browser would tell"


def test_many_solvers_differ_without_colour():
    step = {"use": "anneal", "reads": 1, "grid": {"sweeps": list(range(1, 46))}}
    experiment({"instances": {"files": str(write_coo(SQUARE))}, "solve": step, "compare": "html"})

    def outline(element):
        corners = [float(number) for number in re.findall(r"[\d.]+", element.get("d", ""))]
        steps = [round((value - corners[i % 2]) / 1.5) for i, value in enumerate(corners)]
        return element.tag, element.get("rx"), *steps

    *samples, _ = svg_of("deviation.svg").findall("*[@fill='currentColor'][@color]")
    assert len({tuple(map(outline, sample)) for sample in samples}) == len(samples) == 45


def test_each_plot_has_its_data():
    content = {**MIXED, "instances": MIXED["instances"][0], "solve": MIXED["solve"][:2]}
    records = experiment(content, "--json").records
    data = {p.stem: csv_rows(p.with_suffix(".csv").read_text()) for p in PLOTS.rglob("*.svg")}
    assert len(data) == 6 and all(data.values())
    assert sorted(
        (row["solver"], row["instance"], float(row["seconds"])) for row in data["running-time"]
    ) == sorted((r["solver"], r["instance"], r["seconds"]) for r in records)
    assert [bool(row["remark"]) for row in data["running-time"]] == [
        float(row["deviation_percent"]) > 0 for row in data["deviation"]
    ]
    ((name, drawn),) = ((name, rows) for name, rows in data.items() if name.endswith("-graph"))
    best = next(r for r in records if r["instance"][-3:] == name[-9:-6])
    spins = {row["variable"]: int(row["value"]) for row in drawn if not row["neighbour"]}
    assert spins == best["state"] and len(drawn) == len(spins) + best["size"]["couplings"]


def test_a_replayed_run_has_the_time_of_the_machine():
    replay = {"use": "replay", "file": str(write("reads.csv", "0,4,count\n-1,-1,8\n"))}
    content = {
        "instances": {"files": str(write_coo([(0, 4, -1), (0, 0, 1)]))},
        "solve": [{**replay, "as": "timed", "access_time": "5s"}, {**replay, "as": "untimed"}],
        "compare": ["html", "csv"],
    }
    reads = experiment(content, "--json").records[0]["reads"]
    for name in ("solved.csv", "running-time.csv", "*-trace.csv"):
        rows = csv_rows(next(PLOTS.rglob(name)).read_text())
        assert {(row["solver"], float(row["seconds"])) for row in rows} == {("timed", 5 * reads)}
    rows = csv_rows(Path("results/e/results.csv").read_text())
    assert [row["seconds_to_best"] for row in rows] == [str(5 * reads), ""]


def test_plots_of_an_earlier_run_go_and_the_users_files_stay():
    def make(*names):
        sets = [{"set": name, "generate": {"use": "rfr", "size": 1}} for name in names]
        experiment({"instances": sets, "solve": "selby-exact", "compare": "html"})
        return {str(path.relative_to(PLOTS)) for path in PLOTS.rglob("*")}

    alone = make("a")
    assert "c/deviation.svg" in make("a", "b", "c")
    write(f"{PLOTS}/b/mine.svg", "drawn by hand")
    write(f"{PLOTS}/b/deviation.svg", "edited by hand")
    assert make("a") == alone | {"b", "b/mine.svg", "b/deviation.svg"}


def hue_and_lightness(colour):
    return colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(colour[1:])))[:2]


def test_a_solver_has_one_hue_in_all_figures_and_its_settings_are_shades():
    solve = [
        {"use": "selby", "rounds": 1},
        {"use": "anneal", "reads": 20, "grid": {"sweeps": [2**k for k in range(12)]}},
        {"use": "graft", "grid": {"sweeps": [1, 5]}},
    ]
    sets = {"generate": "rfr", "grid": {"size": [1, 2]}}
    experiment(
        {"instances": sets, "solve": solve, "compare": {"use": "html", "within_percent": 1.5}}
    )
    hues = {}
    for path in PLOTS.rglob("*.svg"):
        for group in (
            ElementTree.parse(path).findall("*[@class='data']/*")
            if "graph" not in path.name
            else ()
        ):
            hues.setdefault(group.get("class"), []).append(hue_and_lightness(group.get("color"))[0])
    assert len(hues) == 3 and all(max(own) - min(own) < 0.01 for own in hues.values())
    colours = dict.fromkeys(
        g.get("color") for g in svg_of("t99.svg").findall("*[@class='colour1']")
    )
    shades = [hue_and_lightness(colour)[1] for colour in colours]
    assert shades == sorted(shades, reverse=True) and len(shades) == 12
    for name in ("t99.svg", "scaling.svg"):
        svg = svg_of(name)
        assert any("T99 to within 1.5%" in text for text in svg.itertext())
        assert float(svg.get("viewBox").split()[3]) < 350, "the legend is short, with no caption"


@pytest.mark.lengthy
def test_the_page_opens_with_its_finding_and_marks_the_winners():
    def sampler(name, hits):
        return scripted(name, [f"sample {hits} -1", f"sample {100 - hits} 1", "read_time 0.001"])

    solve = [sampler("poor", 1), sampler("<good>", 99), scripted("picky", ["skip no"])]
    files = [str(write_coo([(0, 0, 1 + k)], f"{k}.coo")) for k in range(9)]
    sets = [{"set": f"s{k}", "files": files} for k in range(6)]
    experiment({"instances": sets, "solve": solve, "compare": "html"})
    page = PAGE.read_text()
    finding = html.unescape(re.search('</h1>\n<p class="finding">(.*)</p>', page)[1])
    assert finding.startswith("<good> has the least median T99 to the best value on 6 of 6 sets.")
    assert "On s5, <good> needs 1 ms, and poor needs 458 ms." in finding
    table = page.split("<h3>Time to solution")[1].split("</table>")[0]
    assert re.findall('"winner"><td>(.*?)</td><td>(.*?)<', table) == [
        (f"s{k}", "&lt;good&gt;") for k in range(6)
    ]
    assert page.rindex("<figure") < page.index("<h3>Time to solution")
