import io
from decimal import Decimal

import openpyxl

from negotiation.access.follow_up.settlements import basis_of
from negotiation.actions.follow_up import settlements
from negotiation.wording.settlement import STAGES
from tests.returns import send_months, signed_year


def whole_year(cast):
    negotiation = signed_year(cast)
    send_months(cast, negotiation, range(1, 13))
    return negotiation


def test_another_amount_paid_moves_the_balance_and_keeps_its_reason(cast):
    basis = basis_of(cast.administration, whole_year(cast))
    paid = sum(basis.in_force.payments) - 1000

    usual = settlements.draft_terms(cast.administration, basis)
    short = settlements.draft_terms(cast.administration, basis, paid=paid, paid_reason="Withheld in May")

    assert Decimal(short["result"]["balance"]) - Decimal(usual["result"]["balance"]) == 1000
    assert (usual["paid_reason"], short["paid_reason"]) == ("", "Withheld in May")


def test_the_workbook_says_how_firm_its_balance_is(cast):
    negotiation = whole_year(cast)
    balance = basis_of(cast.management, negotiation).settle()["balance"]

    file = settlements.workbook(actor=cast.management, negotiation=negotiation)

    rows = list(openpyxl.load_workbook(io.BytesIO(file.data), data_only=True)["Settlement"].values)
    assert file.name == "settlement-com-2025.xlsx"
    assert str(STAGES["returns"]) in [row[0] for row in rows]
    # A blank row and the ceiling's two come after the balance.
    assert rows[-4][1] == float(balance)
