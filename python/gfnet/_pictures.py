"""Pictures of fields and domains. Only `draw` needs matplotlib."""

import io
import struct
import zlib
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The longer side of a picture that is made without matplotlib, in pixels.
SIDE = 320
# Five even steps along matplotlib's viridis.
COLOURS = np.array([[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]])
# Values of both signs get diverging colours, unless one sign has less than this fraction of the range.
SLIGHT = 0.02


def new_axes() -> "Axes":
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot() needs matplotlib; run `pip install matplotlib`") from error
    return pyplot.figure(layout="constrained").add_subplot()


def draw(
    axes: "Axes",
    mesh: tuple[Array, NDArray[np.uint32], Array],
    lines: tuple[list[Array], list[Array]],
    title: str,
    style: dict[str, Any],
) -> "Axes":
    (vertices, triangles, values), (polygons, borders) = mesh, lines
    low, high = values.min(), values.max()
    if min(-low, high) > SLIGHT * (high - low) and not {"norm", "vmin", "vmax"} & style.keys():
        style = {"cmap": "RdBu_r", "vmin": min(low, -high), "vmax": max(high, -low)} | style
    style = {"shading": "gouraud"} | style
    shaded = axes.tripcolor(vertices[:, 0], vertices[:, 1], values, triangles=triangles, **style)
    for polygon in polygons:
        axes.fill(polygon[:, 0], polygon[:, 1], fill=False, linewidth=0.6)
    for border in borders:
        axes.plot(border[:, 0], border[:, 1], color="black", linewidth=0.6)
    axes.set(aspect="equal", xlabel="x", ylabel="y", title=title)
    axes.figure.colorbar(shaded, cax=axes.inset_axes((1.04, 0.0, 0.04, 1.0)))
    return axes


def figure_png(plot: Callable[["Axes"], object]) -> bytes | None:
    """A figure that pyplot never hears of, so that a notebook shows it once. None without matplotlib."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        return None
    figure, file = Figure(figsize=(5, 4)), io.BytesIO()
    plot(figure.add_subplot())
    figure.savefig(file, format="png", bbox_inches="tight")
    return file.getvalue()


def plain_png(field: Callable[[Array], Array], bounds: tuple[float, float, float, float]) -> bytes:
    """The field's colours alone, from its least value to its greatest."""
    x0, y0, x1, y1 = bounds
    width, height = (max(round(SIDE * n / max(x1 - x0, y1 - y0)), 2) for n in (x1 - x0, y1 - y0))
    xs, ys = np.linspace(x0, x1, width), np.linspace(y1, y0, height)
    values = field(np.stack(np.meshgrid(xs, ys), axis=-1))
    known = np.isfinite(values)
    pixels = np.zeros((height, width, 4), np.uint8)
    if known.any():
        steps = np.linspace(values[known].min(), values[known].max(), len(COLOURS))
        channels = [np.interp(values[known], steps, channel) for channel in COLOURS.T]
        pixels[known] = np.column_stack([*channels, np.full(known.sum(), 255)])

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in pixels))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header) + chunk(b"IDAT" + rows) + chunk(b"IEND")


def outline_svg(polygons: list[Array], borders: list[Array]) -> str:
    low, high = polygons[0].min(axis=0), polygons[0].max(axis=0)
    scale = 200 / (high - low).max()
    width, height = (high - low) * scale + 4

    def path(lines: list[Array], end: str) -> str:
        placed = [(line - [low[0], high[1]]) * [scale, -scale] + 2 for line in lines]
        return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line) + end for line in placed)

    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}">'
        f'<path d="{path(polygons, "Z")}" fill="#21918c55" fill-rule="evenodd" stroke="#21918c"/>'
        f'<path d="{path(borders, "")}" fill="none" stroke="#21918c"/></svg>'
    )
