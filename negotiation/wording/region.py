"""The words of the budget's split, for its pages, its workbook and the history."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

SENTENCES: dict[str, StrOrPromise] = {
    "split_created": _("%(actor)s started the split “%(name)s” for %(year)s."),
    "split_deleted": _("%(actor)s deleted the split “%(name)s” for %(year)s."),
    "split_applied": _("%(actor)s applied the split “%(name)s” to the negotiations of %(year)s."),
}
BOUNDS: dict[str, StrOrPromise] = {
    "signed": pgettext_lazy("held by", "Signed contract"),
    "agreed": pgettext_lazy("held by", "Agreed offer"),
    "fixed": pgettext_lazy("held by", "Fixed amount"),
    "asked": pgettext_lazy("held by", "What it asked, or your figure"),
    "most_fall": pgettext_lazy("held by", "Largest fall"),
    "most_rise": pgettext_lazy("held by", "Largest rise"),
    "minimums": pgettext_lazy("held by", "Its minimums"),
    "capacity": pgettext_lazy("held by", "Its capacity"),
}
ORIGINS: dict[str, StrOrPromise] = {
    "signed": _("from its contract in force"),
    "agreed": _("from the agreed offer"),
    "its_offer": _("from its latest offer"),
    "our_offer": _("from our latest offer"),
    "last_year": _("from last year's contract"),
    "own_data": _("from its past activity"),
}
CHOICES: dict[str, StrOrPromise] = {
    "name": _("Name of the split"),
    "budget": _("Regional budget"),
    "reserve": pgettext_lazy("money", "Reserve"),
    "measure": _("Measure hospitals against"),
    "rate": _("Euros per unit of our figures"),
    "most_fall": _("Nobody falls more than"),
    "most_rise": _("Nobody rises more than"),
    "medical_price": _("Price of medical weight"),
    "surgical_price": _("Price of surgical weight"),
}
COLUMNS: dict[str, StrOrPromise] = {
    "hospital": _("Hospital"),
    "last_year": _("Last year's contract"),
    "asked": pgettext_lazy("amount", "Asked"),
    "figure": _("Our figure"),
    "importance": _("Importance"),
    "fixed": pgettext_lazy("held by", "Fixed amount"),
    "amount": _("Amount"),
    "change": _("On last year"),
    "bound": _("Held by"),
    "discharges": _("Discharges"),
    "cut": _("Deepest cut"),
    "occupancy": _("Fullest ward"),
}
