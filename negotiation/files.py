from typing import NamedTuple

from django.http import HttpResponse
from django.utils.http import content_disposition_header


class File(NamedTuple):
    name: str
    content_type: str
    data: bytes

    def download(self, *, as_attachment: bool = True) -> HttpResponse:
        disposition = content_disposition_header(as_attachment, self.name)
        return HttpResponse(self.data, self.content_type, headers={"Content-Disposition": disposition})
