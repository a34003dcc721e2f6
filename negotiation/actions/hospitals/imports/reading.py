"""The worker's part. Its task is given only an id, so the queue holds nothing of the file."""

import logging
import traceback
from contextlib import suppress

from django.db import DatabaseError
from django.db.models import F, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django_tasks import task

from negotiation.actions.hospitals.imports.encrypted_files import decrypt_json, open_stored
from negotiation.actions.hospitals.imports.outcome import Outcome, lost_file
from negotiation.encryption import Undecryptable
from negotiation.errors import Invalid
from negotiation.models.hospitals.imports import Catalogue, Import, RememberedLayout
from negotiation.sheets.follow_up.return_workbook import read_filled_workbook
from negotiation.sheets.hospitals.catalogue import Entry, Weights, read_catalogue
from negotiation.sheets.hospitals.reading import read_activity
from negotiation.sheets.inquiry import Unanswered

logger = logging.getLogger(__name__)


class _Superseded(Exception):
    """The import was cancelled, or its answers changed."""


@task()
def read_import(import_id: str, revision: int) -> None:
    pending = Import.objects.filter(
        pk=import_id, revision=revision, outcome=None, expires_at__gt=timezone.now()
    )
    pending.update(attempts=F("attempts") + 1)
    if upload := pending.first():
        with translation.override(upload.language):
            pending.update(outcome=_attempt(upload, pending).encrypted(), percent=100)


def _attempt(upload: Import, pending: QuerySet[Import]) -> Outcome:
    outcome = Outcome()
    if upload.attempts > 1:
        # The file may be what ended the last worker, which also seals contracts.
        upload.pieces.all().delete()
        outcome.problem = _(
            "Reading this file was interrupted, so it has been deleted. "
            "Cancel this import and upload it again. If it is a large workbook, save it as CSV."
        )
        return outcome
    try:
        _read(upload, pending, outcome)
    except Unanswered as error:
        outcome.question = error.question
    except Invalid as error:
        outcome.problem = error.message
    except Undecryptable:
        outcome.problem = lost_file()
    except _Superseded:
        pass
    except DatabaseError:
        # No fault of the file's, so it may be tried again.
        with suppress(DatabaseError):
            pending.update(attempts=0)
        raise
    except Exception as error:
        # Without its message, which may quote a cell.
        place = "".join(traceback.format_tb(error.__traceback__))
        logger.error("Import %s failed with %s.\n%s", upload.pk, type(error).__name__, place)
        outcome.problem = _("This file could not be read. Save its table alone as CSV, and upload that.")
    return outcome


def _read(upload: Import, pending: QuerySet[Import], outcome: Outcome) -> None:
    def progress(done: float) -> None:
        percent = int(5 + 85 * min(done, 1))
        if percent >= upload.percent + 5:
            upload.percent = percent
            if not pending.update(percent=percent):
                raise _Superseded

    inquiry = outcome.inquiry
    inquiry.answers = decrypt_json(upload.request)["answers"]
    inquiry.progress = progress
    layouts = RememberedLayout.objects.filter(hospital=upload.hospital_id)
    inquiry.remembered = dict(layouts.values_list("fingerprint", "answers"))
    with open_stored(upload) as file:
        progress(0)
        if upload.negotiation:
            inquiry.answers["year"] = year = str(upload.negotiation.year)
            if typed := read_filled_workbook(file):
                inquiry.check_year({its_year or year for its_year, *_rest in typed})
                outcome.typed = typed
            else:
                outcome.activity = read_activity(file, inquiry, _weights(upload.catalogue), partial=True)
        elif upload.subject == Import.Subject.ACTIVITY:
            outcome.activity = read_activity(file, inquiry, _weights(upload.catalogue))
        else:
            outcome.catalogue = read_catalogue(file, inquiry)


def _weights(catalogue: Catalogue | None) -> Weights | None:
    if catalogue is None:
        return None
    return Weights(Entry(*row) for row in catalogue.entries.values_list(*Entry._fields))
