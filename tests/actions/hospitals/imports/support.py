from negotiation.actions.hospitals.imports import uploads
from negotiation.actions.hospitals.imports.activity import confirm_activity
from negotiation.actions.hospitals.imports.catalogues import confirm_catalogue
from negotiation.actions.hospitals.imports.encrypted_files import EncryptedUpload
from negotiation.actions.hospitals.imports.placing import Choices
from negotiation.models.hospitals.imports import Import
from negotiation.operations import queue
from tests.sheets.support import CATALOGUE, as_file


def work():
    while queue.run_next("a test"):
        pass


def start(actor, hospital, content, subject=Import.Subject.ACTIVITY, **options):
    file = EncryptedUpload("altas.csv", as_file(content).read())
    return uploads.start_import(actor=actor, hospital=hospital, subject=subject, file=file, **options)


def previewed(actor, hospital, content, **options):
    upload = start(actor, hospital, content, **options)
    work()
    upload.refresh_from_db()
    return upload


def confirm(upload, year=2026, **choices):
    choices = Choices(year, **choices)
    return confirm_activity(actor=upload.author, upload=upload, revision=upload.revision, choices=choices)


def import_activity(cast, content, year=2026, **choices):
    return confirm(previewed(cast.management, cast.hospital, content), year, **choices)


def import_catalogue(actor, hospital, content=CATALOGUE, version="38"):
    upload = previewed(actor, hospital, content, subject=Import.Subject.CATALOGUE)
    return confirm_catalogue(actor=actor, upload=upload, revision=1, grouper="APR-GRD", version=version)


def saved(hospital, year=2026):
    rows = hospital.past_activity.filter(year=year)
    return {row.code: (row.cases, float(row.weight), float(row.stays)) for row in rows}
