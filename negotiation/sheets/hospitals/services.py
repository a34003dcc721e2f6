"""Gives each service of a file a code and a name."""

import re
import zlib
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from negotiation.sheets.cells.text import as_code, folded

_MAX_CODE = 40
# The CMBD's codes, each with the other ways of writing the same service.
_STANDARD = {
    "ACV": (
        pgettext_lazy("service", "Vascular surgery"),
        "angiologia y cirugia vascular|cirugia vascular|vascular surgery",
    ),
    "CAR": (pgettext_lazy("service", "Cardiology"), "cardiologia|cardiology"),
    "CCA": (pgettext_lazy("service", "Cardiac surgery"), "cirugia cardiaca|cardiac surgery"),
    "CIR": (pgettext_lazy("service", "General surgery"), "cirugia general|cirugia gral|general surgery"),
    "DER": (pgettext_lazy("service", "Dermatology"), "dermatologia|dermatology"),
    "DIG": (pgettext_lazy("service", "Gastroenterology"), "digestivo|aparato digestivo|gastroenterology"),
    "GIN": (pgettext_lazy("service", "Gynaecology"), "ginecologia|gynaecology|gynecology"),
    "MIR": (
        pgettext_lazy("service", "Internal medicine"),
        "medicina interna|m interna|med interna|internal medicine",
    ),
    "NEF": (pgettext_lazy("service", "Nephrology"), "nefrologia|nephrology"),
    "NML": (pgettext_lazy("service", "Respiratory medicine"), "neumologia|respiratory medicine|pulmonology"),
    "NRC": (pgettext_lazy("service", "Neurosurgery"), "neurocirugia|neurosurgery"),
    "NRL": (pgettext_lazy("service", "Neurology"), "neurologia|neurology"),
    "OBG": (
        pgettext_lazy("service", "Obstetrics and gynaecology"),
        "tocoginecologia|obstetricia y ginecologia|ginecologia y obstetricia|obstetrics and gynaecology",
    ),
    "OFT": (pgettext_lazy("service", "Ophthalmology"), "oftalmologia|ophthalmology"),
    "ORL": (pgettext_lazy("service", "Otolaryngology"), "otorrinolaringologia|otolaryngology"),
    "PED": (pgettext_lazy("service", "Paediatrics"), "pediatria|paediatrics|pediatrics"),
    "PSQ": (pgettext_lazy("service", "Psychiatry"), "psiquiatria|psychiatry"),
    "TRA": (
        pgettext_lazy("service", "Orthopaedics"),
        "traumatologia|cirugia ortopedica y traumatologia|traumatologia y cirugia ortopedica|orthopaedics",
    ),
    "URO": (pgettext_lazy("service", "Urology"), "urologia|urology"),
}
_CODE_OF_NAME = {name: code for code, (_name, names) in _STANDARD.items() for name in names.split("|")}
# Groupers agree on these, and differ from 24 on.
_CATEGORIES = {
    "PRE": pgettext_lazy("category", "Transplants and tracheostomies"),
    "01": pgettext_lazy("category", "Nervous system"),
    "02": pgettext_lazy("category", "Eye"),
    "03": pgettext_lazy("category", "Ear, nose, mouth and throat"),
    "04": pgettext_lazy("category", "Respiratory system"),
    "05": pgettext_lazy("category", "Circulatory system"),
    "06": pgettext_lazy("category", "Digestive system"),
    "07": pgettext_lazy("category", "Liver, bile ducts and pancreas"),
    "08": pgettext_lazy("category", "Muscles and skeleton"),
    "09": pgettext_lazy("category", "Skin and breast"),
    "10": pgettext_lazy("category", "Endocrine system and metabolism"),
    "11": pgettext_lazy("category", "Kidney and urinary tract"),
    "12": pgettext_lazy("category", "Male reproductive system"),
    "13": pgettext_lazy("category", "Female reproductive system"),
    "14": pgettext_lazy("category", "Pregnancy and childbirth"),
    "15": pgettext_lazy("category", "Newborns"),
    "16": pgettext_lazy("category", "Blood and immune system"),
    "17": pgettext_lazy("category", "Myeloproliferative diseases"),
    "18": pgettext_lazy("category", "Infectious diseases"),
    "19": pgettext_lazy("category", "Mental disorders"),
    "20": pgettext_lazy("category", "Alcohol and drugs"),
    "21": pgettext_lazy("category", "Injuries and poisoning"),
    "22": pgettext_lazy("category", "Burns"),
    "23": pgettext_lazy("category", "Other contacts with health services"),
}
_CODE_AND_NAME = re.compile(r"([A-Z]{2,5}\d{0,3}|\d{1,6}) ?[-–:] (.+)")


class Named(NamedTuple):
    code: str
    name: str


def service_named(label: str, name: str = "") -> Named:
    """Spellings that differ only in case, accents or punctuation get one code."""
    if match := _CODE_AND_NAME.fullmatch(label):
        label, name = match[1], name or match[2]
    key = folded(label)
    code = _CODE_OF_NAME.get(key) or as_code(label)
    if len(code) > _MAX_CODE:
        code = f"{code[: _MAX_CODE - 9]}_{zlib.crc32(code.encode()):08X}"
    if not name and key.upper() in _STANDARD:
        name = str(_STANDARD[code][0])
    return Named(code, name or label.removesuffix("."))


def category_named(category: str) -> Named:
    if not category:
        return Named("MDC", _("No diagnostic category"))
    name = _("MDC %(number)s") % {"number": category}
    return Named(f"MDC{category}", f"{name}: {_CATEGORIES[category]}" if category in _CATEGORIES else name)


def whole_hospital() -> Named:
    return Named("HOSPITAL", _("Whole hospital"))


def better_name(one: str, other: str) -> str:
    """Of two spellings, the one written with more care: in both cases, and with its accents."""
    return max(one, other, key=lambda name: (not (name.isupper() or name.islower()), not name.isascii()))
