"""Which columns an activity table uses, and so which shape it has."""

import math
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from django.utils.translation import gettext as _

from negotiation.sheets.cells import labels, numbers
from negotiation.sheets.cells.headings import DATES, Meaning, Rank, has_unknown_word
from negotiation.sheets.cells.text import shown
from negotiation.sheets.files.column import letter
from negotiation.sheets.hospitals.catalogue import Weights
from negotiation.sheets.hospitals.dating import map_periods
from negotiation.sheets.hospitals.service_columns import map_service, map_unnamed_service
from negotiation.sheets.tables import roles
from negotiation.sheets.tables.header import Table
from negotiation.sheets.tables.mapping import Mapped

BY_SERVICE, BY_DRG, BY_DISCHARGE = "by_service", "by_drg", "by_discharge"


@dataclass
class Layout:
    shape: str
    # The types or severities that have columns of their own; [""] if the table is not wide.
    parts: list[str]
    # The share of the rows that count one discharge.
    singles: float
    # Key of a total -> the column of the matching mean, for rows where the total is missing.
    spare_means: dict[str, int] = field(default_factory=dict)

    @property
    def summary(self) -> bool:
        return self.shape != BY_DISCHARGE

    @property
    def personal(self) -> bool:
        """Whether a row may be one patient."""
        return self.singles >= 0.5

    @property
    def lists_discharges(self) -> bool:
        """Also true of a file whose counts are all 1, but for its totals."""
        return self.singles >= 0.9


def merit(table: Table) -> int:
    found = table.families
    has_service = bool(found & {"service", "service_code", "service_name", "labels"})
    if not (has_service or "drg" in found):
        # Its sheet's name may be its service.
        return int({"type", "discharges", "weight"} <= found)
    # Without any of these, a table of DRGs is likely the catalogue that goes with the activity.
    return (
        2 if found & {"discharges", "patient", "trait", *DATES} or (has_service and "weight" in found) else 1
    )


def map_columns(mapped: Mapped, catalogue: Weights | None) -> Layout:
    mapped.choose_year("discharges")
    _map_labels(mapped, catalogue)
    parts = _wide_parts(mapped)
    if not parts:
        given_elsewhere = bool(catalogue and catalogue.gives("kind") and "drg" in mapped)
        mapped.assign("type", mapped.candidates("type"), doubt="leave" if given_elsewhere else "ask")
    elif parts[0] in roles.SEVERITIES:
        mapped.assign("type", mapped.candidates("type"))
    for part in parts or [""]:
        mapped.assign(roles.key_of("discharges", part), _counts(mapped, part), doubt="ask")
    counted = bool(parts) or "discharges" in mapped
    shape = (BY_DRG if "drg" in mapped else BY_SERVICE) if counted else BY_DISCHARGE
    layout = Layout(shape, parts or [""], _share_of_ones(mapped) if counted else 1)
    if shape == BY_SERVICE and "service" not in mapped and "category" not in mapped:
        map_unnamed_service(mapped, personal=layout.personal)
    for role in DATES:
        mapped.assign(role, {} if counted else mapped.candidates(role), doubt="ask")
    map_periods(mapped)
    for family in ("weight", "stay"):
        _map_figure(mapped, layout, family, catalogue)
    _check_complete(mapped, layout, catalogue)
    return layout


def _map_labels(mapped: Mapped, catalogue: Weights | None) -> None:
    map_service(mapped)
    # Beside a service and with no catalogue, a bare "Código" is as likely the service's.
    mapped.assign(
        "drg", mapped.candidates("drg"), doubt="leave" if "service" in mapped and not catalogue else "take"
    )
    for role in ("drg_name", "severity"):
        mapped.assign(role, mapped.candidates(role) if "drg" in mapped else {})
    mapped.assign("category", {} if "service" in mapped else mapped.candidates("category"))
    mapped.assign("hospital", mapped.candidates("hospital"), doubt="leave")


def _share_of_ones(mapped: Mapped) -> float:
    columns = [mapped.loaded[i] for key, i in mapped.indexes.items() if roles.role_of(key) == "discharges"]
    counts = np.concatenate([c.figures(numbers.as_count) for c in columns])
    return float((counts == 1).sum() / max((counts > 0).sum(), 1))


