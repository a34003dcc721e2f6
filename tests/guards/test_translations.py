"""Every string is marked, has its Spanish, and is compiled."""

import ast
import gettext
import re
import shutil
from html.parser import HTMLParser
from pathlib import Path

from babel.messages.pofile import read_po
from django.core.management import call_command

import negotiation
from negotiation.models import User
from tests.guards.reading import html_of
from tests.guards.world import World, client_of

ROOT = Path(negotiation.__file__).parents[1]
CATALOGUE = Path("negotiation/locale/es/LC_MESSAGES/django.po")
PLACEHOLDER = re.compile(r"%\(\w+\)[sd]|\{\w+\}")
# These show an uploaded file's own words, and a reading made in the language that it was uploaded in.
QUOTING_A_FILE = {"import", "import_left_out", "catalogue"}
TYPED = "§"
SAME_IN_BOTH = {
    "contrato",
    "programa",
    "hospital",
    "english",
    "español",
    "total",
    "no",
    "normal",
    "plan",
    "excel",
    "json",
    "pdf",
    "api",
}


def messages(folder):
    with (folder / CATALOGUE).open("rb") as file:
        return {(entry.context, entry.id): entry for entry in read_po(file) if entry.id}


def test_the_catalogue_has_exactly_the_strings_in_the_source(tmp_path, monkeypatch, settings):
    for folder in ("negotiation", "templates"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__", "static")
        )
    monkeypatch.chdir(tmp_path)
    settings.LOCALE_PATHS = [tmp_path / "negotiation/locale"]
    (tmp_path / CATALOGUE).unlink()
    call_command("makemessages", locale=["es"], verbosity=0)
    assert messages(tmp_path).keys() == messages(ROOT).keys(), "run scripts/translations"


def test_no_string_is_marked_only_inside_an_f_string():
    """xgettext does not look there, so the test above would not miss it."""
    known = {english for _context, english in messages(ROOT)}
    marked = {
        call.args[-1].value
        for file in (ROOT / "negotiation").rglob("*.py")
        for text in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(text, ast.JoinedStr)
        for call in ast.walk(text)
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("_", "gettext", "pgettext")
        if isinstance(call.args[-1], ast.Constant)
    }
    assert marked
    assert marked - known == set()


def test_each_string_is_translated_with_its_placeholders_and_compiled():
    with (ROOT / CATALOGUE).with_suffix(".mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    for (context, english), entry in messages(ROOT).items():
        forms = zip(english, entry.string, strict=True) if entry.pluralizable else [(english, entry.string)]
        for count, (source, spanish) in enumerate(forms, start=1):
            assert spanish and not entry.fuzzy, source
            assert set(PLACEHOLDER.findall(spanish)) == set(PLACEHOLDER.findall(source)), source
            key = (f"{context}\x04" if context else "") + (english[0] if entry.pluralizable else english)
            assert spanish == (
                compiled.ngettext(key, "", count) if entry.pluralizable else compiled.gettext(key)
            ), "run scripts/translations"


class Phrases(HTMLParser):
    """What a person reads or hears on a page, but for code and what is marked as being in one language."""

    def __init__(self, page):
        super().__init__()
        self.found, self.skipping = set(), []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        verbatim = tag in ("script", "code", "textarea") or "code" in (attributes.get("class") or "").split()
        if self.skipping[-1:] == [tag] or (
            not self.skipping and (verbatim or ("lang" in attributes and tag != "html"))
        ):
            self.skipping += [tag] if tag != "input" else []
        for name in ("aria-label", "title", "alt", "placeholder"):
            self.handle_data(attributes.get(name) or "")

    def handle_endtag(self, tag):
        if self.skipping[-1:] == [tag]:
            self.skipping.pop()

    def handle_data(self, data):
        if not self.skipping:
            self.found.add(" ".join(data.split()))


def test_no_phrase_reads_the_same_in_both_languages(cast):
    """A string that nobody marked is in no catalogue, and only shows on the page."""
    world = World(cast, words=lambda text: TYPED).whole()
    typed = " ".join(
        [
            str(cast.hospital),
            str(cast.other_hospital),
            *(f"{user} {user.username}" for user in User.objects.all()),
        ]
    )
    allowed = SAME_IN_BOTH | set(typed.lower().split())
    untranslated = {}
    for who in ("administration", "management"):
        spanish, english = (client_of(cast, who, language) for language in ("es", "en"))
        for name, target, address in world.pages():
            if (
                who not in target.known_to
                or name.startswith("api:")
                or name.endswith(("pdf", "preview", "workbook"))
            ):
                continue
            if name in QUOTING_A_FILE:
                continue
            pages = [html_of(client.get(address)) for client in (spanish, english)]
            for phrase in Phrases(pages[0]).found & Phrases(pages[1]).found:
                # Codes are in capitals, and addresses have their own marks.
                words = re.findall(
                    r"\b[^\W\d_][a-zñáéíóú]{2,}\b", re.sub(r"\S*(?:[@/]|\.csv)\S*", "", phrase)
                )
                if any(word.lower() not in allowed for word in words):
                    untranslated[phrase[:80]] = name
    assert not untranslated, "\n".join(f"{name}: {phrase}" for phrase, name in untranslated.items())
