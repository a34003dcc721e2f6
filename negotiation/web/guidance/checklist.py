"""A newcomer's first tasks, each with the page where it is done."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from negotiation import access
from negotiation.access.guidance.first_steps import Task, first_steps
from negotiation.models import Hospital, Round, User

_WORDS = {
    Task.NAME_ADMINISTRATION: (
        _("Give the Administration's name and particulars"),
        _("They are printed on every contract."),
    ),
    Task.ADD_HOSPITAL: (_("Add the first hospital"), _("A name and a short code are enough.")),
    Task.INVITE_MANAGEMENT: (
        _("Invite the hospital's management"),
        _("Management then invites the medical direction and brings in the hospital's data."),
    ),
    Task.OPEN_NEGOTIATION: (
        _("Open the year's negotiation"),
        _("There is one for each hospital and year. Have the prices at hand."),
    ),
    Task.INVITE_DIRECTION: (
        _("Invite the medical direction"),
        _("An offer needs the endorsement of you both, and the contract both your signatures."),
    ),
    Task.DESCRIBE_HOSPITAL: (
        _("Give the hospital's legal name, tax number and address"),
        _("They are printed on every contract."),
    ),
    Task.IMPORT_ACTIVITY: (
        _("Import last year's activity"),
        _("Upload the file as your system exported it. The first proposal is made from it."),
    ),
    Task.PLACE_SERVICES: (
        _("Place the services in their wards"),
        _("Without their beds, nothing checks that a plan fits in the hospital."),
    ),
    Task.PROPOSE: (
        _("Draft the first proposal"),
        _("Once the Administration has opened the year. Only your role sees a draft until you share it."),
    ),
}
_ROUTES = {
    Task.NAME_ADMINISTRATION: "administration_name",
    Task.ADD_HOSPITAL: "hospital_add",
}
_ROUTES_OF_HOSPITAL = {
    Task.INVITE_MANAGEMENT: "hospital_invite",
    Task.INVITE_DIRECTION: "hospital_invite",
    Task.DESCRIBE_HOSPITAL: "hospital_particulars",
    Task.IMPORT_ACTIVITY: "import_start",
    Task.PLACE_SERVICES: "hospital",
}


class Item(NamedTuple):
    title: StrOrPromise
    text: StrOrPromise
    is_done: bool
    # Empty if it is done, or cannot be done yet.
    url: str


def checklist(user: User) -> list[Item]:
    found = first_steps(user)
    if found is None:
        return []
    return [
        Item(*_WORDS[task], is_done, "" if is_done else _url(user, task, found.hospital))
        for task, is_done in found.done.items()
    ]


def _url(user: User, task: Task, hospital: Hospital | None) -> str:
    if task in _ROUTES:
        return reverse(_ROUTES[task])
    if hospital is None:
        return ""
    if task == Task.OPEN_NEGOTIATION:
        return reverse("negotiation_open")
    if task == Task.PROPOSE:
        talks = access.negotiations(user).filter(hospital=hospital, round__state=Round.State.OPEN).first()
        return reverse("proposal_new", args=[talks.pk]) if talks else ""
    return reverse(_ROUTES_OF_HOSPITAL[task], args=[hospital.pk])
