import shlex
import tempfile
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from negotiation.actions.follow_up.files import start_returns
from negotiation.actions.hospitals.imports import uploads
from negotiation.actions.hospitals.imports.encrypted_files import EncryptedUpload
from negotiation.models import Event, PastActivity, Proposal, Service
from negotiation.models.hospitals.imports import Import, RememberedLayout
from tests.actions.hospitals.imports.support import (
    import_activity,
    import_catalogue,
    previewed,
    saved,
    start,
    work,
)
from tests.returns import PAST, signed_year
from tests.sheets.support import BY_SERVICE, DRG_SUMMARY, SUMMARY
from tests.sheets.test_layouts import ANSWERS, EXPECTED, FOLDER


def as_user(user, **options):
    client = Client(headers={"Accept-Language": "en"}, **options)
    client.force_login(user)
    return client


@pytest.fixture
def client(cast):
    return as_user(cast.management)


def send(client, hospital, content):
    data = {"key": uuid4(), "file": SimpleUploadedFile("altas.csv", content.encode())}
    return client.post(reverse("import_start", args=[hospital.pk]), data)


def page_of(upload, name="import"):
    return reverse(name, args=[upload.pk])


def test_from_upload_to_saved_activity(cast, client):
    address = send(client, cast.hospital, SUMMARY).url
    assert "Waiting for its turn" in client.get(address).text
    assert "HX-Refresh" not in client.get(f"{address}progress/")
    work()
    assert client.get(f"{address}progress/")["HX-Refresh"] == "true"
    assert "3,480" in client.get(address).text
    response = client.post(address, {"revision": 1, "year": 2026})
    assert response.url == reverse("proposal_from_activity", args=[cast.negotiation.pk]) + "?year=2026"
    assert saved(cast.hospital) == BY_SERVICE
    assert client.post(address, {"revision": 1, "year": 2026}).status_code == 404


def test_a_large_upload_never_touches_the_disk(cast, client, settings, monkeypatch, tmp_path):
    # Any attempt at a temporary file now fails.
    settings.FILE_UPLOAD_TEMP_DIR = str(tmp_path / "absent")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    content = "NHC;Servicio;Tipo;Peso;Estancia\n" + "1;MIR;M;0,5;2\n" * 400_000
    assert len(content) > settings.FILE_UPLOAD_MAX_MEMORY_SIZE
    address = send(client, cast.hospital, content).url
    work()
    assert "400,000" in client.get(address).text


def test_uploads_need_the_csrf_token(cast):
    client = as_user(cast.management, enforce_csrf_checks=True)
    assert send(client, cast.hospital, SUMMARY).status_code == 403
    assert client.post(reverse("catalogues")).status_code == 403


@pytest.mark.parametrize("file", [{}, {"file": "text"}, {"file": SimpleUploadedFile("a.csv", b"")}])
def test_with_no_file_the_form_comes_back(cast, client, file):
    response = client.post(reverse("import_start", args=[cast.hospital.pk]), {"key": uuid4(), **file})
    assert list(response.context["form"].errors) == ["file"]


def test_a_question_is_answered_and_can_be_changed_afterwards(cast, client):
    upload = previewed(
        cast.management, cast.hospital, "Servicio;Tipo;Altas;Casos;Peso medio;EM\nMIR;M;10;12;1;2\n"
    )
    again = page_of(upload, "import_read_again")
    assert "Which column should be read" in client.get(page_of(upload)).text
    assert client.post(again, {"revision": 1, "question": 1, "answer": "Z"}).context["question_form"].errors
    client.post(again, {"revision": 1, "question": 1, "answer": "D"})
    work()
    assert client.get(page_of(upload)).context["totals"]["discharges"] == 12
    client.post(again, {"revision": 2, "column.discharges": "C"})
    work()
    assert client.get(page_of(upload)).context["totals"]["discharges"] == 10
    assert "read again since" in client.post(page_of(upload), {"revision": 2, "year": 2026}).text


def test_a_missing_catalogue_is_chosen_in_the_preview(cast, client):
    upload = previewed(cast.management, cast.hospital, "GRD;Altas\n139;10\n")
    assert "A DRG catalogue can supply" in client.get(page_of(upload)).text
    catalogue = import_catalogue(cast.administration, None)
    client.post(page_of(upload, "import_read_again"), {"revision": 1, "catalogue": catalogue.pk})
    work()
    assert client.get(page_of(upload)).context["totals"]["weight"] == 8


def test_every_row_left_out_is_listed(cast, client):
    upload = previewed(cast.management, cast.hospital, SUMMARY + "URO;M;*;1;1\n" * 201 + "Total;;1;1;1\n")
    pages = [
        client.get(page_of(upload, "import_left_out"), {"page": page}).context["page"] for page in (1, 2)
    ]
    assert sorted(item["row"] for page in pages for item in page) == list(range(6, 208))


