"""The hash covers every word of the sealed document, and an upgrade changes none of them."""

import copy
import re

import pytest
from django.utils import translation
from django.utils.translation import trans_real
from lxml import html

from negotiation.documents.signing.document import Sealing, document_of
from negotiation.documents.signing.terms import canonical, terms_hash
from negotiation.models import Agreement
from tests.documents.sealed import CODE


def sealed(agreement, terms=None, *, is_self_issued=True):
    document = document_of(
        terms or agreement.terms, agreement.signatures.all(), Sealing(CODE, is_self_issued)
    )
    page = html.fromstring(document.whole())
    for drawing in page.xpath("//svg"):
        drawing.drop_tree()
    return " ".join(" ".join(page.body.itertext()).split())


def upgrade(monkeypatch, settings):
    """To a version with other Spanish, and another template."""
    monkeypatch.setattr(trans_real.DjangoTranslation, "gettext", lambda self, message: "Reworded")
    [engine] = copy.deepcopy(settings.TEMPLATES)
    ours = {"negotiating/documents/contract.html": "Rewritten {{ signature_block }}"}
    loaders = [("django.template.loaders.locmem.Loader", ours), "django.template.loaders.filesystem.Loader"]
    settings.TEMPLATES = [engine | {"APP_DIRS": False, "OPTIONS": engine["OPTIONS"] | {"loaders": loaders}}]


@pytest.mark.parametrize("is_self_issued", [True, False])
def test_an_upgrade_between_signing_and_sealing_changes_no_word(cast, monkeypatch, settings, is_self_issued):
    # A signer's evidence is of what happens after the terms are hashed.
    monkeypatch.setattr("negotiation.documents.signing.document.describe_evidence", lambda signature: "Proof")
    agreement = cast.signed()
    before = sealed(agreement, is_self_issued=is_self_issued)
    assert ("No prueba por sí solo" in before) == is_self_issued
    upgrade(monkeypatch, settings)
    assert sealed(agreement, is_self_issued=is_self_issued) == before
    assert "REUNIDOS" in document_of(agreement.terms).body()


def test_every_printed_word_is_hashed_or_comes_from_a_signature_or_the_seal(cast):
    agreement = cast.signed()
    assert terms_hash(agreement.terms) == agreement.terms_hash
    assert b"REUNIDOS" in canonical(agreement.terms)
    late = document_of(agreement.terms, agreement.signatures.all(), Sealing(CODE, True)).late()
    with translation.override("es"):
        signers = document_of(agreement.terms, agreement.signatures.all()).late()["signers"]
    sources = [*agreement.terms["printed"].values(), late["terms_hash"], *late["seal"].values()]
    sources += [text for signer in signers for text in signer.values()]
    words = set(re.findall(r"\w+", sealed(agreement)))
    assert len(words) > 400
    assert words - set(re.findall(r"\w+", " ".join(sources))) == set()


def test_terms_of_the_first_release_are_worded_by_the_installed_version(cast):
    agreement = cast.signed()
    old = {key: value for key, value in agreement.terms.items() if key != "printed"}
    assert sealed(agreement, old) == sealed(agreement).replace(agreement.terms_hash, terms_hash(old))


def test_typed_text_cannot_pass_for_a_slot(cast):
    typed = '<slot name="seal.code"></slot>'
    cast.management.name = typed
    cast.management.save()
    text = sealed(cast.signed(cast.offer(title=typed)))
    # The title in the summary and among the offers; the manager among the parties and at the signatures.
    assert text.count(typed) == 4


def test_every_kind_of_document_in_the_demo_holds_its_wording(demo_users):
    agreements = Agreement.objects.all()
    assert agreements
    assert [each.kind for each in agreements if "printed" not in each.terms] == []
