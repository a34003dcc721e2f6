"""From a file to sums by service, DRG and type."""

from dataclasses import dataclass, field
from typing import IO, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from negotiation.errors import Invalid
from negotiation.formatting import number
from negotiation.sheets import limits
from negotiation.sheets.cells import labels
from negotiation.sheets.files.column import Column, Mask
from negotiation.sheets.hospitals import double_counting, services
from negotiation.sheets.hospitals.catalogue import Weights
from negotiation.sheets.hospitals.columns import BY_SERVICE, Layout, map_columns, merit
from negotiation.sheets.hospitals.figures import Block, BlockReader
from negotiation.sheets.hospitals.labelling import Labels, label_rows, too_many_values
from negotiation.sheets.inquiry import Inquiry
from negotiation.sheets.reasons import REASONS, LeftOut
from negotiation.sheets.tables import roles
from negotiation.sheets.tables.choosing import choose_tables
from negotiation.sheets.tables.mapping import Mapped, load_table
from negotiation.sheets.tables.outline import outline_of, year_of_title

_MAX_DRGS = 5_000
_USUAL_WEIGHTS = (0.2, 6)
_LONGEST_USUAL_STAY = 30


class Sum(NamedTuple):
    service: str
    # Empty where the file has none.
    drg: str
    kind: str
    discharges: int
    weight: float
    stays: float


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


def read_activity(file: IO[bytes], inquiry: Inquiry, catalogue: Weights | None = None) -> Activity:
    """Raises Invalid, or its kind Unanswered."""
    activity = Activity()
    tables = choose_tables(file, inquiry, "activity", merit)
    for position, table in enumerate(tables):

        def progress(done: float, before: int = position) -> None:
            inquiry.progress((before + done) / len(tables))

        mapped = load_table(table, inquiry, roles.OF_ACTIVITY, progress)
        _add_table(activity, mapped, catalogue, one_of_several=len(tables) > 1)
    if not activity.sums:
        raise _nothing_read(activity.skipped)
    if len(activity.services) > limits.MAX_SERVICES:
        raise too_many_values(mapped, "service")
    _note_unusual_means(activity.sums, inquiry)
    return activity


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
    activity: Activity, mapped: Mapped, catalogue: Weights | None, *, one_of_several: bool
) -> None:
    layout = map_columns(mapped, catalogue)
    outline = outline_of(mapped, summary=layout.summary)
    found = label_rows(mapped, layout, outline, one_of_several=one_of_several)
    reader = BlockReader(mapped, layout, found, catalogue)
    blocks = [reader.read(part, outline.verdicts.copy()) for part in layout.parts]
    if layout.summary:
        for part, block in zip(layout.parts, blocks, strict=True):
            double_counting.ask_about_repeated_tables(mapped, block, found, outline.restarts)
            if layout.shape == BY_SERVICE:
                double_counting.ask_about_unlabelled_totals(mapped, block, found)
            double_counting.compare_with_stated_total(mapped, block, roles.key_of("discharges", part))
    if layout.parts != [""]:
        double_counting.compare_parts_with_whole(mapped, blocks)
    kept = np.logical_or.reduce([block.verdicts.kept for block in blocks])
    codes = _service_codes(activity, mapped, found, kept, catalogue)
    _name_drgs(activity, mapped, found, kept, catalogue)
    for block in blocks:
        activity.sums += _sums(block, codes, found.drg)
    activity.skipped += _left_out(mapped, layout, blocks, found.drg)
    activity.shape = layout.shape
    activity.year = activity.year or _year(mapped, found.year, kept)


def _service_codes(
    activity: Activity, mapped: Mapped, found: Labels, kept: Mask, catalogue: Weights | None
) -> Column:
    if len(written := found.service.distinct(kept)) > 5 * limits.MAX_SERVICES:
        raise too_many_values(mapped, "service")
    if written:
        pairs = found.service.paired(found.service_name)
        named = pairs.map(lambda pair: services.service_named(*pair))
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
        raise too_many_values(mapped, "drg", _MAX_DRGS)
    own = dict(reversed(found.drg.paired(found.drg_name).distinct(kept & found.drg_name.filled)))
    for code in codes:
        entry = catalogue.find(code) if catalogue else None
        activity.drg_names.setdefault(code, own.get(code) or (entry.name if entry else ""))


def _sums(block: Block, service: Column, drg: Column) -> list[Sum]:
    kept = block.verdicts.kept
    groups = service.paired(drg).paired(block.kind)
    discharges, weight, stays = (
        np.bincount(groups.codes[kept], figures[kept], minlength=len(groups.values)).tolist()
        for figures in (block.discharges, block.weight, block.stays)
    )
    return [
        Sum(pair[0], pair[1], kind, int(discharges[code]), weight[code], stays[code])
        for code, (pair, kind) in enumerate(groups.values)
        if discharges[code]
    ]


def _left_out(mapped: Mapped, layout: Layout, blocks: list[Block], drgs: Column) -> list[LeftOut]:
    groups = []
    for reason in REASONS:
        masks = [block.verdicts.rows(reason) for block in blocks]
        rows = np.flatnonzero(np.logical_or.reduce(masks))
        if not len(rows):
            continue
        counts = np.array(
            [np.where(m[rows], b.discharges[rows], np.nan) for m, b in zip(masks, blocks, strict=True)]
        )
        known = ~np.isnan(counts).all(axis=0) & (reason not in ("total", "text", "headings", "other_table"))
        if reason == "shifted" and layout.summary:
            known[:] = False
        sums = np.nansum(counts, axis=0).astype(int).tolist()
        discharges = [count if is_known else None for count, is_known in zip(sums, known, strict=True)]
        codes = [drgs[row] for row in rows] if layout.summary else [""] * len(rows)
        numbers = (rows + mapped.row_number(0)).tolist()
        groups.append(LeftOut(reason, mapped.table.sheet.name, numbers, discharges, codes))
    return groups


def _year(mapped: Mapped, years: Column, kept: Mask) -> str:
    if (dated := kept & years.filled).any():
        return years.values[np.bincount(years.codes[dated]).argmax()]
    titles = [labels.year(mapped.table.sheet.name), *map(year_of_title, mapped.table.titles)]
    return mapped.year or next(filter(None, titles), "")


def _nothing_read(skipped: list[LeftOut]) -> Invalid:
    lines = [
        _("Rows: %(count)s, from row %(row)s. %(reason)s")
        % {"count": number(len(group.rows)), "row": group.rows[0], "reason": group.message}
        for group in sorted(skipped, key=lambda group: -len(group.rows))[:3]
    ]
    return limits.refusal("nothing_read", " ".join([_("Every row was left out."), *lines]))
