"""The contract in force as returns meet it: its lines, and which of them a sum belongs to."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from negotiation.follow_up.figures import UNCODED, Entry, Figures, summed
from negotiation.models import INPATIENT_KINDS, Kind, Proposal
from negotiation.wording.goals import names_in
from optimizer.money import ZERO, apportion

WEIGHT_KINDS = (Kind.MEDICAL.value, Kind.SURGICAL.value)
# The topic of every inpatient line. No line has this code.
DISCHARGES = ""


@dataclass(frozen=True)
class Line:
    code: str
    name: str
    service: str
    kind: str
    cases: int
    mean_weight: Decimal
    mean_stay: Decimal
    # For each unit of weight if it is paid by weight, and otherwise for each case.
    price: Decimal

    @property
    def is_inpatient(self) -> bool:
        return self.kind in INPATIENT_KINDS

    @property
    def by_weight(self) -> bool:
        return self.kind in WEIGHT_KINDS

    @property
    def planned(self) -> Figures:
        return Figures(self.cases, self.cases * self.mean_weight, self.cases * self.mean_stay)

    def counting(self, cases: int, weight: Decimal | None, stays: Decimal | None) -> Figures:
        """Fills in what was not given, from what was agreed."""
        if not self.is_inpatient:
            return Figures(cases)
        assumed = cases * self.mean_weight
        return Figures(
            cases,
            assumed if weight is None else weight,
            cases * self.mean_stay if stays is None else stays,
            *((cases, assumed) if weight is None and self.by_weight else (0, ZERO)),
            without_stays=cases if stays is None else 0,
        )


class Placed(NamedTuple):
    """One month's figures: by line, and by label for what fits no line."""

    lines: dict[str, Figures]
    outside: dict[str, Figures]


class Agreed:
    def __init__(self, proposal: Proposal) -> None:
        scenario, result = proposal.scenario, proposal.result
        names = names_in(scenario, "lines")
        self.rows, self.total = result["contract"]["rows"], Decimal(result["contract"]["total"])
        self.contract, self.rules = result["contract"], proposal.settlement_rules
        self.services = names_in(scenario, "services")
        self.wards = scenario.get("wards") or []
        self.ward_of = {service["code"]: service.get("ward") for service in scenario["services"]}
        prices = {(row["kind"], row["code"]): Decimal(row["price"]) for row in self.rows}
        self.lines = {
            line["code"]: Line(
                line["code"],
                names[line["code"]],
                line["service"],
                line["kind"],
                int(result["plan"]["cases"][line["code"]]),
                Decimal(str(line.get("mean_weight") or 0)),
                Decimal(str(line.get("mean_stay") or 0)),
                prices[line["kind"], None if line["kind"] in WEIGHT_KINDS else line["code"]],
            )
            for line in scenario["lines"]
        }
        # Two procedures may list one DRG. It counts once: in its own service's, or else in the first.
        self._singled_out: dict[tuple[str, str], Line] = {}
        for row in self.rows:
            for drg in map(_plain, row["drgs"]):
                procedure = self.lines[row["code"]]
                self._singled_out.setdefault((procedure.service, drg), procedure)
                self._singled_out.setdefault(("", drg), procedure)
        self._of_drg: dict[tuple[str, str], Line] = {}
        self._general: dict[tuple[str, str], list[Line]] = defaultdict(list)
        self._inpatient: dict[str, list[Line]] = defaultdict(list)
        for line in self.lines.values():
            self._index(line)

    def _index(self, line: Line) -> None:
        if line.is_inpatient:
            self._inpatient[line.service].append(line)
        if line.kind == Kind.SINGULAR:
            return
        # A line of one DRG says so in its code: as an import writes it, or for the whole hospital.
        if match := re.fullmatch(rf"{re.escape(line.service)}-(\w+)-[MQ]", line.code):
            self._of_drg[line.service, _plain(match[1])] = line
        elif match := re.fullmatch(r"(?:DRG|GRD)[-_ ]?(\w+)", line.code):
            self._of_drg["", _plain(match[1])] = line
        else:
            self._general[line.service, line.kind].append(line)

    def line_of(self, entry: Entry) -> Line | None:
        """By its DRG, else the line that it names, else its service's general line of its kind."""
        drg, general = _plain(entry.drg), self._general.get((entry.service, entry.kind), [])
        return (
            self._singled_out.get((entry.service, drg))
            or self._singled_out.get(("", drg))
            or self._of_drg.get((entry.service, drg))
            or self._of_drg.get(("", drg))
            or self.lines.get(entry.line)
            or next((line for line in general if len(general) == 1 or line.code == entry.label), None)
        )

    def shares_of(self, entry: Entry) -> list[tuple[Line, Figures]]:
        """The lines in which an entry counts: none if it lies outside the contract."""
        if entry.kind == UNCODED:
            return self._by_agreed_mix(entry)
        line = self.line_of(entry)
        return [(line, line.counting(entry.cases, entry.weight, entry.stays))] if line else []

    def _by_agreed_mix(self, entry: Entry) -> list[tuple[Line, Figures]]:
        lines = [line for line in self._inpatient.get(entry.service, []) if line.cases]
        if not lines:
            return []
        # A cent for each case, so that they are shared out whole.
        cents = apportion(Decimal(entry.cases) / 100, [Decimal(line.cases) for line in lines])
        shares = [(line, int(part * 100)) for line, part in zip(lines, cents, strict=True) if part]
        found, stays_left, cases_left = [], entry.stays, entry.cases
        for line, cases in shares:
            stays = None if stays_left is None else round(stays_left * cases / cases_left, 6)
            figures = line.counting(cases, None, stays)
            found.append((line, figures._replace(provisional=cases, provisional_weight=figures.weight)))
            stays_left, cases_left = stays_left and stays_left - figures.stays, cases_left - cases
        return found

    def place(self, entries: Iterable[Entry]) -> Placed:
        lines, outside = defaultdict(list), defaultdict(list)
        for entry in entries:
            shares = self.shares_of(entry)
            for line, figures in shares:
                lines[line.code].append(figures)
            if not shares and entry.cases:
                outside[entry.label].append(Figures(entry.cases, entry.weight or ZERO, entry.stays or ZERO))
        return Placed(*({key: summed(parts) for key, parts in group.items()} for group in (lines, outside)))

    def unreported(self, entries: Iterable[Entry]) -> list[str]:
        """The lines of which these entries say nothing, not even that they had no case."""
        topics = set(map(self.topic, entries))
        return [code for code in self.lines if self.topic(Entry(code)) not in topics]

    def topic(self, entry: Entry) -> str:
        """Discharges are reported together, so a line that lacks any had none. Other lines, one by one."""
        if line := self.line_of(entry):
            return DISCHARGES if line.is_inpatient else line.code
        return DISCHARGES if entry.kind in (*WEIGHT_KINDS, UNCODED) else entry.label

    def inpatient(self, by_line: dict[str, Figures]) -> Figures:
        return summed(figures for code, figures in by_line.items() if self.lines[code].is_inpatient)


def _plain(drg: str) -> str:
    return drg.strip().upper().lstrip("0") or drg
