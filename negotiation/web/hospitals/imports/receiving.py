"""Encrypts an upload as it arrives. Django would write a large one to a temporary file."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler, SkipFile
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from negotiation.actions.hospitals.imports.encrypted_files import EncryptedUpload
from negotiation.sheets import limits
from negotiation.web.forms import KeyedForm
from negotiation.web.requests import Request

View = Callable[..., HttpResponse]


class _Received(UploadedFile):
    def __init__(self, encrypted: EncryptedUpload) -> None:
        super().__init__(name="upload", size=encrypted.size)
        self.encrypted = encrypted

    def close(self) -> None:
        pass


class _Encrypting(FileUploadHandler):
    encrypted: EncryptedUpload | None = None

    def new_file(self, field_name: str, file_name: str, *args: Any, **kwargs: Any) -> None:
        if self.encrypted:
            raise SkipFile
        self.encrypted = EncryptedUpload(file_name)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        if self.encrypted:
            self.encrypted.add(raw_data)

    def file_complete(self, file_size: int) -> UploadedFile | None:
        return _Received(self.encrypted) if self.encrypted else None


def receives_encrypted_upload(view: View) -> View:
    """The CSRF check reads the body, so it must come after the handlers are replaced, not before."""
    protected = csrf_protect(view)

    @csrf_exempt
    @wraps(view)
    def receive(request: Request, **arguments: Any) -> HttpResponse:
        request.upload_handlers = [_Encrypting(request)]
        return protected(request, **arguments)

    return receive


class UploadForm(KeyedForm):
    file = forms.FileField(
        label=_("File"),
        help_text=_("xlsx, xls, ods, CSV or tab-separated text, of up to 256 MB."),
        widget=forms.FileInput(
            attrs={
                "accept": ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.tab,.txt",
                "data-max-bytes": limits.MAX_BYTES,
                "data-too-large": _("This file is larger than 256 MB."),
            }
        ),
    )

    def clean_file(self) -> EncryptedUpload:
        return self.cleaned_data["file"].encrypted
