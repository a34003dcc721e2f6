"""What a column holds, going by its heading alone."""

import re
from dataclasses import dataclass
from enum import IntEnum

from negotiation.sheets.cells import labels
from negotiation.sheets.cells.text import folded, shown
from negotiation.sheets.cells.vocabulary import CONCEPTS, PHRASES

_PHRASES = [(re.compile(pattern), replacement) for pattern, replacement in PHRASES.items()]
_UNKNOWN = "?"
_LONGEST_HEADING = 120
_SHORT_KINDS = dict.fromkeys(["m", "med"], labels.MEDICAL) | dict.fromkeys(
    ["q", "qx", "quir", "s", "surg"], labels.SURGICAL
)

FIGURES = ("discharges", "total_weight", "mean_weight", "weight", "total_stay", "mean_stay", "stay")
DATES = ("admission_date", "discharge_date")


class Rank(IntEnum):
    # Has a word that is not known, and that may change everything.
    POSSIBLE = 1
    # Will do if no column is SURE.
    FAIR = 2
    SURE = 3


@dataclass(frozen=True)
class Meaning:
    role: str
    rank: Rank
    # In a wide table, the type or severity and the year that this column's figures are for.
    part: str = ""
    year: str = ""

    @property
    def family(self) -> str:
        """The role, with no regard to whether the figure is a mean or a total."""
        return self.role.removeprefix("mean_").removeprefix("total_")


def meaning_of(heading: str) -> Meaning | None:
    if not heading or len(heading) > _LONGEST_HEADING:
        return None
    words = _words(heading)
    concepts = concepts_of(heading)
    if "discharge" in concepts and concepts & {"service", "unit"} and "other" in concepts:
        # "Servicio de alta (tras traslados)" is a service still.
        concepts = concepts - {"other"} | {_UNKNOWN}
    if "other" in concepts or re.search(r"(?<!\d)%|[€$]", heading):
        return Meaning("patient", Rank.FAIR) if {"patient", "date"} <= concepts else None
    # "Severidad 2" is not a column of severities, but the count of one.
    rules = (_date, _weight, _stay, *(() if _part(concepts, words).isdecimal() else (_label,)), _count)
    for rule in rules:
        if found := rule(concepts):
            role, rank, explained = found
            if role not in FIGURES:
                return Meaning(role, Rank.POSSIBLE if concepts - explained else rank)
            part = _part(concepts, words)
            explained |= {"medical", "surgical", "year", "drg", "hospital", "service", "total", "number"}
            explained |= {"severity"} if part else set()
            return Meaning(role, Rank.POSSIBLE if concepts - explained else rank, part, labels.year(heading))
    return None


def concepts_of(heading: str) -> set[str]:
    return {concept for word in _words(heading) for concept in _concepts(word)} - {""}


def is_unknown(heading: str) -> bool:
    """Whether its words leave open what the column is about."""
    concepts = concepts_of(heading)
    events = {"discharge", "admission"} if "hospital" in concepts else {"discharge"}
    return concepts <= {_UNKNOWN, "code", "name", "number", "hospital", *events}


def may_head_sites(heading: str) -> bool:
    """«Unidad», «Área» and «Departamento» head services in one report, and hospitals in the next."""
    concepts = concepts_of(heading)
    is_vague = "unit" in concepts or re.search(r"\b(depart|dept|dpto)", folded(heading))
    return bool(is_vague) and not concepts & {"discharge", "admission", "admissions"}


def has_unknown_word(heading: str) -> bool:
    """A heading that names something else, such as deaths or costs, is known well enough."""
    return _UNKNOWN in concepts_of(heading) and not _rules_out(heading)


def with_kinds_spelled_out(headings: list[str]) -> list[str]:
    """The heading "Peso med" means a mean weight, unless "Peso quir" stands beside it."""
    split = [folded(heading).rpartition(" ") for heading in headings]
    kinds = [_SHORT_KINDS.get(last) if start else None for start, _space, last in split]
    found = {(start, kind) for (start, _space, _last), kind in zip(split, kinds, strict=True)}
    return [
        f"{start} {kind}"
        if kind and {(start, labels.MEDICAL), (start, labels.SURGICAL)} <= found
        else heading
        for heading, (start, _space, _last), kind in zip(headings, split, kinds, strict=True)
    ]


def meaning_under(group: str, heading: str) -> Meaning | None:
    """For two rows of headings. The upper may complete the lower, or have nothing to do with it."""
    if not group or not heading:
        return meaning_of(group or heading)
    group, heading = (_SHORT_KINDS.get(folded(text), text) for text in (group, heading))
    alone, joined = meaning_of(heading), meaning_of(f"{group} {heading}")
    if alone and alone.role not in FIGURES and alone.rank == Rank.SURE:
        return joined if joined and joined.rank == Rank.SURE and joined.role not in FIGURES else alone
    if _rules_out(group):
        return None
    if not alone or alone.rank == Rank.POSSIBLE:
        return joined or alone
    if joined and joined.rank > Rank.POSSIBLE and (alone.rank < Rank.SURE or joined.family == alone.family):
        return joined
    if alone.role not in FIGURES:
        return alone
    part = _part(concepts_of(group), _words(group))
    return Meaning(alone.role, alone.rank, alone.part or part, alone.year or labels.year(group))


