"""pyHanko's PDF reader, made fit for a long tagged document."""

import io
from typing import Any

from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.decode_limits import DecodePurpose
from pyhanko.pdf_utils.misc import PdfReadError
from pyhanko.pdf_utils.reader import PdfFileReader


class Reader(PdfFileReader):
    """Reads the index of each object stream once.

    pyHanko reads it anew for every object, and WeasyPrint puts all the tags, thousands of them, in
    one stream: checking a signature added to a long contract would take many minutes.
    """

    def __init__(self, data: bytes) -> None:
        self._unpacked: dict[int, tuple[io.BytesIO, list[tuple[int, int]]]] = {}
        super().__init__(io.BytesIO(data))

    def close(self) -> None:
        """What it has read points back at it, and would stay in memory until a full collection."""
        vars(self).clear()

    def _get_object_from_stream(self, idnum: int, stmnum: int, idx: int) -> generic.PdfObject:
        if stmnum not in self._unpacked:
            self._unpacked[stmnum] = self._unpack(stmnum)
        content, index = self._unpacked[stmnum]
        number, offset = index[idx]
        content.seek(offset)
        found = generic.read_object(content, generic.Reference(idnum, 0, self))
        if number != idnum or isinstance(found, generic.StreamObject | generic.IndirectObject):
            raise PdfReadError("The object stream does not hold what its index says.")
        return found

    def _unpack(self, number: int) -> tuple[io.BytesIO, list[tuple[int, int]]]:
        stream = generic.Reference(number, 0, self).get_object()
        if not isinstance(stream, generic.StreamObject) or stream["/Type"] != "/ObjStm":
            raise PdfReadError("This is not an object stream.")
        content, first = stream.read_data(DecodePurpose.OBJECT_STREAM), stream["/First"]
        figures = [int(each) for each in content[:first].split()]
        index = [(idnum, first + offset) for idnum, offset in zip(figures[::2], figures[1::2], strict=True)]
        return io.BytesIO(content), index


def widgets_of(field: Any) -> list[Any]:
    return [each.get_object() for each in field["/Kids"]] if "/Kids" in field else [field]
