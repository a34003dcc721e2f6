"""Reads a column of DRG types, whose codes differ from one grouper to the next."""

from django.utils.translation import gettext as _

from negotiation.sheets.cells import labels
from negotiation.sheets.cells.labels import MEDICAL, SURGICAL
from negotiation.sheets.cells.text import folded
from negotiation.sheets.files.column import Cell, Column, Mask
from negotiation.sheets.tables import privacy
from negotiation.sheets.tables.mapping import Mapped

_MAX_OPTIONS = 5
# Rows of a rarer type are reported as left out, with no question.
_RARE = 0.05


def read_kinds(
    mapped: Mapped, column: Column, rows: Mask, *, activity: bool = False, personal: bool = False
) -> Column:
    words = column.map(lambda cell: folded(labels.name(cell)) if _may_be_a_type(cell) else "")
    kinds = {word: labels.kind(word) for word in sorted(words.distinct(rows))}
    found = set(kinds.values())
    if "o" in kinds and MEDICAL in found and SURGICAL not in found:
        # "Operative", in the partitions of G-DRG and AR-DRG. Beside a "Q" it would be "otros".
        kinds["o"] = SURGICAL
    elif len(kinds) == 2 and MEDICAL not in found and (found == {""} or "s" in kinds):
        surgical = _ask_which_is_surgical(mapped, words, rows, list(kinds), personal=personal)
        kinds = {word: SURGICAL if word == surgical else MEDICAL for word in kinds}
    elif found in ({MEDICAL, ""}, {""}) and 1 < len(kinds) <= _MAX_OPTIONS:
        unknown = [word for word in kinds if not kinds[word]]
        kinds[_ask_which_is_surgical(mapped, words, rows, unknown, personal=personal, or_none=True)] = (
            SURGICAL
        )
    if activity:
        kinds |= _other_types(mapped, words, rows, kinds)
    return words.map(lambda word: kinds.get(word, "") if word else "")


def _may_be_a_type(cell: Cell) -> bool:
    return not (labels.non_inpatient_kind(cell) or labels.is_day_care(cell) or labels.is_uncoded(cell))


def _ask_which_is_surgical(
    mapped: Mapped, words: Column, rows: Mask, among: list[str], *, personal: bool, or_none: bool = False
) -> str:
    rows = rows & words.test(among.__contains__)
    given = folded(mapped.inquiry.answers.get("surgical", ""))
    quotable = (
        (privacy.times_seen(words, rows) >= privacy.REPEATS) | (not personal) | words.test(given.__eq__)
    )
    found = privacy.options_for(mapped, words, rows, quotable)
    options = dict(sorted(found.values())) | ({"none": _("None of these")} if or_none else {})
    text = _("Column %(column)s gives the type in codes of its own. Which of them means surgical?")
    answer = mapped.inquiry.ask(
        "surgical", text % {"column": mapped.describe(mapped.indexes["type"])}, options
    )
    return next((word for word, (key, _label) in found.items() if key == answer), "")


def _other_types(mapped: Mapped, words: Column, rows: Mask, kinds: dict[str, str]) -> dict[str, str]:
    """Some groupers have a third type, for procedures outside the theatre: "A" in G-DRG, "K" in GHM."""
    unknown = [word for word, kind in kinds.items() if not kind]
    # Words beside both known types say that a row has none. Codes may be anything.
    others = [word for word in unknown if len(word) < 3 or MEDICAL not in kinds.values()]
    common = words.test(others.__contains__)[rows].sum() > _RARE * rows.sum()
    if not common or len(kinds) > _MAX_OPTIONS or SURGICAL not in kinds.values():
        return {}
    text = _("Column %(column)s has types that are neither medical nor surgical. How should they be counted?")
    options = {MEDICAL: _("As medical"), SURGICAL: _("As surgical"), "skip": _("Leave them out")}
    answer = mapped.inquiry.ask(
        "other_types", text % {"column": mapped.describe(mapped.indexes["type"])}, options
    )
    return dict.fromkeys(others, "" if answer == "skip" else answer)
