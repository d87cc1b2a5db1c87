"""Reads a report.html back: its tables as text, and its drawings in the units of their axes."""

import re
from pathlib import Path
from typing import Callable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

Line = list[tuple[float, float]]

ELEMENTS = set(
    "html head meta title style body h1 h2 p b i br small span div table caption thead tbody tr th "
    "td figure figcaption svg g path text use".split()
)


def text(element: Element) -> str:
    return "".join(element.itertext()).strip()


def number(label: str) -> float:
    return float(label.replace("−", "-"))


class Plot:
    def __init__(self, svg: Element):
        self.svg = svg
        self.heading = "".join(text(t) for t in svg.findall("text[@class='heading']"))
        self.labels: tuple[list[str], list[str]] = ([], [])
        self.places: tuple[list[float], list[float]] = ([], [])
        for path, label in zip(svg, svg[1:]):
            tick = re.fullmatch(r"M(\S+) (\S+)([vh])[-\d.]+", path.get("d", ""))
            if tick and label.tag == "text":
                axis = "vh".index(tick[3])
                self.labels[axis].append(text(label))
                self.places[axis].append(float(tick[1 + axis]))

    def scale(self, axis: int) -> Callable[[float], float]:
        low, high = number(self.labels[axis][0]), number(self.labels[axis][-1])
        first, last = self.places[axis][0], self.places[axis][-1]
        return lambda place: low + (high - low) * (place - first) / (last - first)

    def lines(self, kind: str) -> list[Line]:
        """The strokes of that class, on linear axes."""
        x, y = self.scale(0), self.scale(1)
        return [
            [(x(float(a)), y(float(b))) for a, b in re.findall(r"([\d.]+),([\d.]+)", stroke)]
            for path in self.svg.iter("path")
            if kind in path.get("class", "").split()
            for stroke in path.get("d", "").split("M")[1:]
        ]

    def points(self, kind: str) -> Line:
        return [point for line in self.lines(kind) for point in line]


class Page:
    """Opening one checks that it is well formed, loads nothing and draws only numbers."""

    def __init__(self, path: Path):
        self.source = path.read_text(encoding="utf-8")
        self.root = ElementTree.fromstring(self.source)
        self.text = text(self.root[1])
        assert not re.search(r"url\(|@import", self.root.findtext("head/style", ""))
        for element in self.root.iter():
            assert element.tag in ELEMENTS, element.tag
            assert element.get("href", "#").startswith("#") and "src" not in element.attrib
            for key in ("d", "x", "y", "viewBox"):
                assert re.fullmatch(r"[-MLhvHz\d., ]*", element.get(key, "")), element.attrib

    def table(self, caption: str) -> dict[str, list[str]]:
        for table in self.root.iter("table"):
            if any(caption in text(found) for found in table.findall("caption")):
                return {text(row[0]): [text(cell) for cell in row[1:]] for row in table.iter("tr")}
        raise AssertionError(f"no table of {caption}")

    def plots(self, caption: str) -> list[Plot]:
        return [
            Plot(svg)
            for figure in self.root.iter("figure")
            if caption in text(figure[-1])
            for svg in figure.findall("svg[@role]")
        ]
