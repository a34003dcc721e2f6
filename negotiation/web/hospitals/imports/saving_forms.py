"""The forms that confirm an import."""

import re
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from negotiation.actions import inputs
from negotiation.actions.hospitals.hospital_data import drgs_of
from negotiation.actions.hospitals.imports.catalogues import MAX_NAME
from negotiation.actions.hospitals.imports.placing import Choices, NewProcedure, match_services
from negotiation.defaults import OCCUPANCY_PERCENT
from negotiation.models import Hospital
from negotiation.sheets.hospitals.reading import Activity
from negotiation.web.forms import Form, KeyedForm, NumberField

_FIRST_PROCEDURE_ROWS = 3
_MAX_PROCEDURE_ROWS = 60


class CatalogueForm(Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    grouper = forms.CharField(
        label=gettext_lazy("Grouper"), max_length=MAX_NAME, help_text=gettext_lazy("For example, APR-GRD.")
    )
    version = forms.CharField(
        label=gettext_lazy("Version"),
        max_length=MAX_NAME,
        help_text=gettext_lazy(
            "For example, 38 (2024). A catalogue of yours with the same version is replaced."
        ),
    )


class NewWardForm(KeyedForm):
    prefix = "new_ward"

    name = forms.CharField(label=gettext_lazy("Ward's name"), max_length=inputs.MAX_TITLE)
    beds = NumberField(label=gettext_lazy("Beds"), places=0, min_value=1, max_value=100_000)
    occupancy = NumberField(
        label=gettext_lazy("Highest occupancy"),
        places=1,
        min_value=1,
        max_value=100,
        unit="%",
        initial=OCCUPANCY_PERCENT,
    )
    for_the_rest = forms.BooleanField(
        label=gettext_lazy("Place in it every service that has no ward yet"), required=False
    )

    @classmethod
    def typed_in(cls, page: Mapping[str, Any]) -> dict[str, Any]:
        return {name: page[key] for name in cls.base_fields if (key := f"{cls.prefix}-{name}") in page}

    @classmethod
    def is_begun(cls, page: Mapping[str, Any]) -> bool:
        return any(cls.typed_in(page).get(name, "").strip() for name in ("name", "beds"))


class ActivityForm(Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    year = forms.IntegerField(
        label=gettext_lazy("Year of this activity"), min_value=inputs.FIRST_YEAR, max_value=inputs.LAST_YEAR
    )

    def __init__(
        self,
        data: QueryDict | None,
        hospital: Hospital,
        activity: Activity,
        remembered: dict[str, str],
        initial: dict[str, Any],
    ) -> None:
        super().__init__(data, initial={"year": activity.year or timezone.localdate().year - 1} | initial)
        self.activity = activity
        self.field_for_path = {"by_drg": "lines"}
        self.services = {str(service.pk): service for service in hospital.services.all()}
        self.wards = {str(ward.pk): ward for ward in hospital.wards.all()}
        self.procedures_in_file = {
            str(p.pk): p for p in hospital.procedures.all() if set(drgs_of(p)) & activity.drg_names.keys()
        }
        self._check_year(data.get("year") if data else None)
        self._add_services(remembered)
        self.procedure_rows: list[list[forms.BoundField]] = []
        if activity.drg_names:
            self._add_procedures(data or initial)

    def _check_year(self, typed: object) -> None:
        """The box is named after its year, so that a tick does not carry over to another slip."""
        try:
            years = {"year": self.fields["year"].clean(typed), "file": self.activity.year}
        except forms.ValidationError:
            return
        if self.activity.year not in ("", str(years["year"])):
            doubt = _(
                "The file's discharges are of %(file)s, not %(year)s. Correct the year, or tick this box."
            )
        elif years["year"] > timezone.localdate().year:
            doubt = _("%(year)s has not begun. Correct the year, or tick this box.")
        else:
            return
        self.fields[f"save_as_{years['year']}"] = forms.BooleanField(
            label=_("Save it as %(year)s all the same") % years, error_messages={"required": doubt % years}
        )

    @property
    def year_checks(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("save_as_")]

    def _add_services(self, remembered: dict[str, str]) -> None:
        matches = match_services(self.activity, list(self.services.values()), remembered)
        retired = _("%(name)s (retired)")
        services = [(pk, retired % {"name": s} if s.retired else s.name) for pk, s in self.services.items()]
        wards = [("", _("No bed limit")), *((pk, ward.name) for pk, ward in self.wards.items())]
        discharges: Counter[str] = Counter()
        for item in self.activity.sums:
            discharges[item.service] += item.discharges
        self.service_rows = []
        for code, name in sorted(self.activity.services.items()):
            match = matches[code]
            self.fields[f"service-{code}"] = forms.ChoiceField(
                label=_("Service for %(name)s") % {"name": name},
                choices=[("", _("A new service")), *services],
                initial=match and str(match.pk),
                required=False,
            )
            self.fields[f"ward-{code}"] = forms.ChoiceField(
                label=_("Ward for %(name)s") % {"name": name},
                choices=wards,
                initial=match and match.ward_id and str(match.ward_id),
                required=False,
            )
            self.service_rows.append((name, discharges[code], self[f"service-{code}"], self[f"ward-{code}"]))

    def _add_procedures(self, typed: Any) -> None:
        self.fields["lines"] = forms.ChoiceField(
            label=_("Lines of the plan"),
            choices=[
                ("service", _("By service: one medical and one surgical line for each")),
                ("drg", _("By DRG: a line for each DRG of each service")),
            ],
            initial="service",
            widget=forms.RadioSelect,
        )
        self.fields["procedures"] = forms.MultipleChoiceField(
            label=_("The hospital's procedures that are in this file"),
            choices=[(pk, f"{p.name} ({', '.join(p.drgs)})") for pk, p in self.procedures_in_file.items()],
            initial=list(self.procedures_in_file),
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
        shown = sum(f"drgs-{row}" in typed for row in range(_MAX_PROCEDURE_ROWS))
        rows = max(shown, _FIRST_PROCEDURE_ROWS) + _FIRST_PROCEDURE_ROWS * ("more_procedures" in typed)
        for row in range(min(rows, _MAX_PROCEDURE_ROWS)):
            number = {"number": row + 1}
            self.fields[f"drgs-{row}"] = forms.CharField(
                label=_("DRGs of procedure %(number)s") % number,
                required=False,
                max_length=500,
                widget=forms.TextInput({"list": "drgs-in-file", "autocomplete": "off"}),
            )
            self.fields[f"name-{row}"] = forms.CharField(
                label=_("Name of procedure %(number)s") % number, required=False, max_length=inputs.MAX_TITLE
            )
            self.fields[f"price-{row}"] = NumberField(
                label=_("Price of procedure %(number)s") % number, required=False, max_value=inputs.MAX_PRICE
            )
            self.procedure_rows.append([self[f"{name}-{row}"] for name in ("drgs", "name", "price")])

    def choices(self) -> Choices:
        values = self.cleaned_data
        codes = self.activity.services
        return Choices(
            year=values["year"],
            by_drg=values.get("lines") == "drg",
            services={code: self.services.get(values[f"service-{code}"]) for code in codes},
            wards={code: self.wards.get(values[f"ward-{code}"]) for code in codes},
            procedures=[self.procedures_in_file[pk] for pk in values.get("procedures", [])],
            new_procedures=self._new_procedures(),
        )

    def _new_procedures(self) -> list[NewProcedure]:
        procedures: list[NewProcedure] = []
        for row in self.procedure_rows:
            drgs, name, price = (self.cleaned_data[field.name] for field in row)
            if drgs or name or price is not None:
                for part, field in zip(("drgs", "name", "price"), row, strict=True):
                    self.field_for_path[f"new_procedures[{len(procedures)}].{part}"] = field.name
                codes = [code for code in re.split(r"[\s,;]+", drgs) if code not in ("", "y", "and")]
                procedures.append(NewProcedure(name, codes, Decimal(price or 0)))
        return procedures


def as_typed(data: QueryDict) -> dict[str, Any]:
    """What the page holds, to show it again without judging it."""
    typed = {name: value for name, value in data.dict().items() if name != "csrfmiddlewaretoken"}
    return typed | {"procedures": data.getlist("procedures")}
