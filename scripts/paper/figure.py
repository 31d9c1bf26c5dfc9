"""Draws mean time against tightness, one panel for each class, as SVG."""

import math
from html import escape

from .random_classes import Curves

WIDTH, HEIGHT = 460, 360
LEFT, RIGHT, TOP, BOTTOM = 64, 444, 36, 280
# Okabe and Ito's colours, which stay apart for colour-blind readers, with a dash pattern for print.
PENS = [
    ("#000000", ""),
    ("#e69f00", "7 3"),
    ("#56b4e9", "2 2"),
    ("#0072b2", ""),
    ("#009e73", "7 3"),
    ("#d55e00", "2 2"),
]


def text(x: float, y: float, words: str, anchor: str = "middle", extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{extra}>{escape(words)}</text>'


def line(points: list[tuple[float, float]], colour: str, dashes: str = "", width: float = 1) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    pattern = f' stroke-dasharray="{dashes}"' if dashes else ""
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"{pattern}/>'


def panel(title: str, curves: Curves) -> list[str]:
    powers = [math.log10(seconds * 1000) for curve in curves.values() for seconds in curve.values()]
    low, high = math.floor(min(powers)), math.floor(max(powers)) + 1
    tightnesses = sorted(next(iter(curves.values())))

    def x(tightness: int) -> float:
        return LEFT + (RIGHT - LEFT) * (tightness - tightnesses[0]) / (tightnesses[-1] - tightnesses[0])

    def y(power: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (power - low) / (high - low)

    middle = (LEFT + RIGHT) / 2
    parts = [text(middle, 20, title, extra=' font-weight="bold"'), text(middle, BOTTOM + 36, "tightness")]
    parts.append(text(-(TOP + BOTTOM) / 2, 18, "mean CPU time (ms)", extra=' transform="rotate(-90)"'))
    for power in range(low, high + 1):
        parts += [
            line([(LEFT, y(power)), (RIGHT, y(power))], "#ddd"),
            text(LEFT - 6, y(power) + 4, f"{10.0**power:g}", "end"),
        ]
    for tightness in range(tightnesses[0], tightnesses[-1] + 1, 10):
        parts += [
            line([(x(tightness), TOP), (x(tightness), BOTTOM)], "#ddd"),
            text(x(tightness), BOTTOM + 18, f"{tightness / 100:g}"),
        ]
    for curve, pen in zip(curves.values(), PENS, strict=True):
        parts.append(line([(x(t), y(math.log10(curve[t] * 1000))) for t in tightnesses], *pen, width=1.6))
    return parts


def draw(panels: dict[str, Curves]) -> str:
    width = WIDTH * len(panels)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {HEIGHT}"'
        ' font-family="sans-serif" font-size="13">',
        "<title>Mean time of each SAC algorithm on random networks, by tightness</title>",
        f'<rect width="{width}" height="{HEIGHT}" fill="white"/>',
    ]
    for place, (title, curves) in enumerate(panels.items()):
        parts += [f'<g transform="translate({place * WIDTH})">', *panel(title, curves), "</g>"]
    for place, (name, pen) in enumerate(zip(next(iter(panels.values())), PENS, strict=True)):
        left, level = width / 2 + 100 * (place - len(PENS) / 2), HEIGHT - 18
        parts += [line([(left, level), (left + 30, level)], *pen, width=1.6), text(left + 36, level + 4, name, "start")]
    return "\n".join([*parts, "</svg>\n"])
