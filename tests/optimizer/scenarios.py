"""Scenarios for the optimizer's tests."""

import json
from pathlib import Path

import optimizer

EXAMPLES = Path(optimizer.__file__).parent / "examples"


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))


def solved(document, **options):
    return optimizer.solve(optimizer.Scenario.from_dict(document), **options).to_dict()
