"""The pieces of a drawing.

Horizontal positions are percentages and vertical ones pixels, with no viewBox: a chart then stretches
from a phone to a projector while its text keeps the page's size. Series differ in shape as well as colour.
"""

from html import escape

_MARKERS = (
    '<circle r="5"/>',
    '<rect x="-5" y="-5" width="10" height="10"/>',
    '<path d="M0-6 6 5H-6Z"/>',
    '<path d="M0-7 6 0 0 7-6 0Z"/>',
    '<path d="M0 6 6-5H-6Z"/>',
)


def series_class(index: int) -> str:
    return f"series-{index % len(_MARKERS)}"


def text(x: float, y: float, words: str, kind: str = "", dx: int = 0) -> str:
    return f'<text x="{x:.2f}%" y="{y:.1f}" dx="{dx}" class="{kind}">{escape(words)}</text>'


def line(x1: float, y1: float, x2: float, y2: float, kind: str) -> str:
    return f'<line x1="{x1:.2f}%" y1="{y1:.1f}" x2="{x2:.2f}%" y2="{y2:.1f}" class="{kind}"/>'


def box(x1: float, x2: float, y: float, height: float, kind: str) -> str:
    left, width = min(x1, x2), abs(x2 - x1)
    return f'<rect x="{left:.2f}%" y="{y:.1f}" width="{width:.2f}%" height="{height}" class="{kind}"/>'


def marker(x: float, y: float, index: int) -> str:
    shape = _MARKERS[index % len(_MARKERS)]
    return f'<svg x="{x:.2f}%" y="{y:.1f}" class="marker {series_class(index)}">{shape}</svg>'


def shorten(words: str, length: int) -> str:
    """Cuts from the middle: names that begin alike are told apart by their ends."""
    if len(words) <= length:
        return words
    tail = length // 3
    return f"{words[: length - tail - 1].rstrip()}…{words[-tail:]}"
