"""Whether a changed scenario's plan meets some locks. The integer program runs only on request."""

from optimizer.plan.model import Model
from optimizer.plan.scenario import Lock
from optimizer.plan.solution import checked_stages, rounded
from optimizer.plan.whole.integer_program import Effort, HardToRound
from optimizer.plan.whole.rules import Judge, Rules


class Trial:
    """`verdict` is that of a real solve. It is None until the integer program has had the runs it needs."""

    def __init__(self, model: Model, locks: tuple[Lock, ...]) -> None:
        self.judge, self.locks = Judge(model), locks
        self.verdict: bool | None = False
        wanted = Rules(locks=locks)
        if self.judge.leaves_hope(wanted, *self.judge.bounds(wanted)):
            self.stages = checked_stages(model)
            self.round(Effort(runs=0))

    def round(self, effort: Effort) -> None:
        try:
            self.verdict = all(map(rounded(self.judge, self.stages, effort).meets, self.locks))
        except HardToRound:
            self.verdict = None
