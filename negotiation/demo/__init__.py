"""An example region, made through the product's own actions. Its negotiations are invented."""

import secrets

from django.contrib.auth.hashers import PBKDF2PasswordHasher, check_password, make_password
from django.db import transaction
from django.test import override_settings
from django.utils import timezone, translation

from negotiation.actions.accounts import people
from negotiation.actions.messages import notifications
from negotiation.actions.region.region import add_hospital
from negotiation.actions.signing import sealing
from negotiation.demo import follow_up, hospitals, particulars, settlement, story
from negotiation.demo.region import add_neighbours, divide_the_budget
from negotiation.demo.staff import staff
from negotiation.models import User
from negotiation.models.signing.contracts import Contract

LOGINS = ["administracion", "gerencia", "direccion", "gerencia2", "direccion2"]


class ThrowawayHasher(PBKDF2PasswordHasher):
    """256 random bits need no stretching, and the story hashes them at every invitation and signature."""

    iterations = 1


def populate(password: str) -> None:
    """Does nothing more than is missing, so what people did in the demo stays."""
    logins = User.objects.filter(username__in=LOGINS)
    if logins.exists():
        # The password that is printed must work, whatever an earlier start was given.
        for stored in set(logins.values_list("password", flat=True)):
            if not check_password(password, stored):
                logins.filter(password=stored).update(password=make_password(password))
    else:
        # One transaction: a first start that is interrupted leaves nothing to trip the next.
        with transaction.atomic(), translation.override("es"):
            with override_settings(PASSWORD_HASHERS=[f"{__name__}.ThrowawayHasher"]):
                _make_region()
            logins.update(password=make_password(password))
    # The other hospitals' are left to the worker, so that the first start is quick.
    for contract in Contract.objects.filter(sealed_at=None, agreement__negotiation__hospital__code="HCOM"):
        sealing.seal_contract(contract.pk)


def _make_region() -> None:
    # The rules for real passwords do not bind the demo's, so each account starts with a throwaway.
    throwaway = secrets.token_urlsafe(32)
    administration = people.create_first_administrator(
        username="administracion",
        name="Dirección de Contratación Sanitaria",
        email="administracion@example.org",
        office="Titular de la Dirección de Contratación Sanitaria",
        password=throwaway,
    )
    particulars.describe_region(administration)
    district = add_hospital(actor=administration, code="HCOM", name="Hospital Comarcal (datos inventados)")
    university = add_hospital(actor=administration, code="HUNI", name="Hospital Universitario (ejemplo)")
    first = story.Parties(
        administration, *staff(administration, district, "", "Hospital Comarcal", throwaway)
    )
    second = story.Parties(
        administration, *staff(administration, university, "2", "Hospital Universitario", throwaway)
    )

    particulars.describe(first.management, district, "Q0000002F")
    particulars.describe(second.management, university, "Q0000003D")

    today = timezone.localdate()
    year = today.year + 1 if today.month > 6 else today.year
    hospitals.keep_data(first.management, district, hospitals.example("district"), year - 1)
    hospitals.keep_data(second.management, university, hospitals.example("temple"), year - 1)
    settlement.settle_a_year(first, district, year - 2, throwaway)
    story.sign_a_contract(first, district, year - 1, throwaway)
    under_way = district.negotiations.get(year=year - 1)
    story.amend(first, under_way, throwaway)
    follow_up.send_returns(first, under_way)
    follow_up.question_and_correct(first, under_way)
    settlement.report_results(first, under_way, surgical_wait="79", day_surgery="55", readmissions="6.8")
    add_neighbours(administration, year, throwaway)
    for actor in {*first, *second}:
        notifications.mark_all_read(actor=actor, up_to=timezone.now())
    story.talk_halfway(first, district, year)
    settlement.suggest_softer_rules(first, district.negotiations.get(year=year))
    story.begin_talks(second, university, year)
    divide_the_budget(administration, year)