def _wide_parts(mapped: Mapped) -> list[str]:
    for possible, role in ((roles.KINDS, "type"), (roles.SEVERITIES, "severity")):
        parts = mapped.parts("discharges", possible)
        declined = [part for part in possible if mapped.declined(roles.key_of("discharges", part))]
        absent = [part for part in possible if part not in (*parts, *declined)]
        uncounted = [part for family in ("weight", "stay") for part in mapped.parts(family, tuple(absent))]
        is_given = any(mapped.given.get(roles.key_of("discharges", part)) is not None for part in parts)
        is_long = mapped.given.get("discharges") is not None or role in mapped or mapped.candidates(role)
        is_wide = len(parts) > 1 or (parts and (uncounted or declined or _lacks_whole(mapped, parts[0])))
        if is_given or (is_wide and not is_long):
            _ask_for_absent_counts(mapped, uncounted or absent, insist=bool(uncounted))
            return parts
    return []


def _lacks_whole(mapped: Mapped, part: str) -> bool:
    """Another block, under a name that we do not know, may be the other type rather than the whole."""
    own, others = (
        set(map(mapped.table.group_of, mapped.candidates("discharges", part=p))) for p in (part, "")
    )
    return not others or any(map(has_unknown_word, others - own))


def _ask_for_absent_counts(mapped: Mapped, parts: list[str], *, insist: bool) -> None:
    """Under a heading that we do not know, a whole type or severity would be lost with no row left out."""
    doubtful = mapped.candidates("discharges")
    rivals = [
        index
        for index, heading in enumerate(mapped.table.headings)
        if has_unknown_word(heading) and (index in doubtful or _may_be_counts(mapped, index))
    ]
    rivals = [index for index in rivals if index not in mapped.given.values()]
    if parts and rivals:
        mapped.ask_for(roles.key_of("discharges", parts[0]), rivals)
    if insist:
        raise mapped.missing([roles.key_of("discharges", parts[0])])


def _counts(mapped: Mapped, part: str) -> dict[int, Meaning]:
    found = mapped.candidates("discharges", part=part)
    if mapped.candidates(*DATES):
        # Among single discharges, "Nº" numbers the rows and "Episodios" may be an identifier. A count is 1.
        def is_all_ones(index: int) -> bool:
            return all(1 in numbers.readings(cell).values() for cell in mapped.loaded[index].distinct())

        doubtful = [i for i, meaning in found.items() if meaning.rank == Rank.SURE and not is_all_ones(i)]
        return {index: Meaning("discharges", Rank.POSSIBLE) for index in doubtful}
    if any(meaning.rank == Rank.SURE for meaning in found.values()):
        # "Altas" beside "Altas validadas" is a question; beside a bare "Total" or "Ingresos" it is not.
        def rivals(index: int) -> bool:
            return found[index].rank != Rank.FAIR and not labels.is_only_a_total(mapped.table.headings[index])

        return {index: Meaning("discharges", Rank.SURE) for index in found if rivals(index)} or found
    if mapped.table.families & {"patient", "trait"}:
        return {
            index: Meaning("discharges", Rank.POSSIBLE) for index in found if not _numbers_rows(mapped, index)
        }
    return found


def _numbers_rows(mapped: Mapped, index: int) -> bool:
    sample = [shown(cell) for cell in mapped.table.sample(index)]
    return len(sample) > 1 and sample == [str(row) for row in range(1, len(sample) + 1)]


def _map_figure(mapped: Mapped, layout: Layout, family: str, catalogue: Weights | None) -> None:
    has_dates = family == "stay" and all(role in mapped for role in DATES)
    elsewhere = has_dates or bool(catalogue and catalogue.gives(family) and "drg" in mapped)
    for part in layout.parts:
        _map_one(mapped, layout, family, part, has_dates, "leave" if has_dates else "ask")
    if (
        layout.parts != [""]
        and not elsewhere
        and not all(roles.key_of(family, p) in mapped for p in layout.parts)
    ):
        _map_one(mapped, layout, family, "", has_dates, "ask")


def _map_one(mapped: Mapped, layout: Layout, family: str, part: str, has_dates: bool, doubt: str) -> None:
    totals, means, plain = (mapped.candidates(f"{how}{family}", part=part) for how in ("total_", "mean_", ""))
    sure_means = [index for index, meaning in means.items() if meaning.rank == Rank.SURE]
    if layout.summary and len(sure_means) == 1 and not totals:
        totals = {i: m for i, m in plain.items() if _multiplies_out(mapped, i, sure_means[0], part)}
    # A total is exact where a mean is rounded. Beside one discharge, a "mean stay" is its DRG's, not its own.
    choices = [totals, means, plain] if layout.summary else [totals | plain, {} if has_dates else means]
    trusted = [found for found in choices if any(meaning.rank > Rank.POSSIBLE for meaning in found.values())]
    key = roles.key_of(family, part)
    mapped.assign(
        key, trusted[0] if trusted else {i: m for found in choices for i, m in found.items()}, doubt=doubt
    )
    if layout.summary and mapped.indexes.get(key) in totals and len(sure_means) == 1:
        layout.spare_means[key] = sure_means[0]