def _rules_out(heading: str) -> bool:
    """Whether the heading names something that a column of ours never is, such as a rate or a cost."""
    return "%" in heading or "other" in concepts_of(heading)


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-zñ]{2})(?=[A-Z][a-zA-Z])|(?<=[A-Za-z]{2})(?=\d)", " ", shown(heading))
    spaced = re.sub(r"(?<=\w)/(?=alta|caso|case|discharge)", " por ", spaced, flags=re.IGNORECASE)
    text = folded(re.sub(r"\(\d\)$", "", spaced).replace("#", " n "))
    for pattern, replacement in _PHRASES:
        text = pattern.sub(replacement, text)
    return text.split()


def _concepts(word: str) -> list[str]:
    if word in CONCEPTS:
        return [CONCEPTS[word]]
    if word.isdecimal():
        return []
    return _compound(word[:30]) or [_UNKNOWN]


def _compound(word: str) -> list[str]:
    """Database names run words together: FECING, SERVALT, TIPOGRD."""
    if word in CONCEPTS:
        return [CONCEPTS[word]] if len(word) > 2 else []
    for cut in range(len(word) - 3, 2, -1):
        if word[:cut] in CONCEPTS and (rest := _compound(word[cut:])):
            return [CONCEPTS[word[:cut]], *rest]
    return []


def _part(concepts: set[str], words: list[str]) -> str:
    if kinds := concepts & {labels.MEDICAL, labels.SURGICAL}:
        return kinds.pop() if len(kinds) == 1 else ""
    levels = [word for word in words if word in ("1", "2", "3", "4")]
    return levels[0] if len(levels) == 1 and ("severity" in concepts or "nivel" in words) else ""


# Each rule gives a role, its rank, and the concepts that the role accounts for.
Found = tuple[str, Rank, set[str]] | None


def _date(concepts: set[str]) -> Found:
    for event in ("admission", "discharge"):
        if event in concepts and ("date" in concepts or concepts == {event}):
            return f"{event}_date", Rank.SURE, {event, "date", "hospital", "patient"}
    return None


def _weight(concepts: set[str]) -> Found:
    own = {"weight", "weights", "mean_weight", "total_weight"}
    if not concepts & own:
        return None
    explained = own | {"mean", "count", "discharge", "admissions"}
    if concepts & {"mean", "mean_weight"}:
        return "mean_weight", Rank.SURE, explained
    if concepts & {"total", "total_weight"}:
        return "total_weight", Rank.SURE, explained
    return "weight", Rank.SURE, explained


def _stay(concepts: set[str]) -> Found:
    own = {"stay", "stays", "days", "mean_stay"}
    if not concepts & own:
        return None
    explained = own | {"mean", "admission", "admissions", "patient"}
    if concepts & {"mean", "mean_stay"}:
        return "mean_stay", Rank.SURE, explained
    if concepts & {"total", "stays"}:
        return "total_stay", Rank.SURE, explained
    return "stay", Rank.SURE, explained


def _label(concepts: set[str]) -> Found:
    if concepts & {"count", "admissions"} and not concepts & {"type", "year"}:
        return None
    naming = {"code", "name", "number", "discharge", "year"}
    if "severity" in concepts and not concepts & {"type"}:
        role = "drg" if "drg" in concepts and "code" in concepts else "severity"
        return role, Rank.FAIR if "name" in concepts else Rank.SURE, naming | {"severity", "drg"}
    if "category" in concepts:
        return "category", Rank.FAIR if "name" in concepts else Rank.SURE, naming | {"category", "drg"}
    if "labels" in concepts or {"service", "drg"} <= concepts or concepts == {"service", "type"}:
        return "labels", Rank.FAIR, {"labels", "service", "drg", "type"}
    if concepts & {"type", "medsurg"}:
        rank = Rank.SURE if concepts & {"drg", "medsurg"} else Rank.FAIR
        return "type", rank, {"type", "medsurg", "drg", "code", "name", "admissions", "count", "patient"}
    if concepts & {"service", "unit"}:
        rank = Rank.SURE if "service" in concepts else Rank.FAIR
        role = "service_name" if "name" in concepts else "service_code" if "code" in concepts else "service"
        return role, rank, naming | {"service", "unit", "hospital"}
    if "drg" in concepts and not concepts & {"medical", "surgical"}:
        return (
            "drg_name" if "name" in concepts and "code" not in concepts else "drg",
            Rank.SURE,
            naming | {"drg"},
        )
    return _lone_label(concepts)


def _lone_label(concepts: set[str]) -> Found:
    if ("patient" in concepts and "mean" not in concepts) or concepts == {"code", "discharge"}:
        return "patient", Rank.SURE, concepts
    if "trait" in concepts and "mean" not in concepts:
        return "trait", Rank.SURE, concepts
    if "month" in concepts and concepts <= {"month", "year", "discharge", "number", "name", "code"}:
        return "month", Rank.SURE, concepts
    if "year" in concepts and concepts <= {"year", "discharge"}:
        return "year", Rank.SURE, concepts
    if "hospital" in concepts and concepts <= {"hospital", "name", "code"}:
        return "hospital", Rank.FAIR if "code" in concepts else Rank.SURE, concepts
    if concepts == {"name"}:
        return "drg_name", Rank.FAIR, concepts
    if concepts == {"code"}:
        return "drg", Rank.POSSIBLE, concepts
    return None


def _count(concepts: set[str]) -> Found:
    if "mean" in concepts:
        return None
    if "count" in concepts:
        return "discharges", Rank.SURE, {"count", "discharge", "patient", "admissions"}
    if "admissions" in concepts:
        return "discharges", Rank.FAIR, {"admissions"}
    if concepts - {"total", "year", "drg"} in ({"number"}, {"medical"}, {"surgical"}, {"severity"}):
        return "discharges", Rank.FAIR, set()
    if concepts == {"total"}:
        return "discharges", Rank.POSSIBLE, set()
    return None
