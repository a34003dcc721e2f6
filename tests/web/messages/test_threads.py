import pytest

from negotiation.actions.messages import threads
from negotiation.models import Comment, Thread
from tests.cast import example

LINE = example()["lines"][0]


@pytest.fixture
def proposal(cast):
    return cast.offer().proposal


def test_a_thread_is_internal_unless_its_author_chooses(cast, acting, proposal):
    management = acting(cast.management)

    management.post("proposal_comments", proposal, text="Our margin")
    management.post(
        "proposal_comments", proposal, text="For all", audience="both", about=f"line:{LINE['code']}"
    )

    assert list(Thread.objects.values_list("audience", "line")) == [("hospital", ""), ("both", LINE["code"])]
    across = acting(cast.administration).get("proposal_comments", proposal).text
    assert "For all" in across
    assert "Our margin" not in across


def test_the_picker_has_only_those_who_can_read(cast, acting):
    page = acting(cast.management).get("proposal_comments", cast.shared())

    people = {
        audience: [one["username"] for one in group]
        for audience, group in page.context["mentionable"].items()
    }
    assert people == {"hospital": ["direction", "management", "observer"]}


def test_a_link_from_a_line_chooses_it(cast, acting, proposal):
    page = acting(cast.observer).get("proposal", proposal, about=f"line:{LINE['code']}")

    assert f'value="line:{LINE["code"]}" selected' in page.text


@pytest.mark.parametrize("route", ["proposal_comments", "thread_reply", "comment_edit"])
@pytest.mark.parametrize("ending", ["@administration", "x" * 5001, "\x00"])
def test_a_refused_comment_keeps_its_text(cast, acting, proposal, route, ending):
    thread = threads.start_thread(actor=cast.management, proposal=proposal, text="First")
    row = {"proposal_comments": proposal, "thread_reply": thread, "comment_edit": thread.comments.get()}[
        route
    ]

    page = acting(cast.management).post(route, row, text=f"Written with care {ending}")

    assert "This could not be done" in page.text
    assert "Written with care" in page.text
    assert list(Comment.objects.values_list("text", flat=True)) == ["First"]


def test_a_comment_is_new_once(cast, acting, proposal):
    thread = threads.start_thread(actor=cast.management, proposal=proposal, text="Look, @direction")
    direction = acting(cast.direction)
    assert "1 unread" in direction.get("negotiation", cast.negotiation).text

    marks = [direction.get("thread", thread).context["conversations"][0].comments[0].is_new for _ in range(2)]

    assert marks == [True, False]
    assert "1 unread" not in direction.get("negotiation", cast.negotiation).text


def test_swapping_one_thread_leaves_the_others_unread(cast, acting, proposal):
    shown, other = (
        threads.start_thread(actor=cast.management, proposal=proposal, text=text) for text in "AB"
    )
    direction = acting(cast.direction)

    headers = {"HX-Request": "true", "HX-Target": f"thread-{shown.pk}"}
    direction.client.get(f"/proposals/{proposal.pk}/comments/", headers=headers)

    listed = direction.get("negotiation", cast.negotiation).context["threads"]
    assert {thread: thread.unread for thread in listed} == {shown: 0, other: 1}


def test_an_edit_shows_the_earlier_text_and_markup_stays_text(cast, acting, proposal):
    thread = threads.start_thread(actor=cast.management, proposal=proposal, text="<i>Before</i>")

    acting(cast.management).post("comment_edit", thread.comments.get(), text="<b>After</b> @direction a@b.es")

    text = acting(cast.direction).get("thread", thread).text
    assert "&lt;i&gt;Before&lt;/i&gt;" in text
    assert '&lt;b&gt;After&lt;/b&gt; <span class="mention">@Direction</span> a@b.es' in text


def test_a_mention_typed_with_an_accent_is_marked_as_it_is_delivered(cast, acting, proposal):
    thread = threads.start_thread(actor=cast.management, proposal=proposal, text="@Directión, ¿lo ves?")
    assert list(thread.comments.get().mentions.all()) == [cast.direction]
    assert '<span class="mention">@Direction</span>, ¿lo' in acting(cast.direction).get("thread", thread).text


def test_resolving_takes_a_thread_off_the_negotiations_page(cast, acting, proposal):
    thread = threads.start_thread(actor=cast.management, proposal=proposal, text="A doubt")
    observer = acting(cast.observer)

    assert "Resolved by Observer" in observer.post("thread_resolve", thread).text
    assert "A doubt" not in observer.get("negotiation", cast.negotiation).text
    observer.post("thread_reopen", thread)
    assert "A doubt" in observer.get("negotiation", cast.negotiation).text
