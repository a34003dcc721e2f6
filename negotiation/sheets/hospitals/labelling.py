"""Gives each row its service, DRG, type and year, wherever the report puts them."""

import re
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from negotiation.sheets.cells import labels, people, periods, subjects
from negotiation.sheets.cells.periods import Period
from negotiation.sheets.cells.text import shown
from negotiation.sheets.files.column import Column, Mask
from negotiation.sheets.hospitals.columns import BY_DRG, BY_SERVICE, Layout
from negotiation.sheets.hospitals.dating import check_year, date_rows
from negotiation.sheets.hospitals.service_columns import ask_whether_services_are_sites
from negotiation.sheets.hospitals.services import service_named
from negotiation.sheets.hospitals.splitting import Splitter
from negotiation.sheets.reasons import Verdicts
from negotiation.sheets.tables import privacy
from negotiation.sheets.tables.kinds import read_kinds
from negotiation.sheets.tables.loading import with_merges
from negotiation.sheets.tables.mapping import Mapped
from negotiation.sheets.tables.outline import Outline, grouped, service_of_title, under_titles
from negotiation.sheets.tables.spelling import read_numbers


@dataclass
class Labels:
    service: Column
    service_name: Column
    drg: Column
    drg_name: Column
    severity: Column
    kind: Column
    category: Column
    period: Column


def label_rows(
    mapped: Mapped, layout: Layout, outline: Outline, *, one_of_several: bool, partial: bool
) -> Labels:
    verdicts = outline.verdicts
    drgs = _drg_cells(mapped, verdicts)
    titles = _titles(mapped, layout, outline, drgs)
    if not one_of_several:
        check_year(mapped, titles, verdicts.kept, summary=layout.summary)
    # What a title says of the rows under it is taken only from summaries.
    groups = titles if layout.summary else Column.constant("", len(mapped))
    service, kind = _services_and_kinds(mapped, layout, outline, groups)
    categories = grouped(mapped.labels("category").map(labels.name), verdicts.kept, summary=layout.summary)
    found = Labels(
        service=service,
        service_name=mapped.labels("service_name").map(labels.name),
        drg=drgs.map(labels.drg_code),
        drg_name=mapped.labels("drg_name").map(labels.name).otherwise(drgs.map(labels.drg_title)),
        severity=mapped.labels("severity").map(labels.severity).otherwise(drgs.map(labels.drg_severity)),
        kind=kind,
        category=categories.map(labels.category).otherwise(
            under_titles(mapped, groups, labels.category_heading, verdicts.kept)
        ),
        period=Column.constant(Period(), len(mapped)),
    )
    if layout.summary:
        _leave_out_plans(mapped, verdicts)
    if layout.personal:
        _keep_only_labels(mapped, found, verdicts.kept)
    if one_of_several:
        _label_by_sheet(found, mapped, verdicts.kept)
    ask_whether_services_are_sites(mapped, found.service, verdicts.kept)
    _keep_people_out_of_services(mapped, found, verdicts.kept)
    splitter = Splitter(mapped, layout, titles, verdicts)
    codes = found.service.map(lambda name: service_named(name).code)
    splitter.keep_one_hospital([codes, found.drg])
    found.period = date_rows(mapped, titles, verdicts, summary=layout.summary, insist=partial)
    if layout.shape == BY_DRG:
        rest = drgs.test(labels.is_the_rest) | found.drg_name.test(labels.is_the_rest)
        verdicts.leave(~found.drg.filled & ~rest, "no_drg")
    if found.service.distinct(verdicts.kept):
        verdicts.leave(~found.service.filled, "no_service")
    untyped = ~found.kind.filled & ("type" in mapped and layout.shape == BY_SERVICE)
    splitter.ask_about_the_rest(
        [codes, found.category, found.drg, found.kind, found.severity], found.period, untyped
    )
    return found


