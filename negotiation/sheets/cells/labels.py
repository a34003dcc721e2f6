"""DRG codes, types, severities, diagnostic categories, years and the words that mark a total."""

import re
import unicodedata

from negotiation.sheets.cells.text import folded, numbered_words, says_nothing, shown
from negotiation.sheets.files.column import Cell

MEDICAL, SURGICAL = "medical", "surgical"

_DRG = re.compile(
    r"(?:(?:(?:APR|AP|MS|IR|G)[- ]?)?(?:GRD|DRG|GDR)[-:. ]*|(?:APR|AP|MS)[- ]?(?=\d{3}))?"
    r"(?:(?P<number>\d{1,6})(?:[.,]0+)?|(?P<mixed>[A-Z]\d\d[A-Z]?|\d{3}[A-Z]))"
    r"(?:(?: ?[-/_] ?|[.,])(?P<severity>[1-4]))?"
    r"(?:(?: ?[-–—:.|_)]+ ?| )(?P<title>[^\d\s].*|\d+ ?[^\W\d].*))?",
    re.IGNORECASE,
)
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?[eE]\+?\d\d?", re.ASCII)
_MEDICAL = re.compile(
    r"m|med|medic[oa]?s?|medical|medicina|medicine|medi[cq]u?e?s|mediko\w*|(no|non) ?(q|quir\w*|surg\w*)"
)
_SURGICAL = re.compile(
    r"[qsc]|qx|qco|qui|quir|quirurg\w*|cirurx\w*|kirurgik\w*|surg\w*|cir|cirugia|cma|p|proc|procedur(e|al)"
)
_SPELLED_OUT = re.compile(
    r"\b(medi(?:c(?:[oa]?s?|al)|ques|koak?)|(?:quirurg|cirurx|kirurg)i[cqk]\w*|surgical)\b"
)
_AROUND_A_KIND = re.compile(
    r"\b(grds?|drgs?|gdr|tipo|type|altas|procesos|casos|cases|discharges|de|apr|\d+)\b"
)
_SEVERITIES = numbered_words(
    "i menor minor leve lleu baja bajo baixa low mild arina txikia",
    "ii moderada moderado moderat moderate media medio mitjana ertaina",
    "iii mayor major maior grave greu alta alto high severa severe handia larria",
    "iv extrema extremo extrem extreme muy molt moi muturrekoa",
)
_CATEGORY = re.compile(r"(?:(?:mdc|cdm|categoria(?: diagnostica(?: mayor)?)?) ?)?(\d\d?)([ab])?(?: .*)?")
_BEFORE_CATEGORIES = re.compile(r"(?:(?:mdc|cdm) ?)?(?:pre|pra)(?: ?(?:mdc|cdm))?(?: .*)?")
_YEAR = re.compile(r"(?<!\d)(?:199|20[0-9])\d(?!\d)")
_TOTAL = r"(?:sub ?|gran |grand )?tota(?:l|les|ls|is)|totais|guztira|suma|sum|sumatorio"
_ONLY_A_TOTAL = re.compile(
    rf"(?:{_TOTAL})(?: general| hospital| centro| anual| \d{{4}})?|t o t a l|global|conjunto"
    r"|acumula(?:do|t)|metatua|overall"
    r"|tod[oa]s(?: l[oa]s \w+)?|tote?s(?: (?:els|les) \w+)?"
    r"|amb[oa]s(?: \w+)?|both|all(?: services| drgs| departments| specialties)?"
    r"|resultado (?:global|total)"
)
_TOTAL_OF_SOMETHING = re.compile(
    rf"(?:{_TOTAL}) .*|.* (?:{_TOTAL}|resultado)"
    r"|(?:media|promedio|average)(?: del? .*| gr[ou]+p.*)?|resultado"
    r"|(?:de l[oa]s (?:cuales|que)|de ell[oa]s|of which)\b.*"
)
_PLANNED = re.compile(
    r"(?:(?:actividad|altas) )?(?:pactad[oa]s?|pacto|objetivos?|previst[oa]s?|prevision|presupuest\w+"
    r"|contratad[oa]s?|esperad[oa]s?|estandar|norma|diferencia|desviacion|variacion|cumplimiento"
    r"|targets?|plan|planned|agreed|contracted|budget(?:ed)?|forecast|expected|benchmark|variance|difference)"
    r"(?: \d{4})?"
)
_ACTUAL = re.compile(
    r"(?:(?:actividad|altas) )?(?:real(?:es)?|(?:realiz|ejecut|observ)ad[oa]s?|actuals?|observed)(?: \d{4})?"
)
# Activity that is not a discharge, by its kind in a scenario. Day hospitals have none.
_NOT_INPATIENT = {
    "outpatient": re.compile(r"(?:\w+ )?consult[ae]s?\b.*|cc ?ee|cex|outpatients?\b.*"),
    "emergency": re.compile(r"ur[gx]enci[ae]s(?: [^i].*)?|emergenc(?:y|ies)(?: visits| attendances)?"),
    "minor_surgery": re.compile(r"cirur?[gx]ia menor.*|minor surgery"),
}
_DAY_CARE = re.compile(r"\b(?:h(?:osp\w*)? (?:de )?dia|hd[dm]|day (?:hospital|care)|ses[s]?ion(?:e?s)?)\b")
_INPATIENT = re.compile(r"hospitali[zt]+\w+(?: convencional)?|ingres(?:o|ad[oa]|sat)?|inpatients?")
_UNCODED = re.compile(
    r"\b(?:(?:sin|sense|sen|no|not|non) (?:codific|agrup|grd|drg|coded|grouped)|pendiente|pendent|pending"
    r"|uncoded|ungrouped)"
)
_THE_REST = re.compile(r"(?:resto|otros|otras|(?:all )?others?)(?: de)?(?: los)?(?: grds?| drgs?| procesos)?")


