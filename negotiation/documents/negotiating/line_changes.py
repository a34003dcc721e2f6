"""What an amendment changes in a line or a service that stays, besides its cases and its price."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from negotiation.documents.signing.terms import plain_figure
from negotiation.models.hospitals.hospitals import Kind
from negotiation.wording.goals import names_in

Entry = dict[str, Any]

# A line's means go by other names, since the hospital's own are listed beside them.
_MEASURES = {"mean_weight": "line_weight", "mean_stay": "line_stay", "weight_target": "weight_target"}
_PARTICULARS = ("name", "kind", "service", "ward", "drgs")


def changed_particulars(before: Entry, after: Entry) -> tuple[list[Entry], list[Entry]]:
    """Of two scenarios: the changes that are figures, and those that are words."""
    figures, words = [], []
    names = {group: names_in(after, group) for group in ("lines", "services", "resources")}
    for group, old, new in _in_both(before, after):
        name = names[group][new["code"]]
        for key, field in _MEASURES.items():
            if old.get(key) != new.get(key):
                figures.append(_change(field, name, _figure(old, key), _figure(new, key)))
        for code in names["resources"] if old.get("uses") != new.get("uses") else ():
            uses = (_figure(item.get("uses", {}), code) for item in (old, new))
            figures.append(_change("use", name, *uses) | {"resource": names["resources"][code]})
        for field in _PARTICULARS:
            if old.get(field) != new.get(field):
                words.append(_change(field, name, _worded(before, old, field), _worded(after, new, field)))
    return _differing(figures), _differing(words)


def _in_both(before: Entry, after: Entry) -> Iterator[tuple[str, Entry, Entry]]:
    for group in ("services", "lines"):
        old = {item["code"]: item for item in before[group]}
        yield from ((group, old[item["code"]], item) for item in after[group] if item["code"] in old)


def _figure(item: Entry, key: str) -> str | None:
    return plain_figure(item[key]) if key in item else None


def _change(field: str, name: str, before: Any, after: Any) -> Entry:
    return {"field": field, "name": name, "before": before, "after": after}


def _differing(changes: list[Entry]) -> list[Entry]:
    return [change for change in changes if change["before"] != change["after"]]


def _worded(scenario: Entry, item: Entry, field: str) -> str | None:
    value = item.get(field)
    if value and field in ("service", "ward"):
        # With its code, since two may share a name.
        name = names_in(scenario, f"{field}s")[value]
        return name if name == value else f"{name} ({value})"
    return ", ".join(sorted(value)) if value and field == "drgs" else value or None


def particular_sentences(particulars: list[Entry]) -> list[str]:
    """Not a table, where a long list of DRGs could make a row taller than a page."""
    sentences = {
        "name": _("%(name)s: its name changes from %(before)s to %(after)s."),
        "kind": _("%(name)s: its type changes from %(before)s to %(after)s."),
        "service": _("%(name)s: its service changes from %(before)s to %(after)s."),
        "ward": _("%(name)s: its ward changes from %(before)s to %(after)s."),
        "drgs": _("%(name)s: its DRGs change from %(before)s to %(after)s."),
    }
    return [
        sentences[change["field"]] % (change | {side: _quoted(change, side) for side in ("before", "after")})
        for change in particulars
    ]


def _quoted(change: Entry, side: str) -> str:
    if (value := change[side]) is None:
        return "—"
    return _("“%(text)s”") % {"text": Kind(value).label if change["field"] == "kind" else value}
