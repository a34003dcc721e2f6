"""The risk that an admission finds its ward full, if admissions come at random: Erlang's loss formula."""

import math
from bisect import bisect_right

from scipy.special import gammaincc

from optimizer.plan.validation import MAX_BEDS, argument

OCCUPANCY_STEPS = 1000


def full_risk(beds: float, load: float) -> float:
    """`load` is the beds in use on an average day. Only whole beds count."""
    whole = math.floor(beds)
    if not whole or not load:
        return float(not whole)
    # The formula is Poisson's chance of exactly that many patients over its chance of at most that many.
    at_most = float(gammaincc(whole + 1, load))
    if at_most < 1e-250:
        # So overloaded that both chances vanish. This is the formula's limit there.
        return 1 - whole / (load + load / (load - whole)) if load < math.inf else 1.0
    return min(1.0, math.exp(whole * math.log(load) - load - math.lgamma(whole + 1)) / at_most)


def occupancy_for_risk(beds: float, risk: float) -> float:
    """The highest occupancy, in thousandths and at most 1, at which `full_risk` is within `risk`."""
    beds, risk = argument("beds", beds, MAX_BEDS), argument("risk", risk, 1)
    steps = range(1, OCCUPANCY_STEPS + 1)
    return (
        bisect_right(steps, risk, key=lambda step: full_risk(beds, beds * step / OCCUPANCY_STEPS))
        / OCCUPANCY_STEPS
    )
