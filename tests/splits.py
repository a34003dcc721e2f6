"""Short ways to a region worth dividing."""

from decimal import Decimal

from negotiation.access.region.splits import get_split
from negotiation.actions.region.allocation import allocate
from negotiation.actions.region.applying import apply_split, preview_split
from negotiation.actions.region.splits import create_split, save_split
from negotiation.models import Hospital
from tests.cast import example

YEAR = 2027
PRICES = {"medical_price": 1900, "surgical_price": 2500}


def sign_last_year(cast, hospital, budget=19_000_000):
    talks = cast.open(hospital, YEAR - 1)
    return cast.signed(cast.offer(scenario=example(budget=budget), negotiation=talks)).offer.proposal.total


def newcomer(code="NEW"):
    """A hospital of which nothing is known."""
    return Hospital.objects.create(code=code, name=f"Hospital {code}")


def by_hospital(**figures):
    """From `COM={"figure": 5}` to the split's `hospitals`."""
    return {str(Hospital.objects.get(code=code).pk): typed for code, typed in figures.items()}


def start(cast, budget=38_000_000, year=YEAR, **choices):
    choices = {"name": "Autumn", "budget": Decimal(budget)} | choices
    return create_split(actor=cast.administration, year=year, choices=choices)


def edit(cast, split, **choices):
    split = get_split(cast.administration, split.pk)
    return save_split(actor=cast.administration, split=split, version=split.version, choices=choices)


def rows(cast, split, **options):
    allocation = allocate(cast.administration, get_split(cast.administration, split.pk), **options)
    return {row.stake.code: row for row in allocation.rows}


def shares(cast, split):
    return {code: (row.amount, row.bound) for code, row in rows(cast, split).items()}


def apply(cast, split, **fields):
    fields.setdefault("fingerprint", preview_split(actor=cast.administration, split=split).fingerprint)
    return apply_split(actor=cast.administration, split=split, **fields)
