"""Headings that repeat mark a table's blocks of columns, wherever the names above them stand."""

import re
from collections import Counter
from itertools import pairwise

from django.utils.translation import gettext as _

from negotiation.sheets.cells import labels
from negotiation.sheets.cells.text import folded


def unnamed(number: int) -> str:
    return _("Block %(number)s") % {"number": number}


def aligned(names: list[str], below: list[str]) -> list[str]:
    """The row of names, with each block's over its first column. `below` has each column's headings."""
    below = list(map(folded, below))
    repeated = [heading for heading, times in Counter(below).items() if heading and times > 1]
    starts = [index for index, heading in enumerate(below) if heading in repeated[:1]]
    placed = [at for at, (before, name) in enumerate(pairwise(["", *names])) if name not in ("", before)]
    if set(starts) <= set(placed):
        return list(names)
    inside = [at for at in placed if below[at] in repeated]
    found = [[at for at in inside if start <= at < end] for start, end in pairwise([*starts, len(below)])]
    # Unless they are alike, the blocks may start elsewhere, or the repeats be mere chance.
    size = starts[1] - starts[0]
    alike = len({tuple(filter(None, below[start : start + size])) for start in starts}) == 1
    for shift in range(1, starts[0] + 1):
        if alike and not all(found) and all(start - shift in placed for start in starts):
            return [*names[: starts[0] - shift], *[""] * shift, *names[starts[0] - shift : -shift]]
    if alike and found[0] and len(inside) == len(starts):
        found = [[at] for at in inside]
    if max(map(len, found)) != 1 or not (alike or all(found)):
        return list(names)
    moved = {names[at] for at in inside}
    row = ["" if name in moved else name for name in names]
    # The first block's name may stand over the labels too, and it needs none beside mere comparisons.
    is_clear = any(below[at] for at in placed if at < starts[0]) or all(map(_is_a_comparison, moved))
    for number, (start, own) in enumerate(zip(starts, found, strict=True), 1):
        if own or number > 1 or not is_clear:
            row[start] = names[own[0]] if own else unnamed(number)
    return row


def _is_a_comparison(name: str) -> bool:
    return labels.is_planned(name) or bool(re.search(r"%|anterior|previous|prior", name.lower()))
