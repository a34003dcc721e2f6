from negotiation.actions.messages import threads


def test_a_thread_is_internal_unless_its_author_says_otherwise(cast, api):
    path, management = f"proposals/{cast.offer().proposal_id}/", api(cast.management)

    management.post(f"{path}threads/", {"text": "Our margin", "goal": "budget"}, expect=201)
    management.post(
        f"{path}threads/", {"text": "A question", "audience": "both", "line": "PARTO"}, expect=201
    )

    assert management.column("threads/", "audience") == ["hospital", "both"]
    assert api(cast.auditor).column("threads/", "line") == ["PARTO"]
    assert management.faults("post", f"{path}threads/", {"text": "@auditor"}) == [("text", "cannot_mention")]
    internal = management.get(f"{path}audiences/")["audiences"][0]
    assert [person["username"] for person in internal["people"]] == ["direction", "management", "observer"]


def test_replies_edits_and_read_marks(cast, api):
    thread = threads.start_thread(actor=cast.management, proposal=cast.shared(), text="Well?")
    path, management, observer = f"threads/{thread.pk}/", api(cast.management), api(cast.observer)

    reply = observer.post(f"{path}reply/", {"text": "Yes"}, expect=201)
    edited = observer.patch(f"comments/{reply['id']}/", {"text": "No, @direction"})

    assert [earlier["text"] for earlier in edited["earlier_texts"]] == ["Yes"]
    assert edited["mentions"] == [{"username": "direction", "name": "Direction"}]
    management.patch(f"comments/{reply['id']}/", {"nonsense": 1}, expect=403)
    assert management.column("threads/?unread=true", "unread") == [1]
    assert management.post(f"{path}read/")["unread"] == 0
    assert management.column("threads/?unread=true", "id") == []
    assert management.post(f"{path}resolve/")["resolved_by"]["username"] == "management"
    assert management.column("threads/?open=true", "id") == []
    assert management.post(f"{path}reopen/")["resolved_at"] is None


def test_each_side_reads_its_own_history(cast, api):
    cast.offer(message="Ours")
    path = f"history/?negotiation={cast.negotiation.pk}"

    assert api(cast.auditor).column(path, "kind") == ["offered", "negotiation_opened"]
    assert api(cast.observer).column(path, "kind")[:4] == ["offered", "endorsed", "endorsed", "shared"]
    assert api(cast.auditor).column(f"{path}&kind=offered", "remark") == ["Ours"]
    assert api(cast.auditor).column(f"{path}&since=2099-01-01T00:00Z", "kind") == []


def test_the_inbox_says_what_awaits_and_what_changed(cast, api):
    offer, administration = cast.offer(), api(cast.administration)
    cast.offer(negotiation=cast.other_negotiation)

    awaited = administration.get("inbox/awaiting/")["results"][0]
    newer, older = administration.column("inbox/notifications/?read=false", "id")

    assert (awaited["step"], awaited["proposal"]) == ("answer", str(offer.proposal_id))
    api(cast.auditor).post(f"inbox/notifications/{newer}/read/", expect=404)
    administration.post(f"inbox/notifications/{newer}/read/", expect=204)
    assert administration.column("inbox/notifications/?read=false", "id") == [older]
    administration.post("inbox/notifications/read-all/", expect=204)
    assert administration.column("inbox/notifications/", "read") == [True, True]
