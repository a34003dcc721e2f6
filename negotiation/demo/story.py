"""The moves that the demo's people have made. Their words are Spanish, as the demo's contract is."""

import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils import timezone

from negotiation.access.follow_up.years import get_in_force
from negotiation.actions.messages import threads
from negotiation.actions.negotiating import amendments, drafts, locks, negotiations, offers
from negotiation.actions.negotiating.rules import set_rules
from negotiation.actions.signing import signatures
from negotiation.demo import particulars
from negotiation.demo.hospitals import example
from negotiation.models import Audience, Goal, Hospital, Negotiation, Offer, Proposal, Sense, User

PRICES: dict[str, Any] = {"medical_price": Decimal(1830), "surgical_price": Decimal(2460)}


class Parties(NamedTuple):
    administration: User
    management: User
    direction: User


def sign_a_contract(
    parties: Parties, hospital: Hospital, year: int, password: str, rules: dict[str, Any] | None = None
) -> None:
    talks = negotiations.open_negotiation(
        actor=parties.administration, hospital=hospital, year=year, **PRICES
    )
    particulars.number(parties.administration, talks)
    set_rules(actor=parties.administration, negotiation=talks, changes=rules or {})
    asked = _hospital_offers(
        parties, _propose(parties.management, talks, "Propuesta del hospital", _district(19_400_000))
    )
    _lock_budget(parties, talks, 18_850_000)
    answer = _share(
        drafts.counter(actor=parties.administration, proposal=asked.proposal, title="Propuesta de cierre")
    )
    offer = offers.make_offer(actor=parties.administration, proposal=answer)
    sign(parties, offer, password)


def amend(parties: Parties, talks: Negotiation, password: str) -> None:
    management = parties.management
    reason = "Plan de reducción de la lista de espera de cataratas: 120 intervenciones más."
    amendments.open_amendment(actor=management, negotiation=talks, reason=reason, effective_month=7)
    more = {"CATARATAS": get_in_force(management, talks).cases["CATARATAS"] + 120}
    draft = drafts.draft_from_in_force(
        actor=management, negotiation=talks, targets=more, title="Más cataratas"
    )
    sign(parties, _hospital_offers(parties, _share(draft)), password)


def talk_halfway(parties: Parties, hospital: Hospital, year: int) -> None:
    administration, management, direction = parties
    talks = negotiations.open_negotiation(
        actor=administration, hospital=hospital, year=year, deadline=_in_days(25)
    )
    particulars.number(administration, talks)
    first = _propose(management, talks, "Toda la demanda prevista", _district(20_100_000))
    thread = threads.start_thread(
        actor=direction,
        proposal=first,
        line="CADERA",
        text="@gerencia La lista de espera de cadera ha crecido. Propongo blindar las 90 prótesis.",
    )
    threads.reply(
        actor=management, thread=thread, text="De acuerdo. Prepara una contrapropuesta con esa condición."
    )
    threads.resolve(actor=direction, thread=thread)

    hips = [{"goal": "activity", "of": "CADERA", "priority": 1}]
    wished = _district(19_900_000) | {"locks": hips}
    agreed_inside = _share(
        drafts.counter(actor=direction, proposal=first, title="Propuesta del hospital", scenario=wished)
    )
    asked = _hospital_offers(
        parties, agreed_inside, "Cubre casi toda la demanda prevista y da prioridad a la cadera."
    )

    _lock_budget(parties, talks, 19_152_420)
    answer = _share(
        drafts.counter(actor=administration, proposal=asked.proposal, title="Contraoferta con techo de gasto")
    )
    offers.make_offer(
        actor=administration,
        proposal=answer,
        message="Mantenemos la cadera y repartimos el ajuste entre el resto de las líneas.",
    )
    _discuss(parties, answer)

    reserve = answer.scenario | {
        "locks": [*answer.scenario["locks"], {"goal": "activity", "of": "CATARATAS", "priority": 3}]
    }
    _share(drafts.counter(actor=management, proposal=answer, title="Escenario reservado", scenario=reserve))
    drafts.counter(actor=direction, proposal=answer, title="Otro reparto entre servicios")
    drafts.counter(actor=management, proposal=answer, title="Borrador de respuesta")


def begin_talks(parties: Parties, hospital: Hospital, year: int) -> None:
    talks = negotiations.open_negotiation(
        actor=parties.administration, hospital=hospital, year=year, deadline=_in_days(40), **PRICES
    )
    _propose(parties.management, talks, "Primera propuesta", example("temple"))


def offer_plan(parties: Parties, talks: Negotiation, scenario: dict[str, Any]) -> Offer:
    return _hospital_offers(parties, _propose(parties.management, talks, "Propuesta del hospital", scenario))


def _discuss(parties: Parties, answer: Proposal) -> None:
    thread = threads.start_thread(
        actor=parties.direction,
        proposal=answer,
        goal=Goal.BUDGET,
        audience=Audience.BOTH,
        text="Con este techo casi todo queda un 5 % bajo la demanda. ¿Hay fondos para lista de espera?",
    )
    threads.reply(
        actor=parties.administration, thread=thread, text="Podemos estudiarlo si baja la estancia media."
    )
    threads.start_thread(
        actor=parties.management,
        proposal=answer,
        text="@direccion Tenemos un margen interno de 150.000 €. No lo comentemos fuera del hospital.",
    )
    threads.start_thread(
        actor=parties.administration,
        proposal=answer,
        text="Queda una reserva regional por si hay que subir el techo.",
    )


def _district(budget: int) -> dict[str, Any]:
    scenario = example("district")
    scenario["goals"]["budget"] = str(budget)
    return scenario


def _in_days(days: int) -> datetime.date:
    return timezone.localdate() + datetime.timedelta(days=days)


def _lock_budget(parties: Parties, talks: Negotiation, level: int) -> None:
    locks.set_lock(
        actor=parties.administration,
        negotiation=talks,
        goal=Goal.BUDGET,
        sense=Sense.AT_MOST,
        level=Decimal(level),
    )


def _share(draft: Proposal) -> Proposal:
    return drafts.share(actor=draft.author, draft=draft)


def _propose(actor: User, talks: Negotiation, title: str, scenario: dict[str, Any]) -> Proposal:
    return _share(drafts.create_draft(actor=actor, negotiation=talks, title=title, scenario=scenario))


def _hospital_offers(parties: Parties, proposal: Proposal, message: str = "") -> Offer:
    for actor in (parties.direction, parties.management):
        offers.endorse(actor=actor, proposal=proposal)
    return offers.make_offer(actor=parties.management, proposal=proposal, message=message)


def sign(parties: Parties, offer: Offer, password: str) -> None:
    for actor in parties:
        offers.accept(actor=actor, offer=offer)
    agreement = offer.negotiation.agreements.get(offer=offer)
    for actor in parties:
        signatures.sign(actor=actor, agreement=agreement, terms_hash=agreement.terms_hash, password=password)
