"""What a person starts from. A file that leaves these out gets its format's defaults, which never change."""

from optimizer.goals import GOALS

NEW_DRAFT = {"method": "fair", "weights": {key: goal.draft_weight for key, goal in GOALS.items()}}
OCCUPANCY_PERCENT = 90
