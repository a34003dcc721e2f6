"""What the optimizer raises. Faults are data, so that a caller can word them in any language."""

from dataclasses import dataclass, field
from typing import Any

# A code's English wording, for the command line and for logs.
_ENGLISH = {
    "file_too_large": "the file is larger than {limit} MB",
    "empty_file": "the file is empty",
    "not_text": "the file is not text",
    "bad_encoding": "line {line} has a damaged character; save the file as UTF-8",
    "not_json": "the file is not valid JSON (line {line}, column {column})",
    "not_a_scenario": "this is not a scenario",
    "repeated_key": "the key {key!r} appears twice in one object",
    "unknown_format": "only format 1 is known",
    "unknown_key": "unknown key",
    "not_for_kind": "does not apply to a line of kind {kind}",
    "not_for_goal": "only a lock on activity or service_weight names a line or service",
    "required": "is required",
    "not_an_object": "must be a JSON object",
    "not_a_list": "must be a list",
    "not_a_string": "must be text",
    "bad_characters": "holds control characters or broken Unicode",
    "too_long": "is longer than {limit} characters",
    "not_a_number": "must be a number",
    "not_money": 'must be an amount such as "1830.50"',
    "not_finite": "must be a finite number",
    "not_whole": "must be a whole number",
    "negative": "must not be negative",
    "too_small": "must be at least {limit}",
    "too_large": "must be at most {limit}",
    "too_precise": "has more than {limit} decimals",
    "not_a_choice": "must be one of {choices}",
    "too_many": "has {count} entries; the limit is {limit}",
    "too_many_priorities": "uses more than {limit} different priorities",
    "too_many_service_locks": "uses more than {limit} locks on services",
    "repeated_code": "the code {value!r} is already used",
    "unknown_code": "there is no {table} with the code {value!r}",
    "min_above_max": "min ({min}) is above max ({max})",
    "all_weights_zero": "at least one weight must be above zero",
    "zero_budget": "the budget must be above zero",
    "no_inpatient_target": "at least one inpatient line needs a target above zero",
    "no_such_goal": "locks a {goal} goal that the scenario does not set",
}
# Those that only a forecast, a settlement or a split can get.
_YEAR_ENGLISH = {
    "not_a_year": "must be a year before {year}",
    "not_twelve_months": "must have twelve months, and has {count}",
    "in_two_groups": "{value!r} is already in a group",
    "first_band_not_zero": "the first band must start at 0",
    "band_out_of_order": "must be above the start of the band before it",
    "threshold_beats_target": "must not be better than the target",
    "no_claim": "needs a claim or a scenario",
    "minimums_overflow": "its minimums overflow a ward or a resource; `solve` says which",
    "reserve_above_budget": "must not be above the budget",
}


@dataclass(frozen=True)
class FieldError:
    """One fault. `params["item"]`, when present, is the code of the line, service, ward or resource."""

    path: str
    code: str
    params: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        message = (_ENGLISH | _YEAR_ENGLISH)[self.code].format(**self.params)
        item = f" ({self.params['item']})" if "item" in self.params else ""
        return f"{self.path}{item}: {message}" if self.path else message


class InvalidScenario(ValueError):
    def __init__(self, errors: list[FieldError]) -> None:
        super().__init__(errors)
        self.errors = errors

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


class SolverError(RuntimeError):
    """A solve failed, or its answer failed the checks. The message holds none of the scenario's content."""
