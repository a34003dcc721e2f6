"""Rows are added only across what is known to add. Whatever else tells them apart raises a question."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from negotiation.sheets import limits
from negotiation.sheets.cells import labels, numbers, people, periods, subjects
from negotiation.sheets.cells.headings import DATES, Rank, concepts_of, is_unknown
from negotiation.sheets.cells.text import folded, shown
from negotiation.sheets.files.column import Column, Mask, letter
from negotiation.sheets.hospitals.columns import Layout
from negotiation.sheets.hospitals.service_columns import may_hold_sites
from negotiation.sheets.inquiry import ALL, SEVERAL
from negotiation.sheets.reasons import Verdicts
from negotiation.sheets.tables import privacy, roles
from negotiation.sheets.tables.loading import with_merges
from negotiation.sheets.tables.mapping import Mapped
from negotiation.sheets.tables.outline import grouped, is_page_furniture

_TITLE_LEVELS = 3
# Below this share of the rows, repeats are a few DRGs listed twice.
_MANY_REPEATS = 0.3
_KNOWN_TO_ADD = ("drg", "severity", "category", "trait")


@dataclass
class Split:
    """A column, or one level of section titles, that may tell rows apart."""

    # As `--rows` takes it.
    name: str
    texts: Column
    index: int | None = None
    of_hospitals: bool = False


class Splitter:
    def __init__(self, mapped: Mapped, layout: Layout, titles: Column, verdicts: Verdicts) -> None:
        self.mapped, self.verdicts = mapped, verdicts
        self.personal, self.of_discharges = layout.personal, layout.lists_discharges
        self.inquiry = mapped.inquiry
        self.splits = [*self._columns(), *self._titles(titles)]
        # Those across which rows are to be added.
        self.added: list[Split] = []

    def _columns(self) -> Iterator[Split]:
        mapped, kept = self.mapped, self.verdicts.kept
        role_at = {index: roles.role_of(key) for key, index in mapped.indexes.items()}
        for index in sorted(mapped.loaded.keys() & range(len(mapped.meanings))):
            meaning = mapped.meanings[index]
            family = meaning.family if meaning and meaning.rank > Rank.POSSIBLE else ""
            if role_at.get(index, "hospital") not in ("hospital", "drg_name", "service_name"):
                continue
            if index not in role_at and family in (*roles.FIGURES, *DATES, "patient"):
                continue
            cells = with_merges(mapped.table, index, mapped.loaded[index]).map(labels.name)
            if cells.filled[np.argmax(kept)]:
                cells = grouped(cells, kept, summary=not self.of_discharges)
            of_hospitals = role_at.get(index, "" if "hospital" in mapped.given else family) == "hospital"
            yield Split(letter(index), _spelled_alike(cells), index, of_hospitals)

    def _titles(self, titles: Column) -> Iterator[Split]:
        """Of titles that follow one another, the last is the innermost."""
        rows = np.flatnonzero(titles.test(lambda text: text and not is_page_furniture(text)))
        sections = np.cumsum(self.verdicts.kept)[rows].tolist()
        # A later page's title is its row's first cell, without the date or page number beside it.
        later = set(map(folded, titles.values))
        above = [
            cells[0] if folded(cells[0]) in later else " ".join(cells)
            for cells in self.mapped.table.title_cells
        ]
        runs = {0: (0, [text for text in above if not is_page_furniture(text)])}
        for section, row in zip(sections, rows.tolist(), strict=True):
            runs.setdefault(section, (row, []))[1].append(titles[row])
        for level in range(_TITLE_LEVELS if len(rows) else 0):
            named = {row: texts[-1 - level] for row, texts in runs.values() if len(texts) > level}
            texts = Column.of(["", *named.values()])
            codes = np.zeros(len(titles), dtype=np.int32)
            codes[list(named)] = texts.codes[1:]
            column = _spelled_alike(Column(codes, texts.values).filled_down())
            hospitals = sum(map(subjects.is_hospital, column.distinct(self.verdicts.kept)))
            yield Split(f"titles{level + 1}" if level else "titles", column, None, hospitals > 1)

    def keep_one_hospital(self, lines: list[Column]) -> None:
        """`lines` are the rows' services and DRGs."""
        given = self.inquiry.answers.get("hospital", "")
        split = self._naming(given) if given not in ("", ALL) else None
        known = [s for s in self.splits if s.of_hospitals and self._may_be_hospitals(s)]
        if split is None and any(_mentions(title, given) for title in self._about_the_table()) and not known:
            self.inquiry.matched.add("hospital")
            return
        split = split or next((s for s in known if self._varies(s) or given not in ("", ALL)), None)
        if split is None and self.of_discharges and not given:
            self.mapped.ask_for_hospitals(self._suspects(lines))
        if split:
            text = _("The file covers more than one hospital or site. Which should be read?")
            self._ask(split, "hospital", text, "other_hospital", hospital=True)

    def _about_the_table(self) -> list[str]:
        return [*self.mapped.table.titles, self.mapped.table.sheet.name]

    def _naming(self, hospital: str) -> Split | None:
        """Where that hospital is named, be it under a heading that we do not know."""
        ordered = sorted(self.splits, key=lambda split: (not split.of_hospitals, not self._varies(split)))
        texts = [(split, split.texts.distinct(self.verdicts.kept)) for split in ordered]
        wanted = folded(hospital)
        if exact := next((split for split, found in texts if wanted in map(folded, found)), None):
            return exact
        for split, found in texts:
            # "Centro: Hospital Este", or "9002 - Hospital Este".
            mentions = [text for text in found if _mentions(text, hospital)]
            if len(mentions) == 1 and (split.of_hospitals or split.index is None):
                split.texts = split.texts.where(split.texts.test(mentions[0].__eq__), hospital)
                return split
        return None

    def _varies(self, split: Split) -> bool:
        return len(split.texts.distinct(self.verdicts.kept)) > 1

    def _may_be_hospitals(self, split: Split) -> bool:
        """A text of its own on each discharge is not a hospital, whatever its heading."""
        kept = self.verdicts.kept & split.texts.filled
        few = len(split.texts.distinct(kept)) <= max(kept.sum() / 2, privacy.REPEATS)
        return bool(kept.any() and (not self.personal or few or split.texts.test(subjects.is_hospital).any()))

    def _suspects(self, lines: list[Column]) -> list[int]:
        return [s.index for s in self.splits if s.index is not None and self._is_suspect(s, s.index, lines)]

    def _is_suspect(self, split: Split, index: int, lines: list[Column]) -> bool:
        kept, texts = self.verdicts.kept, split.texts.distinct(self.verdicts.kept)
        if not 1 < len(texts) <= kept.sum() / 2:
            return False
        if not (is_unknown(self.mapped.table.headings[index]) or may_hold_sites(self.mapped, index)):
            return False
        explained = (subjects.is_yes_or_no, subjects.is_service, labels.kind, _is_an_amount)
        if subjects.are_sexes_or_ages(texts) or any(all(map(test, texts)) for test in explained):
            return False
        if split.texts.filled[kept].mean() < 0.9:
            return False
        # What follows from the service or from the DRG is not a hospital.
        return all(
            _tells_apart(split.texts, line, kept) or _repeats(line, kept) < kept.sum() / 2 for line in lines
        )

    def ask_about_the_rest(self, columns: list[Column], when: Column, untyped: Mask) -> None:
        """`columns` and `when` are the labels across which rows are known to add."""
        if self.of_discharges:
            for split in self.splits:
                self._consider(split, when)
            return
        lines = reduce(Column.paired, [*columns, *(split.texts for split in self.added)])
        keys = lines.paired(when)
        if (odd := _odd_periods(self.mapped, when, self.verdicts.kept)).distinct(self.verdicts.kept):
            index = self.mapped.indexes["month"]
            years = when.map(lambda period: period.year)
            # "Últimos 12 meses" names no year, and may overlap any.
            rivals = lines.paired(years) if years.filled[self.verdicts.kept].all() else lines
            if self._consider(Split(letter(index), odd, index), rivals):
                keys = keys.paired(odd)
        if (at := self.mapped.indexes.get("year")) is not None:
            # "2025" beside "2025 (proyección)", or "Año actual" beside "Año anterior".
            texts = grouped(self.mapped.labels("year").map(labels.name), self.verdicts.kept, summary=True)
            self.splits.append(Split(letter(at), _spelled_alike(texts), at))
        if len({period for period in when.distinct(self.verdicts.kept) if period.month}) > 1:
            self.inquiry.note(_("The file gives several months or periods, which are added up to the year."))
        for split in sorted(self.splits, key=lambda split: len(split.texts.distinct(self.verdicts.kept))):
            if self._consider(split, keys):
                keys = keys.paired(split.texts)
        self._ask_about_repeats(keys.codes, self.verdicts.kept & ~untyped)

    def _ask_about_repeats(self, keys: NDArray[np.int32], rows: Mask) -> None:
        """After a gap, the same services again may be those of another period or place."""
        pages = np.cumsum(
            ~rows & ~self.verdicts.rows("other_year", "other_hospital", "other_rows", "planned")
        )
        first_pages = np.full(keys.max() + 1, pages[-1])
        np.minimum.at(first_pages, keys[rows], pages[rows])
        again = rows & (first_pages[keys] < pages)
        later = pages >= pages[again.argmax()]
        # A page break may fall between two rows of one DRG.
        if again.sum() > _MANY_REPEATS * (rows & later).sum():
            text = _(
                "From row %(row)s on, a second table repeats the first one's services or DRGs. "
                "Should it be added?"
            )
            options = {"add": _("Yes: add them together"), "skip": _("No: read the first table only")}
            row = self.mapped.row_number((rows & later).argmax())
            if self.inquiry.ask("repeats", text % {"row": row}, options) == "skip":
                self.verdicts.leave(later, "other_table")

    def _consider(self, split: Split, keys: Column) -> bool:
        """Whether rows are added across it."""
        key, kept = f"rows.{split.name}", self.verdicts.kept
        if not (self.inquiry.answers.get(key) or self._has_day_care(split)):
            if (
                self.of_discharges
                or not _tells_apart(split.texts, keys, kept)
                or not self._is_a_label(split, keys)
            ):
                return False
            if self._is_known_to_add(split):
                self._note_added(split)
                return True
        if split.index is None:
            text = _(
                "The file has sections under different titles, which may not add up. Which should be read?"
            )
        else:
            text = _("Column %(column)s tells apart rows that may not add up. Which should be read?")
            text %= {"column": self.mapped.describe(split.index)}
        return self._ask(split, key, text, "other_rows")

    def _has_day_care(self, split: Split) -> bool:
        """Sessions are not discharges, even where no service has both."""
        meaning = None if split.index is None else self.mapped.meanings[split.index]
        heading = "" if split.index is None else self.mapped.table.headings[split.index]
        texts = split.texts.distinct(self.verdicts.kept)
        # A patient may come from the day hospital. Beside "Hospitalización", it is where they were treated.
        is_a_detail = "detail" in concepts_of(heading) and not any(map(labels.is_inpatient, texts))
        if (meaning and meaning.role in ("drg_name", "service_name")) or is_a_detail:
            return False
        return len(texts) > 1 and any(map(labels.is_day_care, texts))

    def _is_a_label(self, split: Split, keys: Column) -> bool:
        """Neither a column of amounts, nor a title that is spelled in two ways here and there."""
        if split.index is None:
            # A second table under a note, where the first has no title, is asked about as a repeat.
            untitled = not split.texts.filled[self.verdicts.kept].all()
            return (
                not (untitled and len(split.texts.distinct()) < 2) and "repeats" not in self.inquiry.answers
            )
        kept = self.verdicts.kept
        texts, many = split.texts.distinct(kept), _repeats(keys, kept) > _MANY_REPEATS * kept.sum()
        if split.index in map(self.mapped.indexes.get, ("drg_name", "service_name")):
            return bool(many)
        if not all(numbers.is_number(text.strip("%€$ ")) for text in texts):
            return True
        is_figure = "other" in concepts_of(self.mapped.table.headings[split.index])
        return not (is_figure or any(map(_is_an_amount, texts))) and bool(
            many or len(texts) <= kept.sum() / 2
        )

    def _is_known_to_add(self, split: Split) -> bool:
        meaning = None if split.index is None else self.mapped.meanings[split.index]
        texts = split.texts.distinct(self.verdicts.kept)
        if meaning and meaning.rank > Rank.POSSIBLE and meaning.role in _KNOWN_TO_ADD:
            return True
        parts = any(all(map(test, texts)) for test in (subjects.is_service, labels.category_heading))
        named = bool(split.texts.filled[self.verdicts.kept].all())
        return named and bool(parts or subjects.are_sexes_or_ages(texts))

    def _note_added(self, split: Split) -> None:
        if split.index is None:
            self.inquiry.note(_("The sections under different titles are added together."))
        else:
            text = _("Rows that differ in column %(column)s are added together.")
            self.inquiry.note(text % {"column": self.mapped.describe(split.index)})

    def _ask(self, split: Split, key: str, text: str, reason: str, *, hospital: bool = False) -> bool:
        kept = self.verdicts.kept
        if len(split.texts.distinct(kept)) > limits.MAX_OPTIONS:
            raise self.mapped.too_many_values(split.index, limits.MAX_OPTIONS)
        seen = privacy.times_seen(split.texts, kept)
        quotable = (seen >= privacy.REPEATS) & hospital if self.personal else (seen > 1) | hospital
        if split.index is not None and split.index >= self.mapped.table.own_columns:
            quotable[:] = True
        elif hospital:
            # "Dr. Peset" and "Gregorio Marañón" are hospitals, and "Pérez Ruiz, Ana" is not.
            quotable &= ~(privacy.names_among(split.texts, kept, 3) & split.texts.test(lambda t: "," in t))
        else:
            quotable &= ~(privacy.names_among(split.texts, kept, 2) | split.texts.test(people.is_a_name))
        found = privacy.options_for(self.mapped, split.texts, kept, quotable)
        given = self.inquiry.answers.get(key, "")
        # The user's own words may be repeated to them.
        own = set(map(folded, given.split(SEVERAL))) - {""}
        found |= {value: (value, value) for value in found if folded(value) in own}
        options = dict(sorted(found.values()) if hospital else found.values()) | {
            ALL: _("All, added together")
        }
        chosen = self.inquiry.ask(key, text, options, several=len(options) > 3 and not hospital).split(
            SEVERAL
        )
        if ALL in chosen:
            self.added.append(split)
            self._note_added(split)
        else:
            self.verdicts.leave(
                split.texts.test(lambda value: found.get(value, "?")[0] not in chosen), reason
            )
        return ALL in chosen or len(chosen) > 1


