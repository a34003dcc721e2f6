"""Which column holds the service: the one that discharged, not the one that admitted or what was billed."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from negotiation.sheets.cells import labels, periods, subjects
from negotiation.sheets.cells.headings import Meaning, Rank, concepts_of, may_head_sites
from negotiation.sheets.cells.text import folded
from negotiation.sheets.files.column import Column, Mask
from negotiation.sheets.tables import privacy, roles
from negotiation.sheets.tables.mapping import Mapped

_ADMITTING, _DISCHARGING = -1, 1


class _Claim(NamedTuple):
    """What speaks for a column."""

    event: int
    rank: Rank
    # Whether its cells read as clinical services.
    clinical: bool


def map_service(mapped: Mapped) -> None:
    found = mapped.candidates("service_code", "service", "service_name")
    found = {i: m for i, m in found.items() if m.rank == Rank.SURE or not _names_the_hospital(mapped, i)}
    groups = _best_groups(mapped, found)
    if len(groups) > 1 and "service" not in mapped.given:
        mapped.ask_for("service", [group[0] for group in groups])
    codes, plain, names = (
        {index: found[index] for index in (groups[0] if groups else []) if found[index].role == role}
        for role in ("service_code", "service", "service_name")
    )
    mapped.assign("service", codes or plain or names)
    named = names or (plain if codes else {})
    mapped.assign("service_name", {i: m for i, m in named.items() if i != mapped.indexes.get("service")})
    if "service" in mapped and _event(mapped, mapped.indexes["service"]) == _ADMITTING:
        mapped.inquiry.note(
            _("The services are those that admitted. Activity belongs to those that discharged.")
        )


def _names_the_hospital(mapped: Mapped, index: int) -> bool:
    wanted = folded(mapped.inquiry.answers.get("hospital", ""))
    return bool(wanted) and wanted in map(folded, mapped.loaded[index].distinct())


def may_hold_sites(mapped: Mapped, index: int) -> bool:
    """Headed like a column of services, with no cell that reads as one."""
    return may_head_sites(mapped.table.headings[index]) and not any(
        map(subjects.is_service, mapped.loaded[index].distinct())
    )


def ask_whether_services_are_sites(mapped: Mapped, services: Column, rows: Mask) -> None:
    """Or else a region's hospitals would be saved as one hospital's services."""
    if "service" not in mapped or "service" in mapped.given or mapped.inquiry.answers.get("hospital"):
        return
    indexes = [mapped.indexes[role] for role in ("service", "service_name") if role in mapped]
    meaning = mapped.meanings[indexes[0]]
    is_doubtful = meaning and meaning.rank < Rank.SURE and all(may_hold_sites(mapped, i) for i in indexes)
    if is_doubtful and len(services.distinct(rows)) > 1:
        mapped.ask_for_hospitals(indexes[:1])


def _event(mapped: Mapped, index: int) -> int:
    concepts = concepts_of(mapped.table.headings[index])
    return ("discharge" in concepts) - bool(concepts & {"admission", "admissions"})


def _best_groups(mapped: Mapped, found: dict[int, Meaning]) -> list[list[int]]:
    """The columns that no other beats on every count. A code and its name have one claim."""
    alike: dict[tuple[int, Rank], list[int]] = defaultdict(list)
    for index, meaning in found.items():
        alike[_event(mapped, index), meaning.rank].append(index)
    claims = {
        _Claim(*key, any(_is_clinical(mapped, index) for index in group)): group
        for key, group in alike.items()
    }
    best = sorted(
        (claim for claim in claims if not any(other != claim and _beats(other, claim) for other in claims)),
        key=lambda claim: -claim.rank,
    )
    groups = [claims[claim] for claim in best]
    return groups[:1] + [group for group in groups[1:] if not _part_alike(mapped, groups[0][0], group[0])]


def _beats(one: _Claim, other: _Claim) -> bool:
    named_well = one.event == _DISCHARGING or one.rank == Rank.SURE
    if other.event == _ADMITTING and one.event != _ADMITTING:
        return one.clinical or named_well
    if one.event == _ADMITTING and other.event != _ADMITTING:
        return False
    return (
        all(a >= b for a, b in zip(one, other, strict=True))
        or (
            one.clinical
            and not other.clinical
            and named_well
            and (other.event, other.rank) != (_DISCHARGING, Rank.SURE)
        )
        or (one.event, one.rank) == (_DISCHARGING, Rank.SURE)
    )


def _is_clinical(mapped: Mapped, index: int) -> bool:
    cells = mapped.loaded[index]
    return bool(cells.test(subjects.is_service).sum() > 0.5 * cells.filled.sum())


def _part_alike(mapped: Mapped, first: int, second: int) -> bool:
    one, other = (mapped.loaded[index].map(folded) for index in (first, second))
    rows = one.filled & other.filled
    return len(one.paired(other).distinct(rows)) == len(one.distinct(rows)) == len(other.distinct(rows))


def map_unnamed_service(mapped: Mapped, *, personal: bool) -> None:
    """With no DRGs, names before the figures may be the services, or else hospitals or patients."""

    def has_names(index: int) -> bool:
        cells = mapped.loaded[index]
        names = cells.test(
            lambda cell: isinstance(cell, str) and labels.name(cell) and not periods.names_no_service(cell)
        )
        kept = privacy.labels_among(cells, np.ones(len(cells), dtype=bool), subjects.is_service)
        return bool(names.sum() > 0.7 * cells.filled.sum() and (kept.any() or not personal))

    first_figure = min(index for key, index in mapped.indexes.items() if roles.role_of(key) == "discharges")
    taken = mapped.indexes.values()
    free = [
        i for i in range(first_figure) if not mapped.meanings[i] and i in mapped.loaded and i not in taken
    ]
    named = [index for index in free if mapped.table.headings[index] or index == 0]
    usable = [index for index in named if has_names(index) and not _names_the_hospital(mapped, index)]
    mapped.assign("service", dict.fromkeys(usable, Meaning("service", Rank.POSSIBLE)), doubt="ask")
