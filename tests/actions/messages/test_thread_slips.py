import uuid

from negotiation.actions.messages import threads
from negotiation.models import Comment, EarlierText, Event
from tests.cast import refused


def test_a_thread_sent_twice_is_started_once(cast):
    request = {"actor": cast.management, "proposal": cast.shared(), "text": "Why?", "key": uuid.uuid4()}

    assert threads.start_thread(**request) == threads.start_thread(**request)
    assert Comment.objects.count() == 1


def test_a_comment_saved_unchanged_is_not_marked_as_edited(cast):
    threads.start_thread(actor=cast.management, proposal=cast.shared(), text="Why?")
    events = Event.objects.count()

    comment = threads.edit_comment(actor=cast.management, comment=Comment.objects.get(), text="Why?")

    assert (comment.edited_at, EarlierText.objects.count(), Event.objects.count()) == (None, 0, events)


def test_a_thread_cannot_be_about_both_a_line_and_a_goal(cast):
    proposal = cast.shared()

    with refused("goal"):
        threads.start_thread(
            actor=cast.management, proposal=proposal, text="Why?", line="MIR-M", goal="budget"
        )
    assert not proposal.threads.exists()
