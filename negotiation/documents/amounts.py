"""An amount of euros in words."""

import re
from decimal import Decimal

from num2words import num2words


def in_words(amount: Decimal, language: str) -> str:
    euros, cents = divmod(int(amount * 100), 100)
    if language == "es":
        words = _spanish(euros, "euro")
        return f"{words} con {_spanish(cents, 'céntimo')}" if cents else words
    words = _english(euros, "euro")
    return f"{words} and {_english(cents, 'cent')}" if cents else words


def _english(count: int, noun: str) -> str:
    return f"{num2words(count, lang='en').replace(',', '')} {noun}{'' if count == 1 else 's'}"


def _spanish(count: int, noun: str) -> str:
    # num2words counts in the abstract. Before a noun, «uno» shortens, and whole millions take «de».
    words = re.sub(r"\buno\b", "un", num2words(count, lang="es")).replace("veintiuno", "veintiún")
    link = " de" if words.endswith(("llón", "llones")) else ""
    return f"{words}{link} {noun}{'' if count == 1 else 's'}"
