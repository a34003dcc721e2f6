"""What a reading found, kept encrypted for the preview."""

from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from negotiation.actions.hospitals.imports.encrypted_files import decrypt_json, encrypt_json
from negotiation.encryption import Undecryptable
from negotiation.models.hospitals.imports import Import
from negotiation.sheets.hospitals.catalogue import CatalogueReading, Entry
from negotiation.sheets.hospitals.reading import Activity
from negotiation.sheets.hospitals.sums import Sum
from negotiation.sheets.inquiry import Inquiry, Question
from negotiation.sheets.reasons import LeftOut

_FORMAT = 1
_SUMS = ("sums", "uncoded", "non_inpatient")
_OF_INQUIRY = ("answers", "notes", "fingerprint", "heading_row", "headings", "columns")


@dataclass
class Outcome:
    """One of: a problem, a question, activity, a catalogue, or a return's own workbook."""

    inquiry: Inquiry = field(default_factory=Inquiry)
    problem: str = ""
    question: Question | None = None
    activity: Activity | None = None
    catalogue: CatalogueReading | None = None
    # The rows of `read_filled_workbook`.
    typed: list[list[Any]] = field(default_factory=list)

    @property
    def skipped(self) -> list[LeftOut]:
        reading = self.activity or self.catalogue
        return reading.skipped if reading else []

    def encrypted(self) -> bytes:
        reading = self.activity or self.catalogue
        return encrypt_json(
            {
                "format": _FORMAT,
                "inquiry": {name: getattr(self.inquiry, name) for name in _OF_INQUIRY},
                "settled": [vars(question) for question in self.inquiry.settled.values()],
                "problem": self.problem,
                "typed": self.typed,
                "question": self.question and vars(self.question),
                "reading": reading and vars(reading) | {"skipped": [vars(group) for group in self.skipped]},
            }
        )


def outcome_of(upload: Import) -> Outcome | None:
    """None while the file is being read."""
    if upload.outcome is None:
        return None
    stored = _opened(upload.outcome)
    if stored.get("format") != _FORMAT:
        return Outcome(problem=lost_file())
    settled = {question["key"]: Question(**question) for question in stored["settled"]}
    outcome = Outcome(Inquiry(**stored["inquiry"], settled=settled), stored["problem"])
    outcome.typed = stored.get("typed", [])
    if stored["question"]:
        outcome.question = Question(**stored["question"])
    if reading := stored["reading"]:
        reading["skipped"] = [LeftOut(**group) for group in reading["skipped"]]
        if upload.subject != Import.Subject.CATALOGUE:
            sums = {name: [Sum(*item) for item in reading.get(name, [])] for name in _SUMS}
            outcome.activity = Activity(**reading | sums)
        else:
            outcome.catalogue = CatalogueReading([Entry(*e) for e in reading["entries"]], reading["skipped"])
    return outcome


def file_name(upload: Import) -> str:
    return _opened(upload.request).get("name", "")


def lost_file() -> str:
    return _("The file that was being held can no longer be opened. Cancel this import and upload it again.")


def _opened(stored: bytes | memoryview) -> dict[str, Any]:
    try:
        return decrypt_json(stored)
    except Undecryptable:
        return {}
