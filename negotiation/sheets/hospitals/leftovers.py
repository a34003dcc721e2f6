"""Accounts for the rows and blocks of an activity table that were not counted."""

import numpy as np
from django.utils.translation import gettext as _

from negotiation.errors import Invalid
from negotiation.formatting import number
from negotiation.sheets import limits
from negotiation.sheets.cells import labels
from negotiation.sheets.cells.headings import has_unknown_word
from negotiation.sheets.files.column import Column
from negotiation.sheets.hospitals.columns import Layout
from negotiation.sheets.hospitals.figures import Block
from negotiation.sheets.reasons import REASONS, LeftOut, some_rows
from negotiation.sheets.tables import roles
from negotiation.sheets.tables.crosstabs import figure_named
from negotiation.sheets.tables.mapping import Mapped

_WITHOUT_DISCHARGES = ("total", "text", "headings", "other_table")
_FIGURE_AT_FAULT = {"no_weight": "weight", "no_stay": "stay"}


def left_out(mapped: Mapped, layout: Layout, blocks: list[Block], drgs: Column) -> list[LeftOut]:
    groups = []
    for reason in REASONS:
        group = LeftOut(reason, mapped.table.sheet.name, [], [], [])
        is_counted = reason not in _WITHOUT_DISCHARGES and not (reason == "shifted" and layout.summary)
        figure = _FIGURE_AT_FAULT.get(reason, "discharges")
        for part, block in zip(layout.parts, blocks, strict=True):
            rows = np.flatnonzero(block.verdicts.rows(reason))
            index = mapped.indexes.get(roles.key_of(figure, part), mapped.indexes.get(figure))
            counts = np.nan_to_num(block.discharges[rows], nan=-1).astype(int).tolist()
            group.rows.extend(mapped.row_numbers(rows, index))
            group.discharges.extend(count if is_counted and count >= 0 else None for count in counts)
            group.drgs.extend([drgs[row] for row in rows] if layout.summary else [""] * len(rows))
        if group.rows:
            groups.append(group.once_a_row() if mapped.table.sources or len(blocks) > 1 else group)
    return groups


def note_unknown_indicators(mapped: Mapped) -> None:
    """One of them may be one of ours, misspelled."""
    rows = {
        row
        for index in mapped.table.sources_of_figures.keys() & mapped.loaded.keys()
        if index not in mapped.indexes.values() and has_unknown_word(mapped.table.headings[index])
        for row in mapped.row_numbers(np.flatnonzero(mapped.loaded[index].filled), index)
    }
    if rows:
        text = _("These rows are not read, because their indicator is not known: %(rows)s.")
        mapped.inquiry.note(text % {"rows": some_rows(sorted(rows))})


def note_unread_blocks(mapped: Mapped) -> None:
    table = mapped.table
    unread = [
        mapped.describe(index)
        for index, heading in enumerate(table.headings)
        if (group := table.group_of(index))
        and not (index in mapped.indexes.values() or labels.is_only_a_total(group))
        and (figure := figure_named(heading.rpartition(" / ")[2]))
        and figure.meaning
        and figure.meaning.role == "discharges"
    ]
    if unread:
        text = _("These columns of discharges are not read: %(columns)s.")
        mapped.inquiry.note(text % {"columns": ", ".join(unread)})


def nothing_read(skipped: list[LeftOut]) -> Invalid:
    lines = [
        _("Rows: %(count)s, from row %(row)s. %(reason)s")
        % {"count": number(len(group.rows)), "row": group.rows[0], "reason": group.message}
        for group in sorted(skipped, key=lambda group: -len(group.rows))[:3]
    ]
    return limits.refusal("nothing_read", " ".join([_("Every row was left out."), *lines]))
