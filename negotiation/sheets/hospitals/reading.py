"""From a file to sums by service, DRG and type."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import IO

import numpy as np
from django.utils.translation import gettext as _

from negotiation.formatting import number
from negotiation.sheets import limits
from negotiation.sheets.cells import labels, periods
from negotiation.sheets.files.column import Column, Mask
from negotiation.sheets.hospitals import double_counting, services
from negotiation.sheets.hospitals.catalogue import Weights
from negotiation.sheets.hospitals.columns import BY_DISCHARGE, BY_SERVICE, Layout, map_columns, merit
from negotiation.sheets.hospitals.figures import Block, BlockReader
from negotiation.sheets.hospitals.labelling import Labels, label_rows
from negotiation.sheets.hospitals.leftovers import (
    left_out,
    note_unknown_indicators,
    note_unread_blocks,
    nothing_read,
)
from negotiation.sheets.hospitals.sums import Sum, are_year_to_date, without_overlaps
from negotiation.sheets.inquiry import Inquiry
from negotiation.sheets.reasons import UNCODED, LeftOut
from negotiation.sheets.tables import roles
from negotiation.sheets.tables.choosing import choose_tables
from negotiation.sheets.tables.header import Table
from negotiation.sheets.tables.mapping import Mapped, load_table
from negotiation.sheets.tables.outline import outline_of
from negotiation.sheets.tables.reshaping import plain

_MAX_DRGS = 5_000
_USUAL_WEIGHTS = (0.2, 6)
_LONGEST_USUAL_STAY = 30


@dataclass
class Activity:
    shape: str = ""
    sums: list[Sum] = field(default_factory=list)
    # Both by code.
    services: dict[str, str] = field(default_factory=dict)
    drg_names: dict[str, str] = field(default_factory=dict)
    skipped: list[LeftOut] = field(default_factory=list)
    # The year that the file speaks of, if it does.
    year: str = ""
    # Only in a partial reading. Their rows are among those skipped too.
    uncoded: list[Sum] = field(default_factory=list)
    non_inpatient: list[Sum] = field(default_factory=list)

    @property
    def groups(self) -> list[list[Sum]]:
        return [self.sums, self.uncoded, self.non_inpatient]


def read_activity(
    file: IO[bytes], inquiry: Inquiry, catalogue: Weights | None = None, *, partial: bool = False
) -> Activity:
    """`partial` is for a year under way, and also sums what is not coded yet or is not inpatient.

    Raises Invalid, or its kind Unanswered.
    """
    return _read_tables(choose_tables(file, inquiry, "activity", merit), inquiry, catalogue, partial=partial)


def _read_tables(
    tables: list[Table], inquiry: Inquiry, catalogue: Weights | None, *, partial: bool
) -> Activity:
    activity, of_sheets = Activity(), []
    for position, table in enumerate(tables):

        def progress(done: float, before: int = position) -> None:
            inquiry.progress((before + done) / len(tables))

        mapped = load_table(plain(table, inquiry), inquiry, roles.OF_ACTIVITY, progress)
        start = len(activity.sums)
        _add_table(activity, mapped, catalogue, one_of_several=len(tables) > 1, partial=partial)
        of_sheets.append(activity.sums[start:])
    whole = double_counting.sheet_of_totals([table.sheet.name for table in tables], of_sheets, inquiry)
    if whole is not None:
        return _read_tables(tables[:whole] + tables[whole + 1 :], inquiry, catalogue, partial=partial)
    if not any(activity.groups):
        inquiry.check_year(inquiry.years)
        raise nothing_read(activity.skipped)
    if len(activity.services) > limits.MAX_SERVICES:
        raise mapped.too_many_values(mapped.indexes.get("service"))
    if activity.shape != BY_DISCHARGE:
        _count_periods_once(activity, mapped)
    activity.year = _main_year(activity)
    if activity.sums:
        _note_unusual_means(activity.sums, inquiry)
    return activity


def _count_periods_once(activity: Activity, mapped: Mapped) -> None:
    groups = activity.groups
    hinted = any(map(periods.says_so_far, [*mapped.table.titles, *mapped.table.headings]))
    if are_year_to_date(activity.sums, mapped.inquiry, hinted=hinted):
        groups = [[item._replace(since=min(item.month, 1)) for item in sums] for sums in groups]
    activity.sums, activity.uncoded, activity.non_inpatient = without_overlaps(groups, mapped.inquiry)


def _main_year(activity: Activity) -> str:
    years: Counter[str] = Counter()
    for item in (item for sums in activity.groups for item in sums if item.year):
        years[item.year] += item.discharges
    return max(years, key=years.__getitem__, default="")


def _note_unusual_means(sums: list[Sum], inquiry: Inquiry) -> None:
    discharges = sum(item.discharges for item in sums)
    weight, stay = (
        sum(item.weight for item in sums) / discharges,
        sum(item.stays for item in sums) / discharges,
    )
    if not _USUAL_WEIGHTS[0] <= weight <= _USUAL_WEIGHTS[1] or stay > _LONGEST_USUAL_STAY:
        text = _("A mean weight of %(weight)s with a mean stay of %(stay)s is unusual. Check the columns.")
        inquiry.note(text % {"weight": number(weight, 2), "stay": number(stay, 1)})


def _add_table(
    activity: Activity, mapped: Mapped, catalogue: Weights | None, *, one_of_several: bool, partial: bool
) -> None:
    layout = map_columns(mapped, catalogue)
    outline = outline_of(mapped, summary=layout.summary, personal=layout.personal)
    found = label_rows(mapped, layout, outline, one_of_several=one_of_several, partial=partial)
    if not layout.summary:
        double_counting.ask_about_repeated_discharges(mapped, outline.verdicts)
    reader = BlockReader(mapped, layout, found, catalogue)
    blocks = [reader.read(part, outline.verdicts.copy()) for part in layout.parts]
    if layout.summary:
        for part, block in zip(layout.parts, blocks, strict=True):
            if layout.shape == BY_SERVICE and not layout.lists_discharges:
                double_counting.ask_about_unlabelled_totals(mapped, block, found)
            double_counting.compare_with_stated_total(mapped, block, roles.key_of("discharges", part))
    if layout.parts != [""]:
        double_counting.compare_parts_with_whole(mapped, blocks)
    kept = np.logical_or.reduce([block.verdicts.kept for block in blocks])
    unpriced = [_unpriced(mapped, layout, block, found) for block in blocks] if partial else []
    served = np.logical_or.reduce([kept, *(uncoded | other.filled for uncoded, other in unpriced)])
    codes = _service_codes(activity, mapped, found, served, catalogue)
    _name_drgs(activity, mapped, found, kept, catalogue)
    for block in blocks:
        activity.sums += _sums(block, block.verdicts.kept, codes, found.drg, found.period)
    no_drg, nothing = Column.constant("", len(mapped)), np.zeros(len(mapped))
    for block, (uncoded, other) in zip(blocks, unpriced, strict=False):
        unweighed = replace(block, weight=nothing, stays=np.nan_to_num(block.stays).clip(0))
        activity.uncoded += _sums(unweighed, uncoded, codes, no_drg, found.period)
        visits = replace(unweighed, kind=other, stays=nothing)
        activity.non_inpatient += _sums(visits, other.filled, codes, no_drg, found.period)
    activity.skipped += left_out(mapped, layout, blocks, found.drg)
    note_unknown_indicators(mapped)
    note_unread_blocks(mapped)
    activity.shape = layout.shape


def _unpriced(mapped: Mapped, layout: Layout, block: Block, found: Labels) -> tuple[Mask, Column]:
    """The discharges that await their coding, and the kind of each row that is not of discharges."""
    rows = block.verdicts.rows(*UNCODED) & (block.discharges > 0)
    served = found.service.filled | (not found.service.distinct())
    kinds = Column.constant("", len(mapped))
    if not layout.summary:
        return rows & served, kinds
    # In a summary a row with no type may as well be a subtotal, so it must say what it is.
    said = block.kind.filled | found.drg.filled
    for cells in map(mapped.labels, ("type", "drg", "drg_name", "service")):
        kinds = kinds.otherwise(cells.map(labels.non_inpatient_kind))
        said |= cells.test(labels.is_uncoded)
    kinds = kinds.where(~rows | block.kind.filled | found.drg.filled, "")
    return rows & said & served & ~kinds.filled, kinds


def _service_codes(
    activity: Activity, mapped: Mapped, found: Labels, kept: Mask, catalogue: Weights | None
) -> Column:
    if len(written := found.service.distinct(kept)) > 5 * limits.MAX_SERVICES:
        raise mapped.too_many_values(mapped.indexes.get("service"))
    if written:
        pairs = found.service.paired(found.service_name)
        named = pairs.map(lambda pair: services.service_named(*pair))
        named = named.where(~found.service.filled, Column.constant(services.whole_hospital(), len(mapped)))
        named_apart = {services.service_named(*pair) for pair in pairs.distinct(kept) if pair[1]}
    else:
        listed = found.drg.map(
            lambda code: entry.category if catalogue and (entry := catalogue.find(code)) else ""
        )
        categories = found.category.otherwise(listed)
        some = categories.distinct(kept)
        if some:
            mapped.inquiry.note(
                _("No column of services was found, so diagnostic categories stand in for them.")
            )
        else:
            mapped.inquiry.note(_("No column of services was found, so the whole hospital is one service."))
        named = categories.map(
            lambda code: services.category_named(code) if some else services.whole_hospital()
        )
        named_apart = set()
    for code, name in named.distinct(kept):
        activity.services[code] = services.better_name(activity.services.get(code, name), name)
    activity.services |= dict(sorted(named_apart))
    return named.map(lambda service: service.code)


def _name_drgs(
    activity: Activity, mapped: Mapped, found: Labels, kept: Mask, catalogue: Weights | None
) -> None:
    codes = found.drg.distinct(kept)
    if len(codes) > _MAX_DRGS:
        raise mapped.too_many_values(mapped.indexes["drg"], _MAX_DRGS)
    own = dict(reversed(found.drg.paired(found.drg_name).distinct(kept & found.drg_name.filled)))
    for code in codes:
        entry = catalogue.find(code) if catalogue else None
        activity.drg_names.setdefault(code, own.get(code) or (entry.name if entry else ""))


def _sums(block: Block, rows: Mask, service: Column, drg: Column, period: Column) -> list[Sum]:
    groups = service.paired(drg).paired(block.kind.paired(period))
    discharges, weight, stays = (
        np.bincount(groups.codes[rows], figures[rows], minlength=len(groups.values)).tolist()
        for figures in (block.discharges, block.weight, block.stays)
    )
    return [
        Sum(line[0], line[1], kind, int(discharges[code]), weight[code], stays[code], *when)
        for code, (line, (kind, when)) in enumerate(groups.values)
        if discharges[code]
    ]
