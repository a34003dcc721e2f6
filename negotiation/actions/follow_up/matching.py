"""How a file's services fit the contract's lines: by their codes and names, or as the hospital chose."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from django.utils.translation import gettext as _

from negotiation.actions.hospitals.imports.placing import match_services
from negotiation.errors import Invalid
from negotiation.follow_up.agreed import Agreed
from negotiation.follow_up.figures import UNCODED, Entry
from negotiation.models import Hospital, Service
from negotiation.models.follow_up.returns import LineMatch
from negotiation.sheets.hospitals.reading import Activity

# A service as the file codes it, and a kind.
Group = tuple[str, str]


class Question(NamedTuple):
    """A group that fits no line by itself, with the line chosen for it last time, if any."""

    group: Group
    name: str
    cases: int
    line: str


class Matcher:
    def __init__(
        self, hospital: Hospital, agreed: Agreed, activity: Activity, answers: Mapping[str, str]
    ) -> None:
        self.hospital, self.agreed, self.names = hospital, agreed, activity.services
        contracted = [Service(code=code, name=name) for code, name in agreed.services.items()]
        found = match_services(activity, contracted, answers)
        self.services = {code: service.code for code, service in found.items() if service}
        remembered = hospital.line_matches.values_list("service", "kind", "line")
        self.chosen = {(service, kind): line for service, kind, line in remembered if line in agreed.lines}

    def questions(self, entries: Iterable[Entry]) -> list[Question]:
        unplaced: Counter[Group] = Counter()
        for entry in entries:
            if not self.agreed.shares_of(self._by_name(entry)):
                unplaced[entry.service, entry.kind] += entry.cases
        coded = {service for service, kind in unplaced if kind != UNCODED}
        return [
            Question(group, self.names.get(group[0], group[0]), cases, self.chosen.get(group, ""))
            for group, cases in sorted(unplaced.items())
            # Uncoded discharges follow their service's other ones.
            if group[1] != UNCODED or group[0] not in coded
        ]

    def choose(self, lines: Mapping[Group, str]) -> None:
        """Remembers the choices. An empty one leaves that group outside the contract."""
        for (service, kind), line in lines.items():
            if line and line not in self.agreed.lines:
                raise Invalid.at("lines", "unknown", _("The contract has no line %(code)s.") % {"code": line})
            self.hospital.line_matches.filter(service=service, kind=kind).delete()
            self.chosen.pop((service, kind), None)
            if line:
                LineMatch.objects.create(hospital=self.hospital, service=service, kind=kind, line=line)
                self.chosen[service, kind] = line

    def matched(self, entry: Entry) -> Entry:
        """The choice goes into the entry, so that a later one cannot move what was sent."""
        by_name = self._by_name(entry)
        kinds = (entry.kind, "medical", "surgical") if entry.kind == UNCODED else (entry.kind,)
        code = next(filter(None, (self.chosen.get((entry.service, kind)) for kind in kinds)), "")
        if not code or self.agreed.shares_of(by_name):
            return by_name
        return entry._replace(
            service=self.agreed.lines[code].service, line="" if entry.kind == UNCODED else code
        )

    def _by_name(self, entry: Entry) -> Entry:
        return entry._replace(service=self.services.get(entry.service, entry.service))
