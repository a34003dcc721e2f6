"""One hospital's year as a line from the talks to the settlement, with the next step marked."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext, pgettext_lazy
from django_stubs_ext import StrOrPromise

from negotiation import access
from negotiation.access.guidance.progress import Stage, progress
from negotiation.models import Agreement, Negotiation, Round, User

PHASES = [
    pgettext_lazy("part of the year", "Talks"),
    pgettext_lazy("part of the year", "Signature"),
    pgettext_lazy("part of the year", "Returns and amendments"),
    pgettext_lazy("part of the year", "Closing the year"),
]


class Meaning(NamedTuple):
    # Its place in `PHASES`, or past their end.
    phase: int
    label: StrOrPromise
    tone: str
    route: str
    next_step: StrOrPromise


_EACH_MONTH = gettext_lazy("The hospital sends each month's return once the month is over.")
STAGES = {
    Stage.TALKS: Meaning(0, Negotiation.State.OPEN.label, "info", "negotiation", ""),
    Stage.SIGNING: Meaning(
        1, Negotiation.State.AGREED.label, "warn", "negotiation", gettext_lazy("All three sign the contract.")
    ),
    Stage.SIGNED: Meaning(2, Negotiation.State.SIGNED.label, "good", "returns", _EACH_MONTH),
    Stage.LATE: Meaning(
        2,
        gettext_lazy("Returns overdue"),
        "warn",
        "returns",
        gettext_lazy("The hospital sends the returns that are due."),
    ),
    Stage.FOLLOWING: Meaning(2, gettext_lazy("Returns up to date"), "good", "follow_up", _EACH_MONTH),
    Stage.AMENDING: Meaning(
        2,
        gettext_lazy("Amendment under way"),
        "info",
        "negotiation",
        gettext_lazy("The sides agree and sign the amendment, or abandon it."),
    ),
    Stage.TO_SETTLE: Meaning(
        3,
        gettext_lazy("Ready to settle"),
        "warn",
        "settlement",
        gettext_lazy("The Administration proposes the settlement."),
    ),
    Stage.SETTLING: Meaning(
        3,
        gettext_lazy("Settlement being signed"),
        "warn",
        "settlement",
        gettext_lazy("All three sign the settlement."),
    ),
    Stage.SETTLED: Meaning(4, pgettext_lazy("stage of a year", "Settled"), "good", "settlement", ""),
}


@dataclass(frozen=True)
class Phase:
    name: StrOrPromise
    state: str
    note: str
    # Each a label and an address.
    links: list[tuple[str, str]]


def next_step(stage: Stage, round: Round) -> StrOrPromise:
    if stage != Stage.TALKS:
        return STAGES[stage].next_step
    if round.turn == Round.Turn.HOSPITAL:
        return _("The hospital makes an offer, or answers the one on the table.")
    return _("The Administration makes an offer, or answers the one on the table.")


def states(stage: Stage) -> list[str]:
    now = STAGES[stage].phase
    return ["done" if place < now else "current" if place == now else "ahead" for place in range(len(PHASES))]


def year_line(user: User, negotiation: Negotiation) -> dict[str, Any]:
    def link(label: str, route: str) -> tuple[str, str]:
        return label, reverse(route, args=[negotiation.pk])

    talks = [
        link(_("Summary"), "negotiation"),
        link(_("Locks and prices"), "negotiation_conditions"),
        link(_("History"), "negotiation_history"),
    ]
    if negotiation.is_cancelled:
        return {"phases": [Phase(PHASES[0], "ahead", "", talks)]}
    stage, note, following, closing = Stage.TALKS if negotiation.round.is_open else Stage.SIGNING, "", [], []
    if negotiation.state == Negotiation.State.SIGNED:
        (year,) = progress(user).filter(pk=negotiation.pk)
        stage, note = year.stage, returns_note(year)
        following = [
            link(_("Follow-up"), "follow_up"),
            link(_("Monthly returns"), "returns"),
            link(_("Payments on account"), "payments"),
            (_("Amendments"), f"{reverse('negotiation', args=[negotiation.pk])}#in-force"),
        ]
        has_objectives = negotiation.round.settlement_rules.get("quality", {}).get("objectives")
        closing = [link(_("Quality"), "quality_results")] if has_objectives else []
        closing.append(link(_("Settlement"), "settlement"))
    signing = [] if stage == Stage.TALKS else _contract_link(user, negotiation)
    parts = zip(PHASES, states(stage), ["", "", note, ""], [talks, signing, following, closing], strict=True)
    return {"phases": [Phase(*each) for each in parts], "next_step": next_step(stage, negotiation.round)}


def returns_note(year: Any) -> str:
    """Of a negotiation that comes from `progress`."""
    amendments = year.round.number - (year.stage == Stage.AMENDING)
    parts = [_("%(count)s of 12 months sent") % {"count": year.months_in}]
    if amendments:
        signed = ngettext("%(count)s amendment signed", "%(count)s amendments signed", amendments)
        parts.append(signed % {"count": amendments})
    return " · ".join(parts)


def _contract_link(user: User, negotiation: Negotiation) -> list[tuple[str, str]]:
    documents = access.standing_agreements(user, negotiation.pk).filter(kind=Agreement.Kind.CONTRACT)
    return [
        (_("Signed text"), reverse("contract", args=[contract_id]))
        if contract_id
        else (_("Agreed text"), reverse("sign", args=[agreement_id]))
        for agreement_id, contract_id in documents.prefetch_related(None).values_list("pk", "contract")
    ]
