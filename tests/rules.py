"""Invented settlement rules, as they are stored, with one of everything."""


def bands(*pairs):
    return [{"from": start, "rate": rate} for start, rate in pairs]


def objective(code, name, unit, better, threshold, target, weight):
    keys = ("code", "name", "unit", "better", "threshold", "target", "weight")
    return dict(zip(keys, (code, name, unit, better, threshold, target, weight), strict=True))


GROUPS = [
    {
        "name": "Inpatients",
        "pooled": True,
        "sections": ["medical", "surgical"],
        "lines": [],
        "excess": bands(("0", "0"), ("0.005", "0.4"), ("0.01", "0.2")),
        "shortfall": bands(("0", "0"), ("0.02", "0.6")),
    },
    {
        "name": "",
        "pooled": False,
        "sections": [],
        "lines": ["CADERA"],
        "excess": bands(("0", "1")),
        "shortfall": bands(("0", "0.25"), ("0.05", "0.75")),
    },
]
QUALITY = {
    "share": "0.02",
    "objectives": [
        objective("wait", "Wait for surgery", "days", "lower", "75", "55", "3"),
        objective("day_surgery", "Day surgery", "%", "higher", "48", "56", "2.5"),
        objective("mean_stay", "Mean stay", "days", "lower", "6", "4", "1"),
    ],
}
RULES = {"groups": GROUPS, "ceiling": "1.03", "quality": QUALITY}


def rules_in(words):
    """With `words` applied to every text that a user would have typed."""
    objectives = [each | {"name": words(each["name"]), "unit": words("d")} for each in QUALITY["objectives"]]
    groups = [each | {"name": words("Group")} for each in GROUPS]
    return RULES | {"groups": groups, "quality": QUALITY | {"objectives": objectives}}
