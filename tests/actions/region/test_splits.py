import uuid
from decimal import Decimal

import pytest

from negotiation import access
from negotiation.access.region.splits import splits, stakes
from negotiation.actions.region import splits as actions
from tests.cast import refused
from tests.splits import by_hospital, edit, start


def test_a_split_is_kept_copied_and_deleted_and_no_hospital_hears_of_it(cast):
    told = access.events(cast.management).count()
    split, key = start(cast, most_fall="0.01", hospitals=by_hospital(COM={"figure": 7}, UNI={})), uuid.uuid4()

    copy, again = (actions.copy_split(actor=cast.administration, split=split, key=key) for _ in range(2))
    actions.delete_split(actor=cast.administration, split=split)

    assert list(splits(cast.auditor)) == [copy] == [again]
    assert copy.choices == split.choices | {"name": "Autumn (copy)"}
    assert copy.hospitals == by_hospital(COM={"figure": "7.00"})
    assert (list(splits(cast.management)), access.events(cast.management).count()) == ([], told)
    with refused("forbidden"):
        stakes(cast.management, 2027)


def test_an_edit_on_an_older_version_is_refused_unless_it_changes_nothing(cast):
    split = start(cast)
    edit(cast, split, reserve=5)

    def save(**choices):
        return actions.save_split(actor=cast.administration, split=split, version=1, choices=choices)

    assert save(reserve=5).version == 2
    with refused("stale"):
        save(reserve=6)
    assert edit(cast, split, reserve=None).reserve == 0


@pytest.mark.parametrize(
    ("choices", "path"),
    [
        ({"name": " "}, "name"),
        ({"budget": None}, "budget"),
        ({"budget": Decimal("NaN")}, "budget"),
        ({"reserve": 38_000_001}, "reserve"),
        ({"measure": "beds"}, "measure"),
        ({"most_fall": "0.00001"}, "most_fall"),
        ({"most_fall": "-0.03", "most_rise": "0.02"}, "most_rise"),
        ({"hospitals": {"nowhere": {"fixed": 1}}}, "hospitals"),
    ],
)
def test_a_faulty_choice_is_refused_by_its_path(cast, choices, path):
    with refused(path):
        edit(cast, start(cast), **choices)


def test_a_year_has_a_limit_of_splits(cast, monkeypatch):
    monkeypatch.setattr(actions, "MAX_SPLITS_A_YEAR", 1)
    start(cast)

    with refused("too_many"):
        start(cast)
    assert start(cast, year=2028).measure == "own"