def _drg(cell: Cell) -> re.Match[str] | None:
    text = unicodedata.normalize("NFKC", shown(cell)).strip("='\"*")
    return _DRG.fullmatch(shown(float(text.replace(",", "."))) if _EXPONENT.fullmatch(text) else text)


def drg_code(cell: Cell) -> str:
    """57, "057", "57.0" and "057 - Some title" are all "057". Empty if the cell holds no code."""
    match = _drg(cell)
    if not match:
        return ""
    return f"{int(match['number']):03}" if match["number"] else match["mixed"].upper()


def drg_title(cell: Cell) -> str:
    match = _drg(cell)
    return (match["title"] or "").lstrip("-–—: ") if match else ""


def drg_severity(cell: Cell) -> str:
    """APR-DRGs are also written with their severity: "139-2"."""
    match = _drg(cell)
    return (match["severity"] or "") if match else ""


def severity(cell: Cell) -> str:
    for word in folded(cell).split():
        if match := re.fullmatch(r"(?:s|n|sev|soi)?0?([0-4])", word):
            return match[1].strip("0")
        if word in _SEVERITIES:
            return str(_SEVERITIES[word])
    return ""


def is_named_severity(cell: Cell) -> bool:
    """Roman numerals may as well be quarters."""
    return folded(cell) in _SEVERITIES.keys() - {"i", "ii", "iii", "iv"}


def kind(cell: Cell) -> str:
    words = _AROUND_A_KIND.sub(" ", folded(cell)).split()
    # "Q - Quirúrgico" says it twice; "Médico-quirúrgico" and "Cirugía General" do not say it.
    kinds = {_kind(" ".join(words))} - {""} or set(map(_kind, words))
    return kinds.pop() if len(kinds) == 1 else ""


def _kind(text: str) -> str:
    return MEDICAL if _MEDICAL.fullmatch(text) else SURGICAL if _SURGICAL.fullmatch(text) else ""


def spelled_out_kind(cell: Cell) -> str:
    """For places where a service may stand too: "CIR" and "Medicina" are services there."""
    return kind(cell) if _SPELLED_OUT.search(folded(cell)) else ""


def category(cell: Cell) -> str:
    """The major diagnostic category: "01" to "25", or "PRE"."""
    text = folded(cell)
    if _BEFORE_CATEGORIES.fullmatch(text):
        return "PRE"
    match = _CATEGORY.fullmatch(text)
    return f"{int(match[1]):02}{(match[2] or '').upper()}" if match else ""


def category_heading(cell: Cell) -> str:
    return category(cell) if re.search(r"\b(pre)?(mdc|cdm)", folded(cell)) else ""


def year(cell: Cell) -> str:
    """The year that the cell names, if it names exactly one."""
    text = shown(cell)
    if re.fullmatch(r"2[.,]0\d\d|20\d\d(0[1-9]|1[0-2])", text):
        text = re.sub(r"\D", "", text)[:4]
    years = set(_YEAR.findall(text)) or {f"20{short}" for short in re.findall(r"\bFY ?(\d\d)\b", text)}
    return years.pop() if len(years) == 1 else ""


def is_only_a_total(cell: Cell) -> bool:
    return bool(_ONLY_A_TOTAL.fullmatch(folded(cell)))


def is_total(cell: Cell) -> bool:
    """Also "Total Urología" and "Urology subtotal"; and so, out of context, "Total hip replacement"."""
    return is_only_a_total(cell) or bool(_TOTAL_OF_SOMETHING.fullmatch(folded(cell)))


def is_planned(cell: Cell) -> bool:
    """Marks the rows of a target or a benchmark, and of the distance from it."""
    return bool(_PLANNED.fullmatch(folded(cell)))


def is_actual(cell: Cell) -> bool:
    return bool(_ACTUAL.fullmatch(folded(cell)))


def non_inpatient_kind(cell: Cell) -> str:
    return next((kind for kind, words in _NOT_INPATIENT.items() if words.fullmatch(folded(cell))), "")


def is_day_care(cell: Cell) -> bool:
    return bool(_DAY_CARE.search(folded(cell)))


def is_inpatient(cell: Cell) -> bool:
    return bool(_INPATIENT.fullmatch(folded(cell)))


def is_uncoded(cell: Cell) -> bool:
    return bool(_UNCODED.search(folded(cell)))


def is_the_rest(cell: Cell) -> bool:
    """The last row of a list of the most frequent DRGs."""
    return bool(_THE_REST.fullmatch(folded(cell)))


def name(cell: Cell) -> str:
    return "" if says_nothing(cell) else shown(cell)
