"""The outlook in sentences, for the page and the committee's report."""

from decimal import Decimal

from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.follow_up.figures import summed
from negotiation.follow_up.outlook import Outlook
from negotiation.follow_up.tally import Tally
from negotiation.wording.follow_up import month_list

# A smaller gap would read as 0.0%.
_LEAST_GAP = Decimal("0.0005")
_NAMES_LISTED = 5


def headline(outlook: Outlook) -> str:
    gap, share = outlook.gap, abs(outlook.money.relative_gap or Decimal(0))
    if not outlook.tally.months_in:
        return _("There is no forecast until the first monthly return is sent.")
    if outlook.tally.complete:
        figures = {"share": formatting.visible_percent(share), "amount": formatting.money(abs(gap))}
        if not gap:
            return _("The year ended exactly on the contract.")
        if gap < 0:
            return _("The year ended %(share)s under the contract, by %(amount)s.") % figures
        return _("The year ended %(share)s over the contract, by %(amount)s.") % figures
    if share < _LEAST_GAP:
        return _("At this pace the year ends on the contract.")
    # Two figures are all that a forecast can stand behind.
    figures = {"share": formatting.percent(share), "amount": formatting.money(f"{abs(gap):.2g}", 0)}
    if gap < 0:
        return _("At this pace the year ends %(share)s under the contract, about %(amount)s.") % figures
    return _("At this pace the year ends %(share)s over the contract, about %(amount)s.") % figures


def explanation(outlook: Outlook) -> str:
    money, tally = outlook.money, outlook.tally
    sentences = [_("From the returns for %(months)s.") % {"months": month_list(tally.months_in)}]
    if not tally.complete:
        low, high = round(money.low, -3), round(money.high, -3)
        ends = {"low": formatting.money(low, 0), "high": formatting.money(high, 0)}
        sentences.append(_("Eight times in ten, such a year ends between %(low)s and %(high)s.") % ends)
        if low <= money.agreed <= high:
            sentences.append(_("The contract lies inside that range, so the gap may yet close by itself."))
    sentences.append(
        _("Activity is valued at the agreed prices; the settlement's rules say what is paid for it.")
    )
    return " ".join(sentences)


def cautions(tally: Tally) -> list[str]:
    """What the figures lack, or take on trust."""
    total, found = tally.total, []
    if tally.missing:
        text = _("There is no return for %(months)s. The forecast estimates what is missing.")
        found.append(
            (text if tally.months_in else _("The return for %(months)s is due."))
            % {"months": month_list(tally.missing)}
        )
    if tally.unreported:
        found.append(_unreported(tally))
    if total.provisional:
        text = _(
            "Provisional discharges: %(count)s. With no DRG or weight yet, they count "
            "as agreed for their service."
        )
        found.append(text % {"count": formatting.number(total.provisional)})
    if total.without_stays:
        text = _("Discharges that came with no stay, and count at the agreed one: %(count)s.")
        found.append(text % {"count": formatting.number(total.without_stays)})
    if tally.outside:
        text = _("Cases that fit no line of the contract: %(count)s. They are kept, but count in no total.")
        found.append(text % {"count": formatting.number(summed(tally.outside.values()).cases)})
    return found


def _unreported(tally: Tally) -> str:
    names = {
        "months": month_list({month for months in tally.unreported.values() for month in months}),
        "lines": line_names([tally.agreed.lines[code].name for code in tally.unreported]),
    }
    if tally.complete:
        return _("Some lines lack figures in %(months)s: %(lines)s. Only what was reported counts.") % names
    return (
        _(
            "Some lines lack figures in %(months)s: %(lines)s. "
            "The forecast and the charts estimate them, or take them as agreed."
        )
        % names
    )


def line_names(names: list[str]) -> str:
    listed = "; ".join(names[:_NAMES_LISTED])
    if len(names) <= _NAMES_LISTED:
        return listed
    return _("%(names)s and %(count)s more") % {
        "names": listed,
        "count": formatting.number(len(names) - _NAMES_LISTED),
    }
