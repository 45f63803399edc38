"""Logs written by hand, and what a report's page holds."""

import json
import re
from html.parser import HTMLParser

from hybridsp.harness.report import write_report
from tests.checkers.doctor import Doctored


def handmade(n, records, **header):
    """A log on the path 1..n, unless the header says otherwise. No node halts."""
    first = {
        "type": "header",
        "format": "hybridsp-log",
        "version": 1,
        "graph": {"n": n, "edges": [[v, v + 1, 1] for v in range(1, n)]} | header.pop("graph", {}),
        "model": {"name": "hybrid", "lambda": 2, "gamma": 2, "words": 2, "word_bits": 8},
        "protocol": "by-hand",
        "seed": 0,
    }
    rounds = [{"type": "round", **record} for record in records]
    end = {"type": "end", "round": rounds[-1]["round"] if rounds else 0, "status": "stalled"}
    return Doctored([first | header, *rounds, end])


class Page(HTMLParser):
    """The report of a log: its `tags` with their attributes, its `text` and its script's `data`."""

    def __init__(self, log, **options):
        super().__init__()
        self.path = log.with_suffix(".html")
        self.audit = write_report(log, self.path, **options)
        self.source = self.path.read_text("utf-8")
        self.tags, self.text = [], ""
        self.feed(self.source)
        self.data = json.loads(re.search(r'id="data">(.*?)</script>', self.source)[1])
        self.views = {view["title"]: view for view in self.data["views"]}
        self.rounds = {each[0]: each for each in self.data["rounds"]}

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        if self.cdata_elem not in ("script", "style"):
            self.text += data

    def with_class(self, name):
        return [attributes for _, attributes in self.tags if attributes.get("class") == name]

    def steps(self):
        """The name and the rounds beside each lane of the timeline."""
        found = re.findall(r'<title>(.*)</title></text>\n.*"end total">([\d,]+)', self.source)
        return [(name, int(rounds.replace(",", ""))) for name, rounds in found]

    def scenes(self, title):
        return self.views[title]["scenes"]

    def lines(self, title, position=-1):
        return {frozenset(pair) for pair in self.scenes(title)[position]["lines"][title.lower()]}

    def messages(self, delivery):
        """Channel, kind, whether dropped, and the row."""
        return {
            (*self.data["kinds"][kind], row)
            for kind, _, rows in delivery[2]
            for row in rows.split(";")
        }


def ping(number, *notes):
    return {"round": number, "global": [[1, 2, "ping", []]], "notes": list(notes)}
