"""Each row's discharges, total weight and total stay: its own where it has them, or else the catalogue's."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from negotiation.formatting import number
from negotiation.sheets.cells import labels, numbers
from negotiation.sheets.cells.headings import DATES
from negotiation.sheets.cells.labels import MEDICAL, SURGICAL
from negotiation.sheets.files.column import Column, Figures, Mask
from negotiation.sheets.hospitals.catalogue import MAX_STAY, MAX_WEIGHT, Weights
from negotiation.sheets.hospitals.columns import BY_DRG, Layout
from negotiation.sheets.hospitals.labelling import Labels
from negotiation.sheets.reasons import UNCODED, Verdicts
from negotiation.sheets.tables import roles
from negotiation.sheets.tables.mapping import Mapped
from negotiation.sheets.tables.spelling import read_dates, read_numbers

MEAN, TOTAL = "mean", "total"
_MAX_COUNT = 10_000_000
# What the mean over a whole file can be, for telling a column of means from one of totals.
_POSSIBLE_MEANS = {"weight": (0.15, 40.0), "stay": (0.3, 120.0)}
_USUAL_MEAN_WEIGHT = 6.0


@dataclass
class Block:
    """The whole table or, in a wide one, the columns of one type or severity."""

    verdicts: Verdicts
    kind: Column
    severity: Column
    discharges: Figures
    weight: Figures
    stays: Figures


class BlockReader:
    def __init__(self, mapped: Mapped, layout: Layout, found: Labels, catalogue: Weights | None) -> None:
        self.mapped, self.layout, self.labels = mapped, layout, found
        self.catalogue = catalogue if "drg" in mapped else None

    def read(self, part: str, verdicts: Verdicts) -> Block:
        length = len(self.mapped)
        kind = Column.constant(part, length) if part in roles.KINDS else self.labels.kind
        severity = Column.constant(part, length) if part in roles.SEVERITIES else self.labels.severity
        nothing = np.full(length, np.nan)
        block = Block(verdicts, kind, severity, self._counts(part, verdicts), nothing, nothing)
        if self.layout.summary:
            _leave_out_sums_of_severities(block, self.labels)
        entries = self._entries(severity)
        self._add_kinds(block, entries)
        self._add_weights(block, part, entries)
        self._add_stays(block, part, entries)
        return block

    def _counts(self, part: str, verdicts: Verdicts) -> Figures:
        if not self.layout.summary:
            return np.ones(len(self.mapped))
        index = self.mapped.indexes[roles.key_of("discharges", part)]
        cells = self.mapped.loaded[index]
        counts = read_numbers(self.mapped, index, verdicts.kept, whole=True)
        counts[cells.test(numbers.is_dash)] = 0
        whole = (np.abs(counts - np.rint(counts)) < 1e-6) & (counts >= 0) & (counts <= _MAX_COUNT)
        if part:
            verdicts.leave(((counts == 0) | ~cells.filled) & ~self._has_figures(part), "blank")
        verdicts.leave(cells.test(numbers.is_masked), "masked")
        verdicts.leave(~whole, "no_count")
        verdicts.leave(counts == 0, "zero")
        return np.where(whole, np.rint(counts), np.nan)

    def _has_figures(self, part: str) -> Mask:
        """An empty count beside a weight is a fault; with nothing beside it, there are no such cases."""
        key = roles.key_of("weight", part)
        if key not in self.mapped or self.layout.shape == BY_DRG:
            return np.zeros(len(self.mapped), dtype=bool)
        return self.mapped.loaded[self.mapped.indexes[key]].test(
            lambda cell: any(numbers.readings(cell).values())
        )

    def _entries(self, severity: Column) -> Column:
        if not (catalogue := self.catalogue):
            return Column.constant(None, len(self.mapped))
        return self.labels.drg.paired(severity).map(lambda pair: catalogue.find(*pair))

    def _leave_out_lacking(self, block: Block, lacking: Mask, entries: Column, reason: str) -> None:
        if self.catalogue:
            block.verdicts.leave(lacking & ~self.labels.drg.filled, "no_drg")
            block.verdicts.leave(lacking & ~entries.test(bool), "unknown_drg")
            if reason != "no_type":
                needed = self.labels.drg.test(self.catalogue.needs_severity)
                block.verdicts.leave(lacking & needed & ~block.severity.filled, "no_severity")
        block.verdicts.leave(lacking, reason)

    def _add_kinds(self, block: Block, entries: Column) -> None:
        block.kind = block.kind.otherwise(entries.map(lambda entry: entry.kind if entry else ""))
        typed = "type" in self.mapped or (self.catalogue and self.catalogue.gives("kind"))
        if not typed and block.verdicts.kept.any() and not block.kind.distinct(block.verdicts.kept):
            text = _(
                "Nothing says which rows are medical and which surgical, and the two have different prices. "
                "Give a column or a DRG catalogue with the type, or say that all the rows are of one type."
            )
            options = {MEDICAL: _("All are medical"), SURGICAL: _("All are surgical")}
            block.kind = Column.constant(self.mapped.inquiry.ask("type", text, options), len(self.mapped))
        self._leave_out_lacking(block, ~block.kind.filled, entries, "no_type")

    def _add_weights(self, block: Block, part: str, entries: Column) -> None:
        own, written = self._own("weight", part, block)
        block.verdicts.leave(written & ~((own >= 0) & (own <= MAX_WEIGHT * block.discharges)), "no_weight")
        block.weight = self._completed(own, "weight", part, block, entries)
        self._leave_out_lacking(block, np.isnan(block.weight), entries, "no_weight")

    def _add_stays(self, block: Block, part: str, entries: Column) -> None:
        own, written = self._own("stay", part, block)
        if (
            all(role in self.mapped for role in DATES)
            and (needed := (block.verdicts.kept | block.verdicts.rows(*UNCODED)) & ~written).any()
        ):
            admitted, left = read_dates(self.mapped, [self.mapped.indexes[role] for role in DATES], needed)
            block.verdicts.leave(needed & np.isnan(left - admitted), "no_dates")
            block.verdicts.leave(needed & (left < admitted), "dates_reversed")
            own, written = np.where(needed, (left - admitted) * block.discharges, own), written | needed
        block.verdicts.leave(written & ~((own >= 0) & (own <= MAX_STAY * block.discharges)), "no_stay")
        block.stays = self._completed(own, "stay", part, block, entries)
        if self.mapped.declined("stay") and np.isnan(block.stays).all():
            self.mapped.inquiry.note(_("No stays were read, so beds will not limit the plan."))
            block.stays = np.zeros(len(self.mapped))
        self._leave_out_lacking(block, np.isnan(block.stays), entries, "no_stay")

    def _completed(self, own: Figures, family: str, part: str, block: Block, entries: Column) -> Figures:
        listed = entries.figures(lambda entry: entry and getattr(entry, family)) * block.discharges
        borrowed = block.verdicts.kept & np.isnan(own) & ~np.isnan(listed)
        if borrowed.any() and roles.key_of(family, part) in self.mapped:
            text = _("Rows with nothing under “%(role)s”, which take the catalogue's figure: %(count)s.")
            self.mapped.inquiry.note(
                text % {"role": roles.name_of(family), "count": number(int(borrowed.sum()))}
            )
        if (
            borrowed.any()
            and "severity" in self.mapped
            and self.catalogue
            and not self.catalogue.gives("severity")
        ):
            self.mapped.inquiry.note(
                _("The file has severities and the catalogue has none. Check that both are of one grouper.")
            )
        return np.where(np.isnan(own), listed, own)

    def _own(self, family: str, part: str, block: Block) -> tuple[Figures, Mask]:
        """The rows' totals, and where something was written, readable or not."""
        mapped, rows = self.mapped, block.verdicts.kept
        key = roles.key_of(family, part) if roles.key_of(family, part) in mapped else family
        if key not in mapped:
            return np.full(len(mapped), np.nan), np.zeros(len(mapped), dtype=bool)
        index = mapped.indexes[key]
        counts = block.discharges if key != family or not part else self._counts_of_all_parts(family, rows)
        if (sources := mapped.table.sources) and index < mapped.table.own_columns:
            # One figure for all the blocks of its row.
            counts = np.bincount(sources, np.nan_to_num(counts)).astype(float)[sources]
        said = self._said_to_be(family, index) or (TOTAL if key in self.layout.spare_means else "")
        figures = self._numbers(family, index, rows, said)
        if (
            self.layout.summary
            and self._mean_or_total(family, index, said, figures[rows], counts[rows]) == MEAN
        ):
            figures = figures * block.discharges
        else:
            figures = figures * np.divide(
                block.discharges, counts, out=np.ones(len(counts)), where=counts > 0
            )
            figures = self._with_spare_mean(family, key, figures, block)
        return figures, ~np.isnan(figures) | mapped.loaded[index].test(labels.name)

    def _numbers(self, family: str, index: int, rows: Mask, said: str) -> Figures:
        whole_days = family == "stay" and said == TOTAL and self.layout.summary
        figures = read_numbers(self.mapped, index, rows, small=said == MEAN, whole=whole_days)
        if family == "stay":
            figures[self.mapped.loaded[index].test(numbers.is_dash)] = 0
        return figures

    def _counts_of_all_parts(self, family: str, rows: Mask) -> Figures:
        if self.layout.shape != BY_DRG:
            text = _(
                "The file gives one “%(role)s” for each row, so its medical and surgical lines "
                "share one mean."
            )
            self.mapped.inquiry.note(text % {"role": roles.name_of(family)})
        indexes = [self.mapped.indexes[roles.key_of("discharges", part)] for part in self.layout.parts]
        return np.nansum([read_numbers(self.mapped, index, rows, whole=True) for index in indexes], axis=0)

    def _said_to_be(self, family: str, index: int) -> str:
        if not self.layout.summary:
            # One discharge's weight is below a thousand; its stay need not be.
            return MEAN if family == "weight" else TOTAL
        meaning = self.mapped.meanings[index]
        by_heading = (
            meaning.role.removesuffix(family).rstrip("_") if meaning and meaning.family == family else ""
        )
        return self.mapped.inquiry.answers.get(f"{family}_is") or by_heading

    def _mean_or_total(self, family: str, index: int, said: str, figures: Figures, counts: Figures) -> str:
        known = ~np.isnan(figures)
        figures, counts = figures[known], counts[known]
        if not said and (not figures.any() or (counts == 1).all()):
            return MEAN
        if not said:
            means = {MEAN: (figures * counts).sum() / counts.sum(), TOTAL: figures.sum() / counts.sum()}
            least, most = _POSSIBLE_MEANS[family]
            possible = [reading for reading, mean in means.items() if least <= mean <= most]
            # Beside a DRG, a bare "weight" is by custom that DRG's.
            customary = (
                self.layout.shape == BY_DRG and family == "weight" and means[MEAN] <= _USUAL_MEAN_WEIGHT
            )
            # Days add up to whole days.
            customary |= family == "stay" and MEAN in possible and (figures % 1 > 0).mean() > 0.5
            said = MEAN if customary else possible[0] if len(possible) == 1 else ""
        text = _("Is column %(column)s a mean for each discharge, or the total of its row?")
        options = {MEAN: _("A mean for each discharge"), TOTAL: _("The total of the row")}
        question = text % {"column": self.mapped.describe(index)}
        if (
            (answer := self.mapped.inquiry.answers.get(f"{family}_is"))
            or not said
            or self.layout.parts == [""]
        ):
            return self.mapped.inquiry.ask(f"{family}_is", question, options, default=answer or said)
        return said

    def _with_spare_mean(self, family: str, key: str, totals: Figures, block: Block) -> Figures:
        if key not in self.layout.spare_means:
            return totals
        index, rows = self.layout.spare_means[key], block.verdicts.kept
        from_means = self._numbers(family, index, rows, MEAN) * block.discharges
        # A mean printed with no decimals is off by up to a half.
        leeway = (
            0.02 * np.abs(totals)
            + np.where(from_means % block.discharges.clip(1), 0.05, 0.5) * block.discharges
        )
        if (differing := rows & (np.abs(totals - from_means) > leeway + 1)).any():
            text = _(
                "In row %(row)s, column %(total)s is not column %(mean)s times the discharges. "
                "The total is used."
            )
            columns = {
                "total": self.mapped.describe(self.mapped.indexes[key]),
                "mean": self.mapped.describe(index),
            }
            row = self.mapped.row_number(differing.argmax(), self.mapped.indexes[key])
            self.mapped.inquiry.note(text % {"row": row, **columns})
        return np.where(np.isnan(totals), from_means, totals)


def _leave_out_sums_of_severities(block: Block, found: Labels) -> None:
    """A DRG's row with no severity, beside rows that split the same discharges by severity."""
    split = block.verdicts.kept & block.severity.filled
    if split.any() and (block.verdicts.kept & ~split).any():
        groups = found.service.paired(found.drg)
        sums = np.bincount(groups.codes[split], block.discharges[split], minlength=len(groups.values))
        block.verdicts.leave(~split & (sums[groups.codes] == block.discharges), "total")
