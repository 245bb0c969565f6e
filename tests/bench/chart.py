# SPDX-License-Identifier: GPL-2.0-only
"""The chart, as SVG: the traffic of an update, with a panel for each kind of display."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

PANEL_WIDTH = 310
LABEL_WIDTH = 95
BAR_LENGTH = 175
BAR_HEIGHT = 12
GROUP_GAP = 12
TOP = 92
COLOURS = ("#1b6ca8", "#e08a1e", "#b4b9bf")


@dataclass(frozen=True)
class Panel:
    title: str
    series: list[str]
    rows: dict[str, list[float]]


def _text(x: float, y: float, text: str, style: str = 'font-size="12"') -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(text)}</text>'


def _box(x: float, y: float, width: float, colour: str) -> str:
    return (f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.1f}" height="{BAR_HEIGHT - 1}" '
            f'fill="{colour}"/>')


def _draw(panel: Panel, left: int) -> Iterator[str]:
    yield _text(left + 15, 24, panel.title, 'font-size="14" font-weight="bold"')
    left += LABEL_WIDTH
    for number, (name, colour) in enumerate(zip(panel.series, COLOURS)):
        yield _box(left, 36 + 16 * number, BAR_HEIGHT, colour)
        yield _text(left + 18, 46 + 16 * number, name)

    scale = BAR_LENGTH / max(max(values) for values in panel.rows.values())
    y = TOP
    for name, values in panel.rows.items():
        yield _text(left - 8, y + 22, name, 'font-size="12" text-anchor="end"')
        for value, colour in zip(values, COLOURS):
            if value:
                yield _box(left, y, value * scale, colour)
            yield _text(left + value * scale + 4, y + 9, f"{value:.1f}".removesuffix(".0"),
                        'font-size="10"')
            y += BAR_HEIGHT
        y += GROUP_GAP


def svg(panels: list[Panel]) -> str:
    width = PANEL_WIDTH * len(panels)
    height = TOP + max(len(panel.rows) * (len(panel.series) * BAR_HEIGHT + GROUP_GAP)
                       for panel in panels)
    return "\n".join([
        "<!-- SPDX-License-Identifier: GPL-2.0-only -->",
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" fill="#222">',
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        *(line for number, panel in enumerate(panels)
          for line in _draw(panel, number * PANEL_WIDTH)),
        "</svg>\n"])
