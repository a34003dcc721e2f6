from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from negotiation.actions.hospitals.imports import uploads
from negotiation.actions.hospitals.imports.outcome import outcome_of
from negotiation.actions.hospitals.imports.placing import NewProcedure
from negotiation.errors import Conflict, Invalid, NotFound
from negotiation.models import Event, PastActivity, Service, Ward
from negotiation.models.hospitals.imports import Import
from negotiation.wording.events import describe
from tests.actions.hospitals.imports.support import confirm, import_activity, previewed, saved, work
from tests.sheets.support import BY_DRG, BY_SERVICE, DRG_SUMMARY, SUMMARY

HIP = NewProcedure("Cadera", ["301"], Decimal(9460))


def by_hand(hospital, code, kind, **fields):
    service = hospital.services.get(code="MIR")
    return PastActivity.objects.create(
        hospital=hospital, year=2026, code=code, service=service, kind=kind, cases=5, price=80, **fields
    )


def test_saves_the_sums_and_says_so(cast):
    import_activity(cast, SUMMARY)
    assert saved(cast.hospital) == BY_SERVICE
    assert saved(cast.other_hospital) == {}
    assert describe(Event.objects.get(kind="activity_imported")) == (
        "Management imported the activity of 2026. Discharges: 3,480."
    )


def test_a_year_is_replaced_and_other_years_stay(cast):
    import_activity(cast, SUMMARY, 2025)
    import_activity(cast, SUMMARY)
    import_activity(cast, DRG_SUMMARY)
    assert (saved(cast.hospital, 2025), saved(cast.hospital)) == (BY_SERVICE, BY_DRG)


def test_what_was_kept_by_hand_outlives_a_new_import(cast):
    import_activity(cast, DRG_SUMMARY)
    by_hand(cast.hospital, "CEX", "outpatient")
    by_hand(cast.hospital, "PARTO", "singular", weight=3)
    cast.hospital.past_activity.filter(code="MIR-M").update(uses={"NURSING": 2.5})
    import_activity(cast, DRG_SUMMARY, by_drg=True)
    assert {row.code: (row.price, row.uses) for row in cast.hospital.past_activity.all()} == {
        "CEX": (80, {}),
        "PARTO": (80, {}),
        "MIR-139-M": (None, {"NURSING": 2.5}),
        "MIR-194-M": (None, {"NURSING": 2.5}),
        "TRA-301-Q": (None, {}),
    }


def test_a_procedure_is_singled_out_again_next_time_and_never_counts_twice(cast):
    import_activity(cast, DRG_SUMMARY, new_procedures=[HIP])
    procedure = cast.hospital.procedures.get()
    assert (procedure.code, procedure.service.code, procedure.drgs, procedure.price) == (
        "CADERA",
        "TRA",
        ["301"],
        9460,
    )
    import_activity(cast, DRG_SUMMARY)
    assert saved(cast.hospital) == {"MIR-M": BY_DRG["MIR-M"], "CADERA": BY_DRG["TRA-Q"]}
    import_activity(cast, SUMMARY)
    assert saved(cast.hospital) == BY_SERVICE
    import_activity(cast, DRG_SUMMARY, procedures=[])
    assert saved(cast.hospital) == BY_DRG


@pytest.mark.parametrize(
    ("procedures", "path"),
    [
        ([NewProcedure("Parto", ["560"], Decimal(1))], "new_procedures[0].drgs"),
        ([NewProcedure("Parto", ["hip"], Decimal(1))], "new_procedures[0].drgs"),
        ([HIP, NewProcedure("Otra", ["0301"], Decimal(1))], "new_procedures[1].drgs"),
        ([NewProcedure("", ["301"], Decimal(1))], "new_procedures[0].name"),
        ([NewProcedure("Cadera", ["301"], Decimal(0))], "new_procedures[0].price"),
    ],
)
def test_a_refusal_saves_nothing_and_keeps_the_preview(cast, procedures, path):
    import_activity(cast, SUMMARY)
    upload = previewed(cast.management, cast.hospital, DRG_SUMMARY)
    with pytest.raises(Invalid) as raised:
        confirm(upload, new_procedures=procedures)
    assert raised.value.problems[0].path == path
    assert (saved(cast.hospital), cast.hospital.services.count()) == (BY_SERVICE, 2)
    confirm(upload)


