from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

SENTENCES: dict[str, StrOrPromise] = {
    "activity_imported": _("%(actor)s imported the activity of %(year)s. Discharges: %(count)s."),
    "catalogue_imported": _("%(actor)s imported the DRG catalogue “%(name)s”. DRGs: %(count)s."),
    "catalogue_removed": _("%(actor)s removed the DRG catalogue “%(name)s”."),
}