def _multiplies_out(mapped: Mapped, bare: int, mean: int, part: str) -> bool:
    """Whether a bare "Días de estancia" is the mean beside it times the discharges, and so their total."""
    counts = mapped.indexes.get(roles.key_of("discharges", part))
    if counts is None:
        return False
    rows = mapped.loaded[bare].paired(mapped.loaded[mean].paired(mapped.loaded[counts])).values
    agreeing = [
        any(math.isclose(whole, each * count, rel_tol=0.1) for whole, each, count in spellings)
        for total, others in rows
        if (spellings := list(product(*(numbers.readings(cell).values() for cell in (total, *others)))))
        and spellings[0][2] > 1
    ]
    return sum(agreeing) > 0.9 * len(agreeing)


def _check_complete(mapped: Mapped, layout: Layout, catalogue: Weights | None) -> None:
    def looked_up(attribute: str) -> bool:
        return bool(catalogue and "drg" in mapped and catalogue.gives(attribute))

    def has(family: str) -> bool:
        own = family in mapped or all(roles.key_of(family, part) in mapped for part in layout.parts)
        return own or looked_up(family)

    lacking = {
        "service": not any(role in mapped for role in ("service", "drg", "category", "type"))
        and layout.parts == [""],
        "discharges": not layout.summary and not _rows_are_discharges(mapped),
        "weight": not has("weight"),
        "stay": not (has("stay") or all(role in mapped for role in DATES) or mapped.declined("stay")),
    }
    if not any(lacking.values()):
        return
    lacking["type"] = "type" not in mapped and layout.parts[0] not in roles.KINDS and not looked_up("kind")
    advice = ""
    if "drg" in mapped and not catalogue and not lacking["discharges"]:
        advice = _("A DRG catalogue can supply the type, the weight and the stay.")
    elif lacking["service"]:
        advice = _("An activity file needs a service or a DRG on each row.")
    raise mapped.missing([role for role in roles.OF_ACTIVITY if lacking.get(role)], advice)


def _rows_are_discharges(mapped: Mapped) -> bool:
    """With no column of counts, either each row is a discharge or the count's heading is unknown."""
    if mapped.declined("discharges") or mapped.candidates(*DATES) or any(role in mapped for role in DATES):
        return True
    if not any(role in mapped for role in ("service", "drg", "category")):
        return False
    stay = mapped.meanings[mapped.indexes["stay"]] if "stay" in mapped else None
    of_a_group = bool(stay and stay.role == "mean_stay")
    if "patient" in mapped.table.families and not of_a_group:
        return True
    unexplained = [index for index in range(len(mapped.meanings)) if _may_be_counts(mapped, index)]
    like_discharges = "trait" in mapped.table.families or _has_whole_stays(mapped) or _keys_repeat(mapped)
    if not unexplained and like_discharges and not of_a_group:
        mapped.inquiry.note(_("No column of counts was found, so each row counts as one discharge."))
        return True
    if not unexplained and (of_a_group or "service" not in mapped):
        return False
    options = {letter(index): mapped.describe(index) for index in unexplained}
    text = _("No column was recognised as the number of discharges. Which is it?")
    # Either answer comes back as a given column, so this call always raises.
    mapped.inquiry.ask("column.discharges", text, options | {"none": _("None: each row is one discharge")})
    return False


def _has_whole_stays(mapped: Mapped) -> bool:
    """Beside a service and a DRG, and under a plain "Estancia"."""
    if not all(role in mapped for role in ("service", "drg", "stay")):
        return False
    meaning = mapped.meanings[mapped.indexes["stay"]]
    stays = mapped.table.sample(mapped.indexes["stay"])
    return bool(meaning and meaning.role == "stay") and all(shown(cell).isdecimal() for cell in stays)


def _may_be_counts(mapped: Mapped, index: int) -> bool:
    if index in mapped.indexes.values() or mapped.meanings[index]:
        return False
    sample = [numbers.readings(cell).values() for cell in mapped.table.sample(index)]
    return sum(any(value % 1 == 0 for value in values) for values in sample) > 0.7 * len(sample)


def _keys_repeat(mapped: Mapped) -> bool:
    keys = mapped.labels("service")
    for role in ("drg", "severity", "type", "year", "hospital"):
        keys = keys.paired(mapped.labels(role))
    rows = keys.test(any)
    return len(keys.distinct(rows)) <= 0.8 * rows.sum()
