"""A plot as SVG. It takes its text colour from the page, and its series' from `--series-N`."""

from __future__ import annotations

from html import escape

from grammardsl.base.plots.plot import Plot

_COLOURS = ("#2563c9", "#c2570c", "#15803d", "#9333ea", "#be185d")
_SHAPES = (
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m0-5l5 9h-10z",
    "m-3.5-3.5h7v7h-7z",
    "m0-5l5 5l-5 5l-5-5z",
    "m0 5l5-9h-10z",
)
_MOST_MARKS = 40


def draw_svg(plot: Plot, width: int = 460, height: int = 290) -> str:
    across, up = plot.axes(5, 5)
    left, right, top, bottom = 56, width - 24, 28, height - 44

    def place(x: float, y: float) -> tuple[float, float]:
        return left + across.share(x) * (right - left), bottom - up.share(y) * (bottom - top)

    def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
        return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'

    parts = [f"<title>{escape(plot.title)}</title>"]
    for tick in up.ticks:
        y = place(0, tick)[1]
        parts.append(f'<path d="M{left} {y:.1f}H{right}" stroke="currentColor" opacity=".15"/>')
        parts.append(text(left - 8, y + 4, up.label(tick), "end"))
    parts += [text(place(tick, 0)[0], bottom + 18, across.label(tick)) for tick in across.ticks]
    parts.append(text((left + right) / 2, height - 6, plot.x_label))
    parts.append(f'<g transform="rotate(-90)">{text(-(top + bottom) / 2, 13, plot.y_label)}</g>')
    key = left + 5
    for index, series in enumerate(plot.series):
        colour = f"var(--series-{index},{_COLOURS[index % len(_COLOURS)]})"
        shape = _SHAPES[index % len(_SHAPES)]
        points = ["{:.1f} {:.1f}".format(*place(*point)) for point in series.points]
        if series.joined and points:
            style = f"fill:none;stroke:{colour};stroke-width:1.8"
            parts.append(f'<path d="M{"L".join(points)}" style="{style}"/>')
            points = points[:: -(len(points) // _MOST_MARKS + 1)]
        if len(plot.series) > 1:
            points.append(f"{key} 10")
            parts.append(text(key + 10, 14, series.name, "start"))
            key += 32 + 7 * len(series.name)
        marks = "".join(f"M{point}{shape}" for point in points)
        parts.append(f'<path d="{marks}" style="fill:{colour}"/>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 {width} {height}" '
        f'fill="currentColor" font-size="12">{"".join(parts)}</svg>'
    )
