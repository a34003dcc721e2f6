import pytest

from negotiation.actions import limits
from negotiation.models.operations import Counter


def test_an_attempt_counts_in_the_window_that_another_has_just_opened(db, monkeypatch):
    def overtaken(**lookup):
        monkeypatch.undo()
        limits.hit("shared", limit=2, seconds=90)
        return Counter.objects.get_or_create(**lookup)

    monkeypatch.setattr(Counter.objects, "get_or_create", overtaken)
    limits.hit("shared", limit=2, seconds=90)
    assert Counter.objects.get().count == 2
    with pytest.raises(limits.TooMany):
        limits.hit("shared", limit=2, seconds=90)
