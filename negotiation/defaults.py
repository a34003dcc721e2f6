"""What a person starts from. A file that leaves these out gets its format's defaults, which never change."""

from decimal import Decimal

from optimizer.goals import GOALS

NEW_DRAFT = {"method": "fair", "weights": {key: goal.draft_weight for key, goal in GOALS.items()}}
# A line's bounds, as a share of its target on either side.
USUAL_BAND = Decimal("0.1")
OCCUPANCY_PERCENT = 90
