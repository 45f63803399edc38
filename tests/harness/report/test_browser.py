"""The page in headless Chromium, driven over the DevTools pipe."""

import json
import os
import select
import shutil
import subprocess

import networkx as nx
import pytest

from hybridsp.harness import inspect_log, run
from hybridsp.harness.report import mail
from tests.harness.report.logs import Page, handmade, ping

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --remote-debugging-pipe "
    "--disable-features=IsolateSandboxedIframes"  # so that one session sees into the frames
)
NAMES = ["<script>", "</script><img src=x onerror=alert(1)>", '"><b id="evil">', "<!--", "&amp;"]


class Browser:
    def __init__(self, process):
        self.process, self.pending, self.events, self.session = process, b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Network", "Log", "Runtime"):
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.pending:
            assert select.select([self.process.stdout], [], [], 120)[0], "Chromium is silent"
            chunk = self.process.stdout.read(65536)
            assert chunk, "Chromium has quit"
            self.pending += chunk
        message, _, self.pending = self.pending.partition(b"\0")
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while "id" not in (reply := self.receive()):
            pass
        return reply["result"]

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, path, scripts, width=1280, height=900):
        self.resize(width, height)
        self.call("Emulation.setScriptExecutionDisabled", value=not scripts)
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.seen("Page.loadEventFired"):
            self.receive()

    def value(self, expression, **where):
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True, **where)
        assert "exceptionDetails" not in reply
        return reply["result"].get("value")

    def drawn(self):
        """How many shapes of each style the picture has."""
        shapes = "[...document.querySelectorAll('#scene [data-count]')]"
        return dict(self.value(f"{shapes}.map(s => [s.getAttribute('class'), +s.dataset.count])"))

    def press(self, key, code):
        self.call("Input.dispatchKeyEvent", type="rawKeyDown", key=key, windowsVirtualKeyCode=code)

    def enter(self, field, text):
        self.value(f"byId('{field}').value = '{text}'")
        self.value(f"byId('{field}').dispatchEvent(new Event('change'))")

    def tab(self, title):
        self.value(f"[...tabs.children].find(tab => tab.textContent == '{title}').click()")
        return self.value("byId('label').textContent")

    def rows(self):
        cells = "[...rows.children].map(row => [...row.cells].map(cell => cell.textContent))"
        return [tuple(row) for row in self.value(cells)]

    def place(self, node):
        """Where a node is on the screen."""
        point = f"new DOMPoint(...at({node})).matrixTransform(picture.getScreenCTM())"
        return self.value(f"({{x: {point}.x, y: {point}.y}})")

    def click(self, place):
        for event in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=event, button="left", clickCount=1, **place)

    def touch(self, *positions):
        """Put some fingers down, move them through their positions, and lift them."""
        for index, fingers in enumerate([*positions, []]):
            event = "touchEnd" if not fingers else "touchMove" if index else "touchStart"
            self.call("Input.dispatchTouchEvent", type=event, touchPoints=fingers)
            self.settle()

    def settle(self):
        self.value("new Promise(done => requestAnimationFrame(done))", awaitPromise=True)

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    chromium = shutil.which("chromium")
    if not chromium:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("no chromium on PATH")
    flags = [*FLAGS.split(), f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", chromium, *flags]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        try:
            yield Browser(process)
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    log = tmp_path_factory.mktemp("report") / "run.jsonl"
    run("exact-sssp", nx.path_graph(NAMES), log=log)
    return Page(log)


@pytest.fixture(scope="module")
def jam(tmp_path_factory):
    """Round 3 is silent, and in round 4 node 2 is sent more than γ."""
    records = [ping(1), ping(2), ping(4), ping(5)]
    records[2]["local"] = [[4, 0, "hello", [7, 8]]]
    records[2]["dropped"] = {"global": [[3, 2, "ping", []], [4, 2, "ping", []]]}
    return Page(handmade(5, records).write(tmp_path_factory.mktemp("report") / "jam.jsonl"))


def test_names_stay_text_and_nothing_is_fetched_or_blocked(browser, page):
    browser.open(page.path, scripts=True)
    labels = "[...document.querySelectorAll('#scene .label')].map(label => label.textContent)"
    assert {NAMES[0], *NAMES[3:]} <= set(browser.value(labels)) <= {name[:24] for name in NAMES}
    for title, style in (("Tree", "tree"), ("Steps", "global"), ("Rounds", "global")):
        browser.tab(title)
        assert browser.drawn()[style]
    assert browser.value("document.querySelectorAll('img, #evil').length") == 0
    assert browser.value("document.scripts.length") == 2
    requests = browser.seen("Network.requestWillBeSent")
    assert [request["request"]["url"] for request in requests] == [page.path.as_uri()]
    assert browser.seen("Log.entryAdded") == browser.seen("Runtime.exceptionThrown") == []


def test_the_slider_steps_through_the_phases(browser, page):
    browser.open(page.path, scripts=True)
    browser.value("slider.focus()")
    band = "document.querySelector('.band').x.baseVal.value"
    browser.press("Home", 36)
    assert browser.drawn()["dots cx"] == 3
    first = browser.value(band)
    browser.press("ArrowRight", 39)
    assert (browser.drawn()["dots cx"], browser.value("label.textContent")) == (1, "after phase 2")
    assert browser.value(band) > first


def test_a_violated_run_opens_at_its_witness(browser, jam):
    browser.open(jam.path, scripts=True)
    drawn = browser.drawn()
    assert browser.value("label.textContent") == "round 4"
    assert (drawn["global picked"], drawn["global dropped picked"]) == (1, 2)
    assert (drawn["local faint"], drawn["ring witness"]) == (2, 1)
    assert browser.value("rows.lastChild.innerText").split() == ["4", "4", "5", "hello", "7,", "8"]
    assert "dropped" in browser.value("byId('legend').innerText")


def test_keys_and_fields_choose_the_round_the_node_the_kinds_and_the_zoom(browser, jam):
    browser.open(jam.path, scripts=True)
    browser.value("picture.focus()")
    browser.press("Escape", 27)
    assert (browser.drawn()["global"], browser.drawn()["local"]) == (1, 2)
    browser.value("kinds.querySelector('input').click()")
    assert "global" not in browser.drawn()
    browser.enter("node", "5")
    assert browser.drawn()["local faint"] == 2
    browser.enter("round", 3)
    assert browser.value("detail.textContent") == "0 local and 0 global messages"
    browser.press("ArrowLeft", 37)
    assert browser.value("label.textContent") == "round 2"
    browser.press("+", 187)
    assert browser.value("picture.viewBox.baseVal.width") == 3800
    browser.value("document.querySelector('aside button').click()")
    assert browser.drawn()["global picked"] == 1
    assert browser.seen("Runtime.exceptionThrown") == []


def test_a_round_that_was_left_out_is_not_called_silent(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(mail, "MAX_ROUNDS", 4)
    log = handmade(2, [ping(r) for r in range(1, 30)]).write(tmp_path / "long.jsonl")
    browser.open(Page(log).path, scripts=True)
    browser.value("showRound(12)")
    assert browser.value("detail.textContent").endswith("--round 12 shows it")
    assert "of the 29 rounds" in browser.value("remark.textContent")
    browser.enter("node", "2")
    assert "may be missing" in browser.rows()[0][0]


def inspected(log, node, rounds=None):
    """What `inspect` says of a node's messages, as rows of the page."""
    rows = []
    for event in inspect_log(log, nodes=[node], rounds=rounds):
        if event.channel:
            is_mail = event.action in ("received", "missed")
            kind = event.kind + (" (dropped)" if event.action in ("missed", "dropped") else "")
            content = ", ".join(map(str, event.content))
            if event.kind == "learn":
                content = " ".join(f"{name}{tuple(words)}" for name, *words in event.content)
                if len(event.content) > 1:
                    content = f"{len(event.content)} tokens: {content}"
            for peer in [event.peer] if event.peer else [str(node - 1), str(node + 1)]:
                ends = (peer, event.node) if is_mail else (event.node, peer)
                rows.append((str(event.round), event.action, *ends, kind, content))
    return rows


def test_a_picked_node_has_the_messages_that_inspect_lists(browser, jam, tmp_path):
    log = tmp_path / "run.jsonl"
    run("exact-sssp", "path:6", log=log)
    browser.open(Page(log).path, scripts=True)
    browser.enter("node", "3")
    first, last = browser.value("state.scene.rounds")
    assert sorted(browser.rows()) == sorted(inspected(log, 3, range(first, last + 2)))
    browser.tab("Steps")
    browser.value("slider.focus()")
    browser.press("End", 35)
    expected = inspected(log, 3)
    assert sorted(browser.rows()) == sorted(expected)
    assert [row[:2] for row in browser.rows()] == [row[:2] for row in expected]
    assert any(row[-1].startswith("2 tokens: edge(") for row in expected)

    browser.open(jam.path, scripts=True)
    browser.enter("node", "2")
    browser.enter("round", 1)
    assert browser.rows() == [("none",)]
    for number in range(2, 7):  # 3 and 6 have only received mail, and 5 has missed mail
        browser.value("on.click()")
        expected = inspected(jam.path.with_suffix(".jsonl"), 2, number)
        assert browser.rows() == (expected or [("none",)])


def test_a_hub_s_list_is_whole_and_the_click_after_typing_counts(browser, tmp_path):
    run("bellman-ford", "star:200", log=tmp_path / "run.jsonl")
    browser.open(Page(tmp_path / "run.jsonl").path, scripts=True)
    browser.enter("round", 2)
    assert len(browser.rows()) == 150
    browser.value("more.click(); scroller.scrollTop = 900; byId('round').select()")
    assert (len(browser.rows()), browser.value("scroller.scrollTop")) == (199, 900)
    browser.call("Input.insertText", text="1")
    browser.click(browser.place(1))
    assert browser.rows() == [("1", "sent", "1", str(v), "dist", "1, 0") for v in range(2, 201)]
    browser.value("scroller.scrollTop = 900; closer.click()")
    assert browser.value("scroller.scrollTop") == 900
    browser.value("on.click()")
    assert (browser.rows(), browser.value("scroller.scrollTop")) == ([("none",)], 0)
    browser.value("on.click()")
    assert {row[:2] for row in browser.rows()} == {("3", "received")}
    assert (len(browser.rows()), browser.value("scroller.scrollTop")) == (199, 0)


def test_the_tabs_agree_on_a_phase_and_stay_in_it(browser, page):
    steps = {scene["label"]: scene["rounds"] for scene in page.scenes("Steps")}
    for scene in page.scenes("Estimates"):
        assert scene["rounds"] == steps[scene["label"].removeprefix("after ")]
    browser.open(page.path, scripts=True)
    browser.value("back.click()")
    phase = browser.value("byId('label').textContent").removeprefix("after ")
    for _ in range(2):
        assert browser.tab("Steps") == phase
        assert browser.tab("Tree").startswith(f"{phase}: ")
        assert browser.tab("Estimates") == f"after {phase}"
    assert steps[phase][0] <= int(browser.tab("Rounds").split()[1]) <= steps[phase][1]


def test_an_unlucky_run_opens_at_its_premise_and_the_skeleton_keeps_the_round(browser, tmp_path):
    result = run("approx-apsp", "path:24", parameters={"h": 2, "x": 4}, log=tmp_path / "run.jsonl")
    browser.open(Page(tmp_path / "run.jsonl").path, scripts=True)
    pressed = "[...document.querySelectorAll('[aria-pressed=true]')]"
    assert browser.value(f"{pressed}.map(button => button.ariaLabel ?? button.textContent)") == [
        "Skeleton",
        "Show skeleton-premise",
    ]
    assert browser.drawn()["ring witness"] == 2
    assert max(browser.value("data.witnesses.map(({ now }) => now[0])")) == result.rounds
    browser.enter("round", 7)
    browser.tab("Skeleton")
    browser.tab("Steps")
    assert browser.tab("Rounds") == "round 7"


def test_zooming_keeps_the_picked_node_in_view_and_the_wheel_zooms(browser, jam):
    def turn_wheel(node):
        place = browser.place(node)
        browser.call("Input.dispatchMouseEvent", type="mouseWheel", deltaX=0, deltaY=-500, **place)
        browser.settle()
        return place

    browser.open(jam.path, scripts=True)
    browser.value("pick(null); all.click()")
    assert turn_wheel(2) == pytest.approx(browser.place(2), abs=4)  # a pixel, times 4
    assert browser.value("[box[2], scrollY]") == [1900, 0]
    browser.value("all.click()")
    browser.click(browser.place(5))
    turn_wheel(2)
    assert browser.value("[box[2], isInView(5)]") == [1900, True]
    browser.value("all.click(); for (const _ of [1, 2, 3, 4]) closer.click()")
    assert browser.value("[box[2], isInView(5)]") == [475, True]


def test_on_a_phone_fingers_move_the_graph_and_every_status_shows(browser, page):
    browser.open(page.path, scripts=True, width=420)
    edges = (
        "[...document.querySelectorAll('#checks span')].map(s => s.getBoundingClientRect().right)"
    )
    assert len(browser.value(edges)) == len(page.audit.checks)
    assert max(browser.value(edges)) < browser.value("document.documentElement.scrollWidth") <= 420

    def beside(*offsets):
        return [{"x": middle["x"] + dx, "y": middle["y"], "id": i} for i, dx in enumerate(offsets)]

    middle = browser.place(3)
    browser.touch(beside(-30, 30), beside(-60, 60), beside(-90, 90))
    assert browser.value("box[2]") == pytest.approx(7600 / 3, rel=0.05)
    start = browser.place(3)
    end = {"x": start["x"] - 60, "y": start["y"] - 40}
    browser.touch([start], [{"x": start["x"] - 10, "y": start["y"] - 25}], [end])
    assert browser.place(3) == pytest.approx(end, abs=2)
    assert browser.value("[scrollY, state.node]") == [0, None]
    browser.touch([end])
    assert browser.value("state.node") == 3


def test_two_reports_work_on_one_notebook_page(browser, page, jam, tmp_path):
    path = tmp_path / "notebook.html"
    cells = page.audit._repr_html_() + jam.audit._repr_html_()
    path.write_text(f"<meta charset=utf-8>{cells}", "utf-8")
    browser.open(path, scripts=True)
    contexts = [event["context"]["id"] for event in browser.seen("Runtime.executionContextCreated")]
    shown = {browser.value("window.label?.textContent", contextId=c) for c in contexts[-2:]}
    assert shown == {page.scenes("Estimates")[-1]["label"], "round 4"}
    assert browser.value("document.querySelector('iframe').contentDocument") is None


def test_the_policy_stops_any_other_script(browser, page):
    browser.open(page.path, scripts=True)
    browser.value(
        "document.body.append(Object.assign(document.createElement('script'), {text: 'ran = 1'}))"
    )
    assert browser.value("typeof ran") == "undefined"


def test_without_scripts_the_graph_and_all_text_remain(browser, page):
    browser.open(page.path, scripts=False)
    assert browser.value("document.getElementById('slider').checkVisibility()") is False
    assert browser.value("getComputedStyle(scene.firstChild).stroke").startswith("rgb")
    assert "every node outputs its exact distance" in browser.value("document.body.innerText")


@pytest.mark.parametrize(
    ("name", "is_whole"),
    [
        ("transmit skeleton", True),
        ("clique Bellman-Ford", True),
        ("W" * 40, False),
        ("北" * 30, False),
    ],
)
def test_a_step_s_label_fits_beside_its_lane(browser, tmp_path, name, is_whole):
    log = handmade(5, [ping(1) | {"notes": [[1, "step", [name]]]}, ping(2)])
    browser.open(Page(log.write(tmp_path / "log.jsonl")).path, scripts=True)
    label = "document.querySelector('#charts .end.name')"
    lane = browser.value("document.querySelector('#charts .step').x.baseVal.value")
    left, width = browser.value(f"[{label}.getBBox().x, {label}.getBBox().width]")
    assert 0 <= left < left + width < lane == browser.value("data.chart.left")
    assert (browser.value(f"{label}.firstChild.data") == name) == is_whole
    assert browser.value(f"{label}.querySelector('title').textContent") == name
