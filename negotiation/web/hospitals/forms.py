import re
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from negotiation.actions import inputs
from negotiation.actions.hospitals.hospital_data import MAX_CODE, Item
from negotiation.defaults import OCCUPANCY_PERCENT
from negotiation.models import Hospital, Kind
from negotiation.web.forms import KeyedForm, NumberField

MILLION = 10**6


class HospitalForm(KeyedForm):
    name = forms.CharField(label=_("Name"), max_length=200, help_text=_("As it should appear in contracts."))
    code = forms.CharField(
        label=_("Code"), max_length=20, help_text=_("A short name that no other hospital has.")
    )


class ItemForm(KeyedForm):
    code = forms.CharField(
        label=_("Code"),
        max_length=MAX_CODE,
        help_text=_("Proposals refer to it, so it cannot be changed later."),
    )
    name = forms.CharField(label=_("Name"), max_length=200)

    def __init__(self, data: Any, hospital: Hospital, item: Item | None = None) -> None:
        super().__init__(data)
        self.hospital, self.item = hospital, item
        self.fit_to_hospital()
        if item:
            self.initial = self.shown(
                {name: getattr(item, name) for name in self.fields if hasattr(item, name)}
            )
            for name in {"code", "year"} & self.fields.keys():
                self.fields[name].disabled = True

    def fit_to_hospital(self) -> None:
        if "service" in self.fields:
            usable = Q(retired=False) | Q(pk=getattr(self.item, "service_id", None))
            self.fields["service"] = forms.ModelChoiceField(
                self.hospital.services.filter(usable), label=_("Service"), empty_label=_("Choose a service")
            )

    def shown(self, stored: dict[str, Any]) -> dict[str, Any]:
        return stored

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "key"}


class WardForm(ItemForm):
    beds = NumberField(label=_("Beds"), places=0, max_value=100_000)
    days = NumberField(label=_("Days open"), places=0, min_value=1, max_value=366, initial=365)
    max_occupancy = NumberField(
        label=_("Highest occupancy"),
        min_value=1,
        max_value=100,
        unit="%",
        initial=OCCUPANCY_PERCENT,
        help_text=_("No plan fills the ward beyond this. Planners usually stay between 85 and 92 per cent."),
    )

    def shown(self, stored: dict[str, Any]) -> dict[str, Any]:
        return stored | {"max_occupancy": stored["max_occupancy"] * 100}

    def values(self) -> dict[str, Any]:
        return super().values() | {"max_occupancy": self.cleaned_data["max_occupancy"] / 100}


class ServiceForm(ItemForm):
    def fit_to_hospital(self) -> None:
        self.fields["ward"] = forms.ModelChoiceField(
            self.hospital.wards.all(), label=_("Ward"), required=False, empty_label=_("No bed limit")
        )


class ProcedureForm(ItemForm):
    service = forms.Field()
    drgs = forms.CharField(
        label=_("DRGs"),
        max_length=1000,
        required=False,
        help_text=_("Their codes, with commas between them."),
    )
    price = NumberField(
        label=_("Price per discharge"),
        min_value=Decimal("0.01"),
        max_value=inputs.MAX_PRICE,
        unit="€",
        help_text=_("New proposals start from it, unless the Administration sets another."),
    )

    def shown(self, stored: dict[str, Any]) -> dict[str, Any]:
        return stored | {"drgs": ", ".join(stored["drgs"])}

    def values(self) -> dict[str, Any]:
        return super().values() | {"drgs": re.findall(r"[^\s,;]+", self.cleaned_data["drgs"])}


class ResourceForm(ItemForm):
    unit = forms.CharField(label=_("Unit"), max_length=30, help_text=_("For example, hours."))
    available = NumberField(label=_("Available in a year"), max_value=1000 * MILLION)


class PastLineForm(ItemForm):
    field_order = ["year"]

    year = forms.IntegerField(label=_("Year"), min_value=inputs.FIRST_YEAR, max_value=inputs.LAST_YEAR)
    name = forms.CharField(label=_("Name"), max_length=200, required=False)
    service = forms.Field()
    kind = forms.ChoiceField(label=_("Kind"), choices=Kind.choices)
    cases = NumberField(label=_("Discharges or cases"), places=0, max_value=10 * MILLION)
    weight = NumberField(
        label=_("Total weight"),
        places=6,
        max_value=100 * MILLION,
        required=False,
        help_text=_("Inpatient lines only: the sum, not the mean."),
    )
    stays = NumberField(
        label=_("Total stays"),
        places=6,
        max_value=100 * MILLION,
        required=False,
        help_text=_("Inpatient lines only: the sum, not the mean."),
    )
    price = NumberField(
        label=_("Price per case"),
        max_value=inputs.MAX_PRICE,
        unit="€",
        required=False,
        help_text=_("Not for medical and surgical lines, which are paid by weight."),
    )

    def fit_to_hospital(self) -> None:
        super().fit_to_hospital()
        self.resource_codes = {}
        for resource in self.hospital.resources.all():
            name = f"use_{resource.pk.hex}"
            label = gettext("Use of %(resource)s per case") % {"resource": resource.name}
            self.fields[name] = NumberField(
                label=label, places=4, small=True, max_value=MILLION, unit=resource.unit, required=False
            )
            self.resource_codes[name] = resource.code

    def shown(self, stored: dict[str, Any]) -> dict[str, Any]:
        uses = getattr(self.item, "uses", {})
        return stored | {name: uses.get(code) for name, code in self.resource_codes.items()}

    def values(self) -> dict[str, Any]:
        values = super().values()
        uses = {code: values.pop(name) for name, code in self.resource_codes.items()}
        sums = {name: values[name] or Decimal(0) for name in ("weight", "stays")}
        return values | sums | {"uses": {code: float(use) for code, use in uses.items() if use}}