def test_adding_a_ward_or_a_mistake_loses_nothing_typed(cast, client):
    upload = previewed(cast.management, cast.hospital, DRG_SUMMARY)
    typed = {
        "revision": 1,
        "year": 2025,
        "lines": "drg",
        "drgs-0": "999",
        "name-0": "Cadera",
        "price-0": "9460",
    }
    ward = {"key": uuid4(), "name": "Planta 1", "beds": 40, "occupancy": 85, "for_the_rest": "on"}
    data = (
        typed | {"add_ward": 1, "ward-MIR": ""} | {f"new_ward-{name}": value for name, value in ward.items()}
    )
    form = client.post(page_of(upload), data, follow=True).context["form"]
    assert form["ward-MIR"].value() == str(cast.hospital.wards.get().pk)
    assert (form["name-0"].value(), form["year"].value(), form.errors) == ("Cadera", "2025", {})
    form = client.post(page_of(upload), typed).context["form"]
    assert form.errors == {"drgs-0": ["The file has no discharge of DRG 999."]}
    more = client.post(page_of(upload), typed | {"more_procedures": 1, "new_ward-name": "UCI"}, follow=True)
    assert (len(more.context["form"].procedure_rows), len(more.redirect_chain)) == (6, 1)
    assert more.context["ward_form"]["name"].value() == "UCI"


def test_a_ward_typed_in_the_review_is_saved_on_confirming(cast, client):
    upload = previewed(cast.management, cast.hospital, SUMMARY)
    data = {"revision": 1, "year": 2025, "ward-MIR": "", "new_ward-key": uuid4(), "new_ward-name": "Planta 1"}
    page = client.post(page_of(upload), data).context
    assert (set(page["ward_form"].errors), page["form"]["year"].value()) == ({"beds", "occupancy"}, "2025")
    assert saved(cast.hospital, 2025) == {}
    rest = {"new_ward-beds": 40, "new_ward-occupancy": 85, "new_ward-for_the_rest": "on"}
    assert client.post(page_of(upload), data | rest).status_code == 302
    assert cast.hospital.services.get(code="MIR").ward.name == "Planta 1"
    assert saved(cast.hospital, 2025) == BY_SERVICE


@pytest.mark.parametrize(
    ("title", "year", "doubt"), [("Año 2024\n", 2025, "are of 2024"), ("", 2090, "not begun")]
)
def test_an_unlikely_year_is_saved_only_after_a_warning(cast, client, title, year, doubt):
    upload = previewed(cast.management, cast.hospital, title + SUMMARY)
    data = {"revision": 1, "year": year}
    assert doubt in client.post(page_of(upload), data | {"save_as_2023": "on"}).text
    assert saved(cast.hospital, year) == {}
    client.post(page_of(upload), data | {f"save_as_{year}": "on"})
    assert saved(cast.hospital, year) == BY_SERVICE


def answer(client, upload, value):
    upload.refresh_from_db()
    data = {"revision": upload.revision, "question": 1, "answer": value}
    assert client.post(page_of(upload, "import_read_again"), data).status_code == 302
    work()


@pytest.mark.parametrize("name", EXPECTED)
def test_each_layout_is_saved_with_its_reading_and_no_name(cast, client, name, caplog):
    expected = EXPECTED[name]
    upload = previewed(cast.management, cast.hospital, (FOLDER / name).read_bytes())
    if given := expected["options"] or shlex.split(ANSWERS.get(name, "")):
        answer(client, upload, given[1].rpartition("=")[2])
    page = client.get(page_of(upload))
    form = page.context["form"]
    client.post(
        page_of(upload), {"revision": form["revision"].value(), "year": form["year"].value(), "lines": "drg"}
    )
    rows = list(cast.hospital.past_activity.values_list("cases", "weight", "stays"))
    totals = [float(sum(figures)) for figures in zip(*rows, strict=True)]
    assert totals == pytest.approx([expected[key] for key in ("discharges", "weight", "stays")], abs=1e-3)
    stored = [list(model.objects.values()) for model in (PastActivity, Service, RememberedLayout, Event)]
    assert "INVENTADO" not in f"{page.text}{stored}{caplog.text}"


def test_several_kinds_of_row_can_be_ticked_and_changed_afterwards(cast, client):
    rows = "".join(f"{kind};MIR;M;{count};90;90\n" for kind, count in (("A", 10), ("B", 25), ("C", 47)))
    upload = previewed(cast.management, cast.hospital, f"Xq;Servicio;Tipo;Altas;Peso total;Estancias\n{rows}")
    answer(client, upload, ["A", "B"])
    assert client.get(page_of(upload)).context["totals"]["discharges"] == 35
    client.post(page_of(upload, "import_read_again"), {"revision": 2, "rows.A": ["A", "C"]})
    work()
    assert client.get(page_of(upload)).context["totals"]["discharges"] == 57


def test_a_files_words_stay_text(cast, client):
    upload = previewed(cast.management, cast.hospital, SUMMARY.replace("Cirugía", "<b>Cirugía"))
    text = client.get(page_of(upload)).text
    assert ("&lt;b&gt;Cirugía" in text, "<b>" in text) == (True, False)


