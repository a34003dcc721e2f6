"""The input sheets: what writer and reader agree on.

Their words are part of a stored format, so they stand here in both languages and not in the translation
catalogue. A reworded label keeps its old words in `_FORMER_WORDS`, so that workbooks that people have
kept still open.
"""

import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from negotiation import formatting
from optimizer.goals import HOSPITAL_GOALS
from optimizer.plan.validation import MAX_ENTRIES

VERSION = 1
_FORMER_WORDS = {"Wards": ("Plantas",), "Ward": ("Planta",), "Locks": ("Candados",)}


def folded(text: object) -> str:
    """Without case, accents, spaces or punctuation, which change when a heading is typed again."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", str(text).casefold())))


class Label(NamedTuple):
    en: str
    es: str

    def __str__(self) -> str:
        return getattr(self, formatting.language())

    @property
    def both(self) -> str:
        """For messages about a file, which may not be in its reader's language."""
        return " / ".join(dict.fromkeys((str(self), *self)))

    def matches(self, text: object) -> bool:
        spellings = (*self, *_FORMER_WORDS.get(self.en, ()))
        return isinstance(text, str) and folded(text) in map(folded, spellings)


@dataclass(frozen=True)
class Field:
    key: str
    label: Label
    style: str = "text"
    width: int = 14
    choices: dict[str, Label] | None = None
    # Added after the first release, so a workbook may lack it.
    optional: bool = False


@dataclass(frozen=True)
class Table:
    key: str
    label: Label
    fields: tuple[Field, ...]
    most_rows: int


METHODS = {
    "fair": Label("Fair", "Equitativo"),
    "standard": Label("Standard", "Estándar"),
    "paper": Label("As in the article", "El del artículo"),
}
KINDS = {
    "medical": Label("Medical", "Médica"),
    "surgical": Label("Surgical", "Quirúrgica"),
    "singular": Label("Singled-out procedure", "Proceso singularizado"),
    "outpatient": Label("Outpatient visits", "Consultas externas"),
    "emergency": Label("Emergencies", "Urgencias"),
    "minor_surgery": Label("Minor surgery", "Cirugía menor"),
    "programme": Label("Programme", "Programa"),
}
GOALS = {
    "budget": Label("Budget", "Presupuesto"),
    "activity": Label("Activity", "Actividad"),
    "service_weight": Label("Weight by service", "Peso por servicio"),
    "mean_weight": Label("Mean weight", "Peso medio"),
    "mean_stay": Label("Mean stay", "Estancia media"),
}
# Every workbook has rows for these. Those of a later goal are optional.
_FIRST_GOALS = list(GOALS)[:5]
SENSES = {
    "exactly": Label("Exactly", "Exactamente"),
    "at_most": Label("At most", "Como máximo"),
    "at_least": Label("At least", "Como mínimo"),
}


def _level(goal: str) -> Field:
    name, sense = GOALS[goal], HOSPITAL_GOALS[goal].sense
    if sense != "exactly":
        name = Label(*(f"{noun}, {bound.lower()}" for noun, bound in zip(name, SENSES[sense], strict=True)))
    return Field(
        f"goals.{goal}", name, "price" if goal == "budget" else "fine", optional=goal not in _FIRST_GOALS
    )


def _weight(goal: str) -> Field:
    en, es = GOALS[goal]
    name = Label(f"Goal weight: {en.lower()}", f"Ponderación: {es.lower()}")
    return Field(f"weights.{goal}", name, "fine", optional=goal not in _FIRST_GOALS)


# A row each on the general sheet. A key is a path in the scenario.
VERSION_SETTING = Field("version", Label("Workbook version", "Versión del libro"), "whole")
SETTINGS = (
    Field("name", Label("Scenario name", "Nombre del escenario")),
    Field("prices.medical", Label("Price of medical weight", "Precio del peso médico"), "price"),
    Field("prices.surgical", Label("Price of surgical weight", "Precio del peso quirúrgico"), "price"),
    *map(_level, HOSPITAL_GOALS),
    *map(_weight, GOALS),
    Field("method", Label("Method", "Método"), choices=METHODS),
    Field("passes", Label("Passes", "Pasadas"), "whole"),
)
GENERAL = Table(
    "general",
    Label("General", "General"),
    (Field("setting", Label("Setting", "Dato"), width=34), Field("value", Label("Value", "Valor"), width=48)),
    most_rows=100,
)

_CODE = Field("code", Label("Code", "Código"))
_NAME = Field("name", Label("Name", "Nombre"), width=36)
WARDS = Table(
    "wards",
    Label("Wards", "Unidades de hospitalización"),
    (
        _CODE,
        _NAME,
        Field("beds", Label("Beds", "Camas"), "general"),
        Field("days", Label("Days open", "Días de apertura"), "general"),
        Field("max_occupancy", Label("Maximum occupancy", "Ocupación máxima"), "percent"),
    ),
    MAX_ENTRIES["wards"],
)
SERVICES = Table(
    "services",
    Label("Services", "Servicios"),
    (
        _CODE,
        _NAME,
        Field("ward", Label("Ward", "Unidad de hospitalización"), width=18),
        Field("weight_target", Label("Weight target", "Objetivo de peso"), "fine"),
    ),
    MAX_ENTRIES["services"],
)
LINES = Table(
    "lines",
    Label("Lines", "Líneas"),
    (
        _CODE,
        _NAME,
        Field("service", Label("Service", "Servicio")),
        Field("kind", Label("Kind", "Tipo"), width=22, choices=KINDS),
        Field("target", Label("Target", "Objetivo"), "whole", 11),
        Field("min", Label("Minimum", "Mínimo"), "whole", 11),
        Field("max", Label("Maximum", "Máximo"), "whole", 11),
        Field("mean_weight", GOALS["mean_weight"], "fine", 11),
        Field("mean_stay", GOALS["mean_stay"], "fine", 11),
        Field("price", Label("Price per case", "Precio por caso"), "price"),
        Field("drgs", Label("DRGs", "GRD"), width=18),
        Field("importance", Label("Protection", "Protección"), "general", 12, optional=True),
    ),
    MAX_ENTRIES["lines"],
)
RESOURCES = Table(
    "resources",
    Label("Resources", "Recursos"),
    (
        _CODE,
        _NAME,
        Field("unit", Label("Unit", "Unidad")),
        Field("available", Label("Available", "Disponible"), "fine"),
    ),
    MAX_ENTRIES["resources"],
)
USES = Table(
    "uses",
    Label("Resource use", "Uso de recursos"),
    (
        Field("line", Label("Line", "Línea"), width=20),
        Field("resource", Label("Resource", "Recurso"), width=20),
        Field("use", Label("Use per case", "Uso por caso"), "fine"),
    ),
    most_rows=100_000,
)
FIXED_AMOUNTS = Table(
    "fixed_amounts",
    Label("Fixed amounts", "Partidas fijas"),
    (_NAME, Field("amount", Label("Amount", "Importe"), "price", 18)),
    MAX_ENTRIES["fixed_amounts"],
)
LOCKS = Table(
    "locks",
    Label("Locks", "Condiciones obligatorias"),
    (
        Field("goal", Label("Goal", "Meta"), width=22, choices=GOALS),
        Field("of", Label("Line or service", "Línea o servicio"), width=20),
        Field("priority", Label("Priority", "Prioridad"), "whole"),
        Field("sense", Label("Sense", "Sentido"), width=16, choices=SENSES),
    ),
    MAX_ENTRIES["locks"],
)
TABLES = (WARDS, SERVICES, LINES, RESOURCES, USES, FIXED_AMOUNTS, LOCKS)
