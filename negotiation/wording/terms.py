"""Each term of art, explained in one line. Pages show them with `{% term %}`."""

from django.utils.translation import gettext_lazy as _

TERMS = {
    "amendment": _("Amendment: a change to the signed contract, negotiated and signed as the contract was."),
    "catalogue": _("DRG catalogue: the table that gives each DRG its type, its weight and its mean stay."),
    "draft": _("Draft: a proposal that can still be edited, and that only people with your role see."),
    "drg": _("DRG: a diagnosis-related group, of patients who use similar resources."),
    "endorsement": _(
        "Endorsement: the backing that management and medical direction both give before the hospital offers."
    ),
    "fixed_amount": _("Fixed amount: money that the contract pays whatever the activity."),
    "forecast": _("Year-end forecast: where the year will end if it goes on as in the months sent."),
    "gap": _("Gap: the year-end forecast less what was agreed."),
    "goal": _(
        "Goal: a level that the plan tries to reach. Its weight is how much it counts against the others."
    ),
    "goal_weight": _("Goal weight: how much this goal counts against the others. Only proportions matter."),
    "in_force": _("Contract in force: the signed contract, with every amendment signed since."),
    "line": _("Line: one volume to be agreed, such as a service's surgical discharges."),
    "lock": _("Lock: a goal that the plan meets first, as far as it can, whatever the others' weights."),
    "mean_stay": _("Mean stay: the days of stay divided by the discharges."),
    "mean_weight": _("Mean weight: the weight units divided by the discharges. It measures complexity."),
    "middle_ground": _("Middle ground: a new draft whose figures lie between those of two proposals."),
    "occupancy": _("Highest occupancy: the share of a ward's bed-days that a plan may fill."),
    "offer": _("Offer: a proposal put to the other side. Only one is on the table at a time."),
    "outdated": _("Outdated: made under conditions that the Administration has changed since."),
    "payment": _("Payment on account: a month's payment, made ahead of the settlement."),
    "procedure": _("Singled-out procedure: one that is paid by the discharge instead of by its weight."),
    "proposal": _("Proposal: a whole plan of activity with its cost, seen by one side until it is offered."),
    "protection": _("Protection: how much nearer its target a line is kept when there must be a cut."),
    "provisional": _("Provisional: a discharge with no DRG yet, which counts at the agreed weight."),
    "quality": _("Quality objective: a result on which a share of the contract's total depends."),
    "resource": _("Resource: something limited that cases use, such as theatre hours."),
    "return": _("Monthly return: one month's activity, as the hospital sends it to the Administration."),
    "rules": _("Settlement rules: how much of an excess is paid, and how much of a shortfall is deducted."),
    "seal": _("Seal: the server's electronic mark on the PDF, which shows that it has not changed since."),
    "settlement": _("Settlement: the closing of the year against what was done, and who then owes whom."),
    "target": _("Target: the cases wanted for a line. The plan comes as near to it as it can."),
    "verification_code": _("Verification code: with it anyone can check the document here, with no account."),
    "ward": _("Ward: a set of beds, which several services may share."),
    "weight": _("Weight units: the sum of the discharges' DRG weights. The contract pays by the unit."),
}
