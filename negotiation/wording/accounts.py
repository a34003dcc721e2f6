"""The history of a place's people."""

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from negotiation.models import Role
from negotiation.models.accounts.consents import SeatChange

# The Administration hears of these, since they answer it or may await it. It can look the rest up.
OF_BOTH_SIDES: dict[str, StrOrPromise] = {
    "nomination_refused": _("%(actor)s refused the nomination of %(email)s."),
    "arrival_proposed": _("%(name)s (%(email)s) took up the link for the role %(role)s, and awaits consent."),
    "new_role_proposed": _("%(actor)s proposed %(name)s for the role %(role)s. This awaits consent."),
    "successor_proposed": _(
        "%(actor)s proposed that %(name)s replace %(replaced)s in the role %(role)s. This awaits consent."
    ),
    "nomination_confirmed": _(
        "%(actor)s confirmed %(name)s for the role %(role)s. This now awaits the Administration's consent."
    ),
    "admitted": _("%(actor)s admitted %(name)s, with the role %(role)s."),
    "role_consented": _("%(actor)s consented to moving %(name)s from the role %(former_role)s to %(role)s."),
    "removal_confirmed": _("%(actor)s confirmed the removal of %(name)s."),
    "arrival_refused": _("%(actor)s did not admit %(name)s to the role %(role)s."),
    "new_role_refused": _("%(actor)s stopped the move of %(name)s to the role %(role)s."),
    "removal_refused": _("%(actor)s stopped the removal of %(name)s."),
    "change_lapsed": _(
        "The change proposed for %(name)s lapsed, because someone in it no longer has the same role."
    ),
    "operator_invited": _(
        "With nobody left to consent, the server's operator invited %(email)s, with the role %(role)s."
    ),
    "operator_promoted": _(
        "With nobody left to consent, the server's operator gave %(name)s the role %(role)s."
    ),
    "joined_by_operator": _(
        "%(actor)s (%(email)s) joined with the role %(role)s, invited by the server's operator."
    ),
}

SENTENCES: dict[str, StrOrPromise] = {
    "first_administrator": _("%(name)s became the Administration's first user."),
    "invited": _("%(actor)s invited %(email)s, with the role %(role)s."),
    "nominated": _("%(actor)s nominated %(email)s for the role %(role)s."),
    "replacement_nominated": _("%(actor)s nominated %(email)s to replace %(name)s in the role %(role)s."),
    "removal_proposed": _("%(actor)s asked the hospital to remove %(name)s, who has the role %(role)s."),
    "link_taken": _("%(actor)s took the link for %(email)s, to pass it on."),
    "invitation_revoked": _("%(actor)s revoked the invitation to %(email)s."),
    "joined": _("%(actor)s (%(email)s) joined with the role %(role)s, invited by %(inviter)s."),
    "role_changed": _("%(actor)s changed the role of %(name)s from %(former_role)s to %(role)s."),
    "office_changed": _("%(actor)s changed the office of %(name)s to “%(office)s”."),
    "office_cleared": _("%(actor)s left the office of %(name)s blank."),
    "member_suspended": _("%(actor)s suspended %(name)s, who has the role %(role)s."),
    "suspension_lifted": _("%(actor)s lifted the suspension of %(name)s."),
    "member_removed": _("%(actor)s removed %(name)s, who had the role %(role)s."),
    "member_renamed": _("%(former_name)s now goes by the name %(name)s."),
    "address_changed": _("%(name)s changed their e-mail address to %(email)s."),
    "password_reset": _("A new password was set for %(name)s through a link."),
    "directory_tied": _("%(name)s now logs in with a corporate account."),
    "account_recovered": _("The server's operator issued a link to set a new password for %(name)s."),
    "second_factor_removed": _("The server's operator removed the second factor of %(name)s."),
    **OF_BOTH_SIDES,
}


_CHANGES: dict[str, StrOrPromise] = {
    SeatChange.Kind.ARRIVAL: _("Admit %(name)s, with the role %(role)s."),
    SeatChange.Kind.NEW_ROLE: _("Give %(name)s the role %(role)s."),
    SeatChange.Kind.REMOVAL: _("Remove %(name)s, who has the role %(role)s."),
}


def describe_change(change: SeatChange) -> str:
    sentence = str(_CHANGES[change.kind]) % {"name": change.user, "role": Role(change.role).label}
    if change.replaces:
        sentence += " " + _("With that, %(name)s leaves.") % {"name": change.replaces.user}
    return sentence