def _keep_only_labels(mapped: Mapped, found: Labels, rows: Mask) -> None:
    """A patient's name may stand under any heading. Rows left out are held to the same rule."""
    services = privacy.labels_among(found.service, rows, subjects.is_service) & found.service.filled
    if services.any():
        text = _("A service that appears only once may be a person's name, so row %(row)s is in “%(other)s”.")
        _move_to_other_services(mapped, found, found.service.filled & ~services, rows, text)
    else:
        found.service = Column.constant("", len(mapped))
    known = found.service_name.where(~found.service_name.test(subjects.is_service), "")
    found.service_name = privacy.titles_of(found.service, found.service_name, rows).otherwise(known)
    found.drg_name = privacy.titles_of(found.drg, found.drg_name, rows)
    for role in ("service", "service_name", "drg_name"):
        if role in mapped and not getattr(found, role).distinct():
            text = _("Column %(column)s is not read: its text does not repeat, so it may be about patients.")
            mapped.inquiry.note(text % {"column": mapped.describe(mapped.indexes[role])})
            mapped.drop(role)


def _keep_people_out_of_services(mapped: Mapped, found: Labels, rows: Mask) -> None:
    """A report by doctor has them where another has its services."""
    if not any(map(people.is_a_name, {*found.service.values, *found.service_name.values})):
        return
    written, names = found.service, found.service_name.map(people.without_doctor)
    found.service_name = names.where(_name_people(names, rows), "")
    found.service = written.map(people.without_doctor)
    personal = (written.filled & ~found.service.filled) | _name_people(found.service, rows)
    text = _("Some services read as people's names, from row %(row)s on. They are in “%(other)s”.")
    _move_to_other_services(mapped, found, personal, rows, text)


def _name_people(services: Column, rows: Mask) -> Mask:
    """One text is too little to go by: a unit may have a long name of its own."""
    return privacy.names_among(services, rows, 3) & (len(services.distinct(rows)) > 1)


def _move_to_other_services(mapped: Mapped, found: Labels, moved: Mask, rows: Mask, note: str) -> None:
    other = _("Other services")
    found.service = found.service.where(moved, f"OTHER - {other}")
    if (moved & rows).any():
        mapped.inquiry.note(note % {"row": mapped.row_number(np.argmax(moved & rows)), "other": other})


def _drg_cells(mapped: Mapped, verdicts: Verdicts) -> Column:
    """A DRG may be written once for its severities."""
    drgs = mapped.labels("drg")
    if "severity" not in mapped or "discharges" not in mapped:
        return drgs
    return drgs.where(mapped.labels("severity").filled, grouped(drgs, verdicts.kept, summary=True))


def _titles(mapped: Mapped, layout: Layout, outline: Outline, drgs: Column) -> Column:
    """A pivot table puts each group's name, with its subtotal, in the column of the codes."""
    if layout.summary and "service" in mapped:
        services = mapped.labels("service")
        alone = ~mapped.labels("type").filled & ~drgs.filled & ("type" in mapped or "drg" in mapped)
        hospitals = outline.verdicts.kept & alone & services.test(subjects.is_hospital)
        outline.verdicts.leave(hospitals, "total")
        return outline.titles.where(hospitals, services)
    if layout.shape != BY_DRG:
        return outline.titles
    kept, has_code = outline.verdicts.kept, drgs.test(labels.drg_code)
    named = kept & ~has_code & drgs.test(lambda cell: labels.name(cell) and not labels.is_the_rest(cell))
    if not named[np.argmax(kept)]:
        named = _numbered_groups(mapped, drgs, kept)
        drgs = drgs.map(lambda cell: f"MDC {cell}")
    outline.verdicts.leave(named, "total")
    return outline.titles.where(named, drgs)


def _numbered_groups(mapped: Mapped, drgs: Column, kept: Mask) -> Mask:
    """A category written "04 Respiratorio" looks like a DRG, but is the sum of the DRGs under it."""
    groups = kept & drgs.test(lambda cell: re.match(r"\d\d?\b", shown(cell)) and labels.drg_title(cell))
    if "discharges" in mapped and groups[np.argmax(kept)]:
        counts = np.nan_to_num(read_numbers(mapped, mapped.indexes["discharges"], kept, whole=True)) * kept
        if not np.bincount(np.cumsum(groups), np.where(groups, counts, -counts)).any():
            return groups
    return np.zeros(len(mapped), dtype=bool)


