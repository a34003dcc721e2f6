import uuid

import pytest

from negotiation import access
from negotiation.actions.messages import threads
from negotiation.errors import Invalid
from negotiation.models import Comment
from tests.cast import refused


def test_a_thread_is_internal_unless_its_author_says_otherwise(cast):
    proposal = cast.offer().proposal
    internal = threads.start_thread(actor=cast.observer, proposal=proposal, text="Ours")
    common = threads.start_thread(actor=cast.direction, proposal=proposal, text="All", audience="both")
    seen = {
        user: list(access.threads(user)) for user in (cast.management, cast.auditor, cast.other_management)
    }
    assert list(seen.values()) == [[internal, common], [common], []]
    with refused("not_found"):
        threads.reply(actor=cast.administration, thread=internal, text="Hello")


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"audience": "both"}, "audience"),
        ({"audience": "administration"}, "audience"),
        ({"line": "NONE"}, "line"),
        ({"goal": "none"}, "goal"),
    ],
)
def test_a_thread_needs_an_audience_and_a_subject_that_fit(cast, fields, path):
    with refused(path):
        threads.start_thread(actor=cast.management, proposal=cast.shared(), text="Hello", **fields)


def test_only_readers_are_mentioned_and_the_refusal_tells_nothing(cast):
    thread = threads.start_thread(
        actor=cast.management, proposal=cast.shared(), text="@Direction, write to a@b.es @10%."
    )
    assert list(thread.comments.get().mentions.all()) == [cast.direction]
    refusals = set()
    for name in ("administration", "other_management", "nobody"):
        with pytest.raises(Invalid) as raised:
            threads.reply(actor=cast.direction, thread=thread, text=f"Ask @{name}.")
        refusals.add(raised.value.message.replace(name, ""))
    assert len(refusals) == 1


def test_an_edit_keeps_the_earlier_text(cast):
    comment = threads.start_thread(actor=cast.management, proposal=cast.shared(), text="First").comments.get()
    with refused("forbidden"):
        threads.edit_comment(actor=cast.direction, comment=comment, text="Second")
    edited = threads.edit_comment(actor=cast.management, comment=comment, text="Second")
    assert (edited.text, [earlier.text for earlier in edited.earlier_texts.all()]) == ("Second", ["First"])


def test_unread_counts_what_others_wrote_since_the_last_reading(cast):
    thread = threads.start_thread(actor=cast.management, proposal=cast.shared(), text="One")

    def unread():
        return [
            access.get_thread(user, thread.pk).unread
            for user in (cast.management, cast.direction, cast.observer)
        ]

    assert unread() == [0, 1, 1]
    for _ in range(2):
        threads.mark_read(actor=cast.direction, threads=[thread])
    threads.reply(actor=cast.observer, thread=thread, text="Two")
    assert unread() == [1, 1, 1]


def test_a_reply_reopens_a_resolved_thread_and_a_double_click_posts_once(cast):
    thread = threads.start_thread(actor=cast.management, proposal=cast.shared(), text="One")
    assert threads.resolve(actor=cast.direction, thread=thread).resolved_by == cast.direction
    key = uuid.uuid4()
    for _ in range(2):
        threads.reply(actor=cast.management, thread=thread, text="Two", key=key)
    assert Comment.objects.count() == 2
    assert access.get_thread(cast.direction, thread.pk).resolved_at is None
