"""Settlement rules as the contract words them. The payment clause is filled in from here, so that its text
and the settlement's arithmetic cannot disagree."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from babel.lists import format_list
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation import formatting
from negotiation.documents.negotiating.clauses import Clause, default_clauses, default_rule
from negotiation.documents.tables import Column, Row, Table, figures
from negotiation.wording.rules import DIRECTIONS, objective_name, section_choices, share
from optimizer.settlement.rules import SECTIONS, Rules, in_full
from optimizer.settlement.steps import DEFAULT_RATES

Entry = dict[str, Any]
Names = Mapping[str, str]

_FIGURES = ("threshold", "target", "weight")
_PLACEHOLDERS = {"es": "{reglas_de_liquidacion}", "en": "{settlement_rules}"}


def with_placeholder(clauses: list[Clause], language: str) -> list[Clause]:
    """Older clauses spell the default rule out. This puts the placeholder in its stead."""
    spelt, placeholder = default_rule(language), _PLACEHOLDERS[language]
    return [clause | {"text": clause["text"].replace(spelt, placeholder)} for clause in clauses]


def has_default_payment_clause(clauses: list[Clause], rules: Rules, language: str) -> bool:
    """If not, somebody has to check that the clauses say what the rules do."""
    [default] = [
        each["text"] for each in default_clauses(language) if _PLACEHOLDERS[language] in each["text"]
    ]
    return any(
        each["text"] == default for each in (clauses if rules else with_placeholder(clauses, language))
    )


def clause_wording(rules: Rules, names: Names, default: str = "") -> str:
    """`names` are the lines' names, by code. `default` words the default rule where it continues a clause."""
    return "\n\n".join(filter(None, [*rule_paragraphs(rules, names, default), quality_paragraph(rules)]))


def rule_paragraphs(rules: Rules, names: Names, default: str = "") -> list[str]:
    rules = in_full(rules)
    default = default or _(
        "Activity not carried out will be deducted. Activity above the agreed volume will be paid only if "
        "the parties agreed to it beforehand in writing."
    )
    paragraphs = list(_group_paragraphs(rules["groups"], names)) if rules["groups"] else [default]
    if rules["ceiling"]:
        ceiling = _("The amount finally due will not exceed %(share)s of the total funding.")
        paragraphs.append(ceiling % {"share": share(rules["ceiling"])})
    return paragraphs


def quality_paragraph(rules: Rules) -> str:
    quality = in_full(rules)["quality"]
    if not Decimal(quality["share"]):
        return ""
    return _(
        "%(share)s of the total funding depends on the quality objectives, and is divided by weight among "
        "those that have a result. An objective loses nothing if it reaches its target, all its part at its "
        "threshold or worse, and in proportion between the two."
    ) % {"share": share(quality["share"])}


def objective_paragraphs(rules: Rules) -> list[str]:
    """For showing two versions as a difference."""
    sentence = _("%(name)s. %(better)s: threshold %(threshold)s, target %(target)s, weight %(weight)s.")
    listed = [
        sentence % dict(zip(("name", "better", *_FIGURES), row.cells, strict=True))
        for row in objectives_table(rules).rows
    ]
    return [quality_paragraph(rules) or _("No money depends on quality."), *listed]


def paragraphs_only_in(rules: Rules, other: Rules, names: Names) -> list[str]:
    """What `rules` say, objectives included, and `other` do not."""
    own, theirs = ([*rule_paragraphs(each, names), *objective_paragraphs(each)] for each in (rules, other))
    return [paragraph for paragraph in own if paragraph not in theirs]


def objectives_table(rules: Rules) -> Table:
    columns = [Column(_("Objective")), Column(pgettext("objective", "Direction"), "word")]
    columns += figures(_("Threshold"), pgettext("objective", "Target"), pgettext("objective", "Weight"))
    rows = [
        Row(
            [
                objective_name(each),
                DIRECTIONS[each["better"]].replace(" ", formatting.NO_BREAK),
                *(formatting.exact(each[key]) for key in _FIGURES),
            ]
        )
        for each in in_full(rules)["quality"]["objectives"]
    ]
    return Table("objectives", "", columns, rows)


def _group_paragraphs(groups: list[Entry], names: Names) -> Iterator[str]:
    for group in groups:
        yield " ".join([_members(group, names), _bands(group, "excess"), _bands(group, "shortfall")])
    closing = []
    if any(group["lines"] for group in groups) and any(group["sections"] for group in groups):
        closing.append(
            _("A line that is named above is settled there, and not with the rest of its section.")
        )
    if {section for group in groups for section in group["sections"]} != set(SECTIONS):
        closing.append(
            _("Any other row is settled by itself: an excess is not paid, a shortfall is deducted.")
        )
    if any(len(group[side]) > 1 for group in groups for side in DEFAULT_RATES):
        closing.append(_("Each rate applies only to the part of the difference that lies within its band."))
    yield " ".join([*closing, _("Fixed amounts are paid whole.")])


def _members(group: Entry, names: Names) -> str:
    if len(group["sections"]) == len(SECTIONS) and not group["lines"]:
        pooled = _("All rows of activity make up for one another, and are settled as one.")
        sentence = pooled if group["pooled"] else _("Each row of activity is settled by itself.")
    else:
        members = [section_choices()[section] for section in group["sections"]]
        members += [names.get(code) or code for code in group["lines"]]
        pooled = _("The following are settled as one, their rows making up for one another: %(members)s.")
        apart = _("Each row of the following is settled by itself: %(members)s.")
        listed = format_list(members, locale=formatting.language())
        sentence = (pooled if group["pooled"] else apart) % {"members": listed}
    return f"{sentence.removesuffix('.')} ({group['name']})." if group["name"] else sentence


def _bands(group: Entry, side: str) -> str:
    bands = group[side] or [{"from": "0", "rate": DEFAULT_RATES[side]}]
    ends = [band["from"] for band in bands[1:]]
    rates = [_band(band, end, side) for band, end in zip(bands, [*ends, None], strict=True)]
    sentence = _("Of an excess, %(rates)s.") if side == "excess" else _("Of a shortfall, %(rates)s.")
    return sentence % {"rates": "; ".join(rates)}


def _band(band: Entry, end: str | None, side: str) -> str:
    if not Decimal(band["rate"]):
        rate = _("nothing is paid") if side == "excess" else _("nothing is deducted")
    else:
        rate = _("%(rate)s is paid") if side == "excess" else _("%(rate)s is deducted")
        rate %= {"rate": share(band["rate"])}
    parts = {"rate": rate, "start": share(band["from"]), "end": end and share(end)}
    if not Decimal(band["from"]):
        return _("%(rate)s up to %(end)s of the agreed amount") % parts if end else rate
    return (_("%(rate)s from %(start)s to %(end)s") if end else _("%(rate)s beyond %(start)s")) % parts