def _spelled_alike(texts: Column) -> Column:
    firsts: dict[str, str] = {}
    # "<65" and ">65" differ only in their marks.
    return texts.map(lambda text: firsts.setdefault(folded(text) + re.sub(r"[^<>+%]", "", text), text))


def _mentions(text: str, name: str) -> bool:
    return name not in ("", ALL) and f" {folded(name)} " in f" {folded(text)} "


def _is_an_amount(text: str) -> bool:
    return bool(re.search(r"[%€$]|\d[.,]\d", text))


def _repeats(keys: Column, rows: Mask) -> int:
    return int(rows.sum() - np.count_nonzero(np.bincount(keys.codes[rows])))


def _tells_apart(texts: Column, keys: Column, rows: Mask) -> bool:
    return len(texts.values) > 1 and _repeats(keys.paired(texts), rows) < _repeats(keys, rows)


def _odd_periods(mapped: Mapped, when: Column, rows: Mask) -> Column:
    """The texts of a column of periods that are not months, or all of them if some periods cross."""
    found = [period for period in when.distinct(rows) if period.month]
    cells = mapped.labels("month").map(shown)
    if any(a.year == b.year and a.since < b.since <= a.month < b.month for a in found for b in found):
        return cells
    dated = when.test(lambda period: period.month) | cells.test(periods.is_a_day)
    if "month" not in mapped or dated[rows].all():
        return Column.constant("", len(mapped))
    return cells.where(dated, _("Rows with a month or period"))
