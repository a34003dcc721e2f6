from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

SENTENCES: dict[str, StrOrPromise] = {
    "activity_imported": _("%(actor)s imported the activity of %(year)s. Discharges: %(count)s."),
    "activity_moved": _("%(actor)s moved the activity of %(year)s to %(name)s."),
    "activity_removed": _("%(actor)s deleted the activity of %(year)s."),
    "catalogue_imported": _("%(actor)s imported the DRG catalogue “%(name)s”. DRGs: %(count)s."),
    "catalogue_removed": _("%(actor)s removed the DRG catalogue “%(name)s”."),
}