def test_others_cannot_tell_an_import_from_none(cast):
    upload = start(cast.management, cast.hospital, SUMMARY)
    for user in (cast.direction, cast.administration, cast.other_management):
        client = as_user(user)
        for name in ("import", "import_progress", "import_left_out"):
            assert client.get(page_of(upload, name)).status_code == 404
        for name in ("import", "import_read_again", "import_cancel"):
            assert client.post(page_of(upload, name)).status_code == 404
    as_user(cast.management).post(page_of(upload, "import_cancel"))
    assert not Import.objects.exists()


def test_catalogue_pages(cast, client):
    own = import_catalogue(cast.management, cast.hospital)
    address = reverse("catalogue", args=[own.pk])
    for sought, codes in (("57", ["057"]), ("cadera", ["301"]), ("\0zz", [])):
        assert [entry.code for entry in client.get(address, {"q": sought}).context["page"]] == codes
    assert as_user(cast.other_management).get(address).status_code == 404
    assert as_user(cast.observer).post(reverse("catalogues")).status_code == 403
    assert as_user(cast.administration).post(f"{address}remove/").status_code == 403
    client.post(f"{address}remove/")
    assert list(client.get(reverse("catalogues")).context["catalogues"]) == []


def test_a_proposal_in_one_click_by_either_side(cast, client):
    address = reverse("proposal_from_activity", args=[cast.negotiation.pk])
    assert "no past activity yet" in client.get(address).text
    import_activity(cast, SUMMARY, 2025)
    import_activity(cast, DRG_SUMMARY)
    data = {"key": uuid4(), "title": "Plan", "growth": "-10", "band": "5", "waiting-TRA-Q": "4"}
    response = as_user(cast.administration).post(address, data)
    draft = Proposal.objects.get()
    assert response.url == reverse("workbench", args=[draft.pk])
    assert draft.result["plan"]["cases"] == {"MIR-M": 180, "TRA-Q": 40}
    assert client.get(address, {"year": 2025}).context["discharges"] == 3480


def test_queries_do_not_grow_with_the_lines(cast, client):
    def queries(services):
        content = "Servicio;GRD;Tipo;Altas;Peso;EM\n" + "".join(
            f"S{n};{n};M;9;1;2\n" for n in range(services)
        )
        import_activity(cast, content)
        import_catalogue(cast.management, cast.hospital, version=str(services))
        upload = previewed(cast.management, cast.hospital, content)
        with CaptureQueriesContext(connection) as captured:
            client.get(page_of(upload))
            client.get(reverse("catalogues"))
            client.get(reverse("proposal_from_activity", args=[cast.negotiation.pk]))
        return len(captured)

    queries(1)
    assert queries(2) == queries(12)


def returns_file(cast, content, **options):
    file = EncryptedUpload("envio", content)
    upload = start_returns(actor=cast.management, file=file, **options)
    work()
    return upload


def test_a_returns_file_is_a_page_of_the_follow_up_in_the_menu_and_the_guide(cast, client):
    upload = returns_file(cast, SUMMARY.encode(), negotiation=signed_year(cast))
    context = client.get(page_of(upload)).context
    assert [link.name for link in context["menu"]() if link.current] == ["home"]
    assert context["guide_url"]().endswith("#section-8")


def test_a_return_of_another_year_is_told_which_it_holds(cast, client):
    negotiation = signed_year(cast)
    for content in (f"Marzo de {PAST - 1}\n{SUMMARY}", f"Año;Mes;Line code;Cases\n{PAST - 1};3;MIR-M;5\n"):
        page = client.get(page_of(returns_file(cast, content.encode(), negotiation=negotiation)))
        assert f"The file has nothing for {PAST}: its figures are of {PAST - 1}." in page.text
        assert "year" not in page.context["reading_form"].fields


def test_a_return_is_read_again_with_the_columns_of_activity_and_its_catalogue(cast, client):
    catalogue = import_catalogue(cast.administration, None)
    content = b"Servicio;GRD;Altas;Xq\nMIR;139;10;12\n"
    upload = returns_file(cast, content, negotiation=signed_year(cast), catalogue=catalogue)
    assert client.get(page_of(upload)).context["reading_form"]["catalogue"].value() == catalogue.pk
    changed = {"revision": 1, "catalogue": catalogue.pk, "column.discharges": "D"}
    client.post(page_of(upload, "import_read_again"), changed)
    work()
    (found,) = client.get(page_of(upload)).context["outcome"].activity.sums
    assert (found.discharges, found.weight) == (12, pytest.approx(9.6))


def test_a_year_that_the_file_lacks_can_be_chosen_again(cast, client):
    upload = previewed(cast.management, cast.hospital, f"Año 2025\n{SUMMARY}")
    uploads.read_again(actor=cast.management, upload=upload, answers={"year": "2026"})
    work()
    assert "its figures are of 2025." in client.get(page_of(upload)).text
    client.post(page_of(upload, "import_read_again"), {"revision": 2, "year": "2025"})
    work()
    assert client.get(page_of(upload)).context["totals"]["discharges"] == 3480
