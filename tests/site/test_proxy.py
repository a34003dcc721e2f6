import re
import uuid
from pathlib import Path

from django.urls import reverse

ROOT = Path(__file__).parents[2]


def test_the_manuals_proxy_spools_no_file_that_may_name_patients():
    manual = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
    [unspooled] = re.findall(r"location ~ (\S+) {[^}]*proxy_request_buffering off", manual)
    addresses = [reverse(name, args=[uuid.uuid4()]) for name in ("import_start", "returns")]
    addresses.append(reverse("catalogues"))
    views = [file.read_text(encoding="utf-8") for file in ROOT.glob("negotiation/web/**/*.py")]

    assert sum(text.count("@receives_encrypted_upload") for text in views) == len(addresses)
    assert [address for address in addresses if not re.match(unspooled, address)] == []
