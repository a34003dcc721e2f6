"""The Administration's logo, drawn anew so that nothing of the uploaded file but its picture is kept."""

import base64
import io

from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from negotiation import formatting
from negotiation.errors import Invalid

MAX_MEGABYTES = 2
MAX_BYTES = MAX_MEGABYTES * 2**20
MAX_PIXELS = 16_000_000
# Some 300 dots to the inch on the letterhead. Each document's terms hold a copy, so it is kept small.
STORED_SIZE = (720, 200)
FORMATS = ["PNG", "JPEG"]
JPEG_SCAN, JPEG_END = b"\xff\xda", b"\xff\xd9"
PREFIX = "data:image/png;base64,"


def redrawn(upload: bytes) -> str:
    """As a data: address. It has no transparency, profile or metadata to trouble PDF/A."""
    picture = _read(upload)
    picture.thumbnail(STORED_SIZE)
    page = Image.new("RGB", picture.size, "white")
    page.paste(picture, mask=picture)
    stored = io.BytesIO()
    page.quantize().save(stored, "PNG", optimize=True)
    return PREFIX + base64.b64encode(stored.getvalue()).decode()


def _read(upload: bytes) -> Image.Image:
    limits = {"megabytes": MAX_MEGABYTES, "pixels": formatting.number(MAX_PIXELS)}
    too_large = _("A logo may have at most %(megabytes)s MB and %(pixels)s pixels.") % limits
    try:
        if len(upload) <= MAX_BYTES:
            picture = Image.open(io.BytesIO(upload), formats=FORMATS)
            # Known from the header, before anything is unpacked.
            if picture.width * picture.height <= MAX_PIXELS:
                _require_whole(upload)
                return _in_eight_bits(ImageOps.exif_transpose(picture)).convert("RGBA")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        pass
    except Exception:  # Pillow's decoders fail on a damaged file in many ways.
        raise Invalid.at("logo", "unreadable", _("This is not a readable PNG or JPEG image.")) from None
    raise Invalid.at("logo", "too_large", too_large)


def _require_whole(upload: bytes) -> None:
    """WeasyPrint tells Pillow, for the whole process, to fill in a file that was cut short."""
    picture = Image.open(io.BytesIO(upload), formats=FORMATS)
    picture.verify()
    if picture.format != "PNG" and upload.rfind(JPEG_END) < upload.rfind(JPEG_SCAN):
        raise OSError("The picture has no end.")


def _in_eight_bits(picture: Image.Image) -> Image.Image:
    """Converting 16-bit greys would clip them to white."""
    return picture.point(lambda grey: grey / 257).convert("L") if picture.mode == "I;16" else picture