def _services_and_kinds(
    mapped: Mapped, layout: Layout, outline: Outline, titles: Column
) -> tuple[Column, Column]:
    verdicts = outline.verdicts
    services = mapped.labels("service").map(labels.name)
    if "type" in mapped:
        types = mapped.labels("type")
        # Only a type that groups the rows, left of their other labels, is written once for several.
        if mapped.indexes["type"] < max(mapped.indexes.get("service", -1), mapped.indexes.get("drg", -1)):
            types = grouped(types, verdicts.kept, summary=layout.summary)
        kinds = read_kinds(mapped, types, verdicts.kept, activity=True, personal=layout.personal)
    elif (
        layout.shape == BY_SERVICE
        and layout.parts == [""]
        and services.map(labels.spelled_out_kind).distinct(verdicts.kept)
    ):
        return _nested(services, verdicts)
    else:
        kinds = under_titles(mapped, titles, labels.spelled_out_kind, verdicts.kept)
    if "service" not in mapped:
        return _services_of_titles(mapped, titles, verdicts.kept), kinds
    return _filled_in(mapped, layout, services, kinds, verdicts), kinds


def _nested(cells: Column, verdicts: Verdicts) -> tuple[Column, Column]:
    """Services and types in one column. Whichever comes first groups the other, in subtotals."""
    kinds = cells.map(labels.spelled_out_kind)
    services = cells.where(kinds.filled | verdicts.rows("total"), "")
    first = np.argmax((verdicts.kept | verdicts.rows("text")) & cells.filled)
    if kinds.filled[first] and not services.distinct(verdicts.kept):
        return services, kinds
    if kinds.filled[first]:
        verdicts.leave(kinds.filled, "total")
        return services, kinds.filled_down()
    verdicts.leave(services.filled & np.append(kinds.filled[1:], False), "total")
    return services.filled_down(), kinds


def _services_of_titles(mapped: Mapped, titles: Column, data: Mask) -> Column:
    services = under_titles(mapped, titles, service_of_title, data)
    return services if services.filled[data].all() else Column.constant("", len(mapped))


def _filled_in(mapped: Mapped, layout: Layout, services: Column, kinds: Column, verdicts: Verdicts) -> Column:
    if layout.shape == BY_SERVICE and "type" not in mapped:
        return services
    # A "Total" further left ends the last service's rows, and starts the totals' own.
    inner = kinds.filled | mapped.labels("drg").test(labels.drg_code)
    ends = verdicts.rows("total") & ~services.filled & inner
    filled = grouped(services.where(ends, "Total"), verdicts.kept, summary=layout.summary)
    inherited = filled.filled & ~services.filled
    verdicts.leave(inherited & filled.test(labels.is_total), "total")
    if layout.shape == BY_SERVICE and inherited.any() and not _has_other_labels(mapped):
        # A second "Médico" under one service is not that service's.
        keys = np.cumsum(services.filled) * len(kinds.values) + kinds.codes
        repeated = np.ones(len(keys), dtype=bool)
        repeated[np.unique(keys, return_index=True)[1]] = False
        filled = filled.where(inherited & repeated, "")
    if (inherited & filled.filled & verdicts.kept).any():
        mapped.inquiry.note(_("Rows with an empty service are given the one above them."))
    return filled


def _has_other_labels(mapped: Mapped) -> bool:
    """Such as a month or a year, which lets a service and type come more than once."""
    first_figure = mapped.indexes.get("discharges", 0)
    ours = (mapped.indexes["service"], mapped.indexes["type"], mapped.indexes.get("service_name"))
    return any(ours[0] < index < first_figure and index not in ours for index in mapped.loaded)


def _label_by_sheet(found: Labels, mapped: Mapped, data: Mask) -> None:
    name = mapped.table.sheet.name
    if (kind := labels.spelled_out_kind(name)) and not found.kind.distinct(data):
        found.kind = Column.constant(kind, len(mapped))
    elif not found.service.distinct(data) and not periods.names_no_service(name):
        found.service = Column.constant(labels.name(name), len(mapped))


def _leave_out_plans(mapped: Mapped, verdicts: Verdicts) -> None:
    """A follow-up report gives each service a row for "Real" and another for "Pactado"."""
    for index in mapped.loaded.keys() - set(mapped.indexes.values()):
        cells = with_merges(mapped.table, index, mapped.loaded[index])
        if not cells.filled[np.argmax(verdicts.kept)]:
            continue  # Remarks on some rows, not a label of each.
        if (verdicts.kept & cells.test(labels.is_actual)).any():
            verdicts.leave(grouped(cells, verdicts.kept, summary=True).test(labels.is_planned), "planned")
