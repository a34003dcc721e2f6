from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

SENTENCES: dict[str, StrOrPromise] = {
    "first_administrator": _("%(name)s became the Administration's first user."),
    "invited": _("%(actor)s invited %(email)s, with the role %(role)s."),
    "invitation_revoked": _("%(actor)s revoked the invitation to %(email)s."),
    "joined": _("%(actor)s (%(email)s) joined with the role %(role)s, invited by %(inviter)s."),
    "role_changed": _("%(actor)s changed the role of %(name)s from %(former_role)s to %(role)s."),
    "office_changed": _("%(actor)s changed the office of %(name)s to “%(office)s”."),
    "office_cleared": _("%(actor)s left the office of %(name)s blank."),
    "member_removed": _("%(actor)s removed %(name)s, who had the role %(role)s."),
    "member_renamed": _("%(former_name)s now goes by the name %(name)s."),
    "account_recovered": _("The server's operator issued a link to set a new password for %(name)s."),
    "second_factor_removed": _("The server's operator removed the second factor of %(name)s."),
}
