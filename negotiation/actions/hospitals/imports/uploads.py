"""An import's life: started, answered, and ended one way or another."""

from collections.abc import Mapping
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.access import hospitals as access
from negotiation.actions import inputs
from negotiation.actions.hospitals.imports import encrypted_files
from negotiation.actions.hospitals.imports.encrypted_files import EncryptedUpload
from negotiation.actions.hospitals.imports.outcome import Outcome, file_name, lost_file, outcome_of
from negotiation.actions.hospitals.imports.reading import read_import
from negotiation.errors import Conflict, Invalid
from negotiation.models import Hospital, Negotiation, User
from negotiation.models.hospitals.imports import Catalogue, Import, RememberedLayout
from negotiation.sheets import limits
from negotiation.sheets.cells.text import shown

MAX_AT_ONCE = 5


def start_import(
    *,
    actor: User,
    hospital: Hospital | None,
    subject: Import.Subject,
    file: EncryptedUpload,
    catalogue: Catalogue | None = None,
    negotiation: Negotiation | None = None,
    key: UUID | None = None,
) -> Import:
    """With no hospital, the file is a catalogue for all. Nothing is audited until something is saved."""
    access.keeper(actor, hospital)
    if subject == Import.Subject.ACTIVITY and hospital is None:
        raise Invalid.at("hospital", "required", _("Activity belongs to a hospital."))
    limits.check_bytes(file.size)
    if not file.size:
        raise limits.refusal("empty", _("The file is empty."))
    pk, pieces = inputs.id_for(actor, key, (hospital and hospital.pk, file.name, file.size)), file.pieces()
    encrypted_files.forget_expired()
    with transaction.atomic():
        User.objects.select_for_update(no_key=True).get(pk=actor.pk)
        if repeated := Import.objects.filter(pk=pk).first():
            return repeated
        if access.imports(actor).count() >= MAX_AT_ONCE:
            message = _("You have %(count)s imports under way. Finish or cancel one first.")
            raise Conflict("too_many_imports", message % {"count": MAX_AT_ONCE})
        upload = Import.objects.create(
            pk=pk,
            author=actor,
            hospital=hospital,
            subject=subject,
            negotiation=negotiation,
            catalogue=_usable(actor, hospital, catalogue),
            language=formatting.language(),
            expires_at=timezone.now() + encrypted_files.HELD_FOR,
            request=encrypted_files.encrypt_json({"name": shown(file.name), "answers": {}}),
        )
        encrypted_files.store(upload, pieces)
        read_import.enqueue(str(upload.pk), upload.revision)
    return upload


@transaction.atomic
def read_again(
    *, actor: User, upload: Import, answers: Mapping[str, str], catalogue: Catalogue | None = None
) -> Import:
    """`answers` replace the earlier ones. An empty one also overrides what is remembered."""
    upload = _take(actor, upload)
    if not upload.pieces.exists():
        raise Conflict("lost_file", lost_file())
    upload.request = encrypted_files.encrypt_json({"name": file_name(upload), "answers": dict(answers)})
    upload.catalogue = _usable(actor, upload.hospital, catalogue)
    upload.language = formatting.language()
    upload.revision += 1
    upload.outcome, upload.percent, upload.attempts = None, 0, 0
    upload.save()
    read_import.enqueue(str(upload.pk), upload.revision)
    return upload


@transaction.atomic
def cancel_import(*, actor: User, upload: Import) -> None:
    encrypted_files.forget(access.imports(actor).filter(pk=_take(actor, upload).pk))


def conclude(actor: User, upload: Import, revision: int, extra: Mapping[str, str] | None = None) -> Outcome:
    """Ends the import inside the caller's transaction, and gives what its user was shown."""
    upload = _take(actor, upload)
    outcome = outcome_of(upload)
    if upload.revision != revision or not (
        outcome and (outcome.activity or outcome.catalogue or outcome.typed)
    ):
        raise Conflict("stale", _("The file has been read again since this preview. Check the new one."))
    outcome.inquiry.answers |= extra or {}
    RememberedLayout.objects.update_or_create(
        hospital=upload.hospital,
        fingerprint=outcome.inquiry.fingerprint,
        defaults={"answers": outcome.inquiry.worth_remembering()},
    )
    encrypted_files.forget(Import.objects.filter(pk=upload.pk))
    return outcome


def _take(actor: User, upload: Import) -> Import:
    list(Import.objects.select_for_update(no_key=True).filter(pk=upload.pk).values("pk"))
    return access.get_import(actor, upload.pk)


def _usable(actor: User, hospital: Hospital | None, catalogue: Catalogue | None) -> Catalogue | None:
    if catalogue and not (
        hospital and access.catalogues_for(actor, hospital).filter(pk=catalogue.pk).exists()
    ):
        raise Invalid.at("catalogue", "unknown", _("This hospital has no such catalogue."))
    return catalogue
