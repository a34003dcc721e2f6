"""An auditor's calculator, on the sealed PDF's own text."""

import re
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal

from negotiation.actions.signing.sealing import seal_contract
from tests.documents import reading
from tests.returns import agreed_in, send
from tests.settling import confirm, month_lines, propose, ready_year

FIGURE = r"[+−]?\d[\d,]*(?:\.\d+)?%?|—"
ROW = re.compile(rf"(.*?)((?:\s{{2,}}(?:{FIGURE}))+)")
HEADINGS = (
    r"^\s*(?:\d\. )?(From the agreed total to the balance|What is settled, and by which rules|Activity"
    r"|Differences|Quality|Other adjustments|Returns and payments on account|Signatures)$"
)


def figure(printed):
    if printed == "—":
        return None
    value = Decimal(printed.replace(",", "").replace("−", "-").rstrip("%"))
    return value / 100 if printed.endswith("%") else value


def cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def sections_of(pdf):
    _before, *parts = re.split(HEADINGS, "\n".join(reading.pages(pdf)), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def rows_in(section):
    found = filter(None, (ROW.fullmatch(line.strip()) for line in section.splitlines()))
    return [(row[1], [figure(each) for each in row[2].split()]) for row in found]


def groups_in(section):
    """Each group's agreed and done amounts, from its rows' prices and units; and the contract's total."""
    groups, run, total = {}, [], 0
    for name, figures in rows_in(section):
        if len(figures) == 5:
            worth = [cents(figures[0] * units) for units in figures[1:3]]
            assert worth == figures[3:], name
            groups[name], run, total = worth, [*run, worth], total + worth[0]
        elif name.startswith("Total: "):
            groups[name.removeprefix("Total: ")], run = [sum(column) for column in zip(*run, strict=True)], []
        elif name == "Fixed amounts":
            total += figures[0]
    return groups, total


def activity_adjustment(section, groups):
    bands = {}
    for name, figures in rows_in(section)[:-1]:
        if start := re.match(r"· Band from (\S+)", name):
            bands[next(reversed(bands))].append((figure(start[1]), figures[1]))
        else:
            bands[next(each for each in groups if each.startswith(name) or name.startswith(each))] = (
                [(0, figures[1])] if len(figures) == 3 else []
            )
    total = 0
    for name, rates in bands.items():
        agreed, done = groups[name]
        left = abs(done - agreed)
        for share, rate in reversed(rates):
            part = max(left - cents(share * agreed), 0)
            total, left = total + cents(rate * part).copy_sign(done - agreed), left - part
    return total


def quality_lost(section, total):
    at_stake = cents(figure(re.search(r"At stake is (\S+)", section)[1]) * total)
    rows = [figures for _name, figures in rows_in(section) if len(figures) == 4]
    levels, weights = rows[: len(rows) // 2], [figures[0] for figures in rows[len(rows) // 2 :]]
    counted = [(each, weight) for each, weight in zip(levels, weights, strict=True) if each[3] is not None]
    exact = [at_stake * weight / sum(weight for _each, weight in counted) for _each, weight in counted]
    stakes = [each.quantize(Decimal("0.01"), ROUND_FLOOR) for each in exact]
    for index in sorted(range(len(stakes)), key=lambda n: stakes[n] - exact[n])[
        : int((at_stake - sum(stakes)) * 100)
    ]:
        stakes[index] += Decimal("0.01")
    scores = [(result - low) / (high - low) for (low, high, _reported, result), _weight in counted]
    return sum(
        cents(stake * (1 - Decimal(min(max(score, 0), 1)).quantize(Decimal("0.0001"), ROUND_HALF_UP)))
        for stake, score in zip(stakes, scores, strict=True)
    )


def test_the_balance_follows_from_the_sealed_pdfs_own_figures(cast):
    negotiation = ready_year(cast, language="en")
    december = [*month_lines(agreed_in(cast, negotiation), 12), {"code": "NEW-LINE", "cases": 7}]
    send(cast, negotiation, 12, december, uncoded=[{"service": "MIR", "cases": 9}])
    confirm(cast, negotiation, "No stays", mean_stay=None)
    adjustments = [
        {"reason": "Late returns", "amount": Decimal("-1200.50")},
        {"reason": "Flood", "amount": 300},
    ]
    settlement = propose(cast, negotiation, adjustments=adjustments)
    cast.sign(settlement, *cast.signers(negotiation))
    seal_contract(settlement.contract.pk)
    pdf = bytes(settlement.contract.versions.get().pdf)
    sections, text = sections_of(pdf), reading.text(pdf)

    groups, total = groups_in(sections["Activity"])
    steps = [
        total,
        activity_adjustment(sections["Differences"], groups),
        -quality_lost(sections["Quality"], total),
        sum(figures[0] for _name, figures in rows_in(sections["Other adjustments"])[:-1]),
    ]
    paid = sum(figures[-1] for _name, figures in rows_in(sections["Returns and payments on account"])[:-1])
    balance = sum(steps) - paid

    assert all(steps)
    printed = [figures[0] for _name, figures in rows_in(sections["From the agreed total to the balance"])]
    assert printed == [*steps, sum(steps), -paid, balance]
    assert balance == Decimal(settlement.terms["result"]["balance"]) < 0
    assert f"The Hospital owes the Administration {-balance:,} €." in text.split("THE PARTIES")[0]
    for said in ("NEW-LINE (7)", "no DRG or no weight: 9.", "Mean stay could not be measured", "“Audited”"):
        assert said in text
    assert "Signature is Valid" in reading.pdfsig(pdf)