def test_a_failure_after_the_old_lines_are_deleted_brings_them_back(cast):
    import_activity(cast, SUMMARY)
    by_hand(cast.hospital, "TRA-Q", "programme")
    with pytest.raises(Invalid, match="TRA-Q"):
        import_activity(cast, DRG_SUMMARY)
    assert saved(cast.hospital) == BY_SERVICE | {"TRA-Q": (5, 0, 0)}


def test_services_are_matched_by_name_placed_in_wards_and_remembered(cast):
    ward = Ward.objects.create(hospital=cast.hospital, code="P1", name="Planta 1", beds=40)
    Service.objects.create(hospital=cast.hospital, code="01", name="MEDICINA INTERNA", ward=ward)
    surgery = Service.objects.create(hospital=cast.hospital, code="02", name="Cirugía y digestivo")
    import_activity(cast, SUMMARY, services={"CIR": surgery}, wards={"CIR": ward})
    assert set(saved(cast.hospital)) == {"01-M", "01-Q", "02-M", "02-Q"}
    assert [service.ward for service in cast.hospital.services.all()] == [ward, ward]
    again = outcome_of(previewed(cast.direction, cast.hospital, SUMMARY))
    assert again.inquiry.answers == {"service.CIR": "02"}


def test_another_hospitals_ward_or_service_is_refused(cast):
    ward = Ward.objects.create(hospital=cast.other_hospital, code="P1", name="Planta 1", beds=40)
    service = Service.objects.create(hospital=cast.other_hospital, code="MIR", name="Medicina")
    upload = previewed(cast.management, cast.hospital, SUMMARY)
    for choices in ({"wards": {"MIR": ward}}, {"services": {"MIR": service}}):
        with pytest.raises(Invalid, match="no such ward or service"):
            confirm(upload, **choices)


def test_columns_are_remembered_for_this_hospital_alone(cast):
    content = "Servicio;Tipo;Altas;Casos;Peso medio;EM\nMIR;M;10;12;1;2\n"
    upload = previewed(cast.management, cast.hospital, content)
    upload = uploads.read_again(actor=cast.management, upload=upload, answers={"column.discharges": "D"})
    work()
    confirm(upload)
    import_activity(cast, content, 2025)
    assert saved(cast.hospital, 2025) == {"MIR-M": (12, 12, 24)}
    assert outcome_of(previewed(cast.other_management, cast.other_hospital, content)).question


def test_only_the_preview_that_was_seen_can_be_confirmed_and_only_once(cast):
    seen = previewed(cast.management, cast.hospital, SUMMARY)
    later = uploads.read_again(actor=cast.management, upload=seen, answers={})
    with pytest.raises(Conflict):
        confirm(later)
    work()
    with pytest.raises(Conflict):
        confirm(seen)
    confirm(later)
    with pytest.raises(NotFound):
        confirm(later)
    assert not Import.objects.exists()


def test_queries_do_not_grow_with_the_services(cast):
    def queries(actor, hospital, services):
        rows = "".join(f"S{n};M;{3**n};1,5;2\n" for n in range(services))
        upload = previewed(actor, hospital, "Servicio;Tipo;Altas;Peso medio;EM\n" + rows)
        with CaptureQueriesContext(connection) as captured:
            confirm(upload)
        return len(captured)

    assert queries(cast.management, cast.hospital, 2) == queries(
        cast.other_management, cast.other_hospital, 12
    )


def test_a_year_with_dates_keeps_its_months(cast):
    rows = "".join(f"2026-{month:02};MIR;M;{20 - month};9;9\n" for month in range(1, 13))
    import_activity(cast, f"Mes;Servicio;Tipo;Altas;Peso total;Estancias\n{rows}")
    assert cast.hospital.past_activity.get().months == list(range(19, 7, -1))
    import_activity(cast, SUMMARY)
    assert [line.months for line in cast.hospital.past_activity.all()] == [[]] * 4
