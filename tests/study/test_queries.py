"""Experts' questions. A reply to all must not tell who asked."""

import pytest

from elicitation.errors import AccessDenied, Conflict, InputError
from elicitation.study import transfer
from elicitation.study.access import people
from elicitation.study.access.identities import Identity
from elicitation.study.access.veil import striker
from elicitation.study.access.work import changing
from elicitation.study.audit import actions
from elicitation.study.remote import queries
from elicitation.study.remote.queries import Correspondence, OwnQuery, SharedReply


def ask(w, expert, text):
    queries.ask_facilitator(w.experts[expert], w.id, w.experts[expert].participant_id, text)
    return queries.list_queries(w.owner, w.id)[-1]


def reply(w, query, *said):
    queries.reply_to_query(w.owner, w.id, query.id, query.revision, *said)


def read_by(w, expert):
    asker = (w.experts[expert], w.id, w.experts[expert].participant_id)
    return queries.get_correspondence(*asker), queries.get_bulletin(*asker).replies


def test_a_reply_to_one_expert_reaches_no_other(workshop):
    w, query = workshop, ask(workshop, 0, "Gross or net?")
    assert (query.expert, queries.count_unanswered(w.owner, w.id)) == ("Expert 1", 1)
    assert read_by(w, 0) == (Correspondence([OwnQuery("Gross or net?", "", False)], []), 0)
    reply(w, query, "Gross.")
    assert read_by(w, 0) == (Correspondence([OwnQuery("Gross or net?", "Gross.", False)], []), 1)
    assert (read_by(w, 1), queries.count_unanswered(w.owner, w.id)) == ((Correspondence([], []), 0), 0)
    theirs = w.experts[0].participant_id
    for service, *more in ([queries.get_correspondence], [queries.get_bulletin], [queries.ask_facilitator, "Why?"]):
        with pytest.raises(AccessDenied):
            service(w.experts[1], w.id, theirs, *more)


@pytest.mark.slow
def test_a_reply_to_all_has_no_name_and_no_telling_order(workshop):
    w = workshop
    signed, telling, secret = ask(w, 0, "Why? Expert 1"), ask(w, 1, "In my branch, is it net?"), ask(w, 0, "My loss?")
    assert signed.shared.question == "Why? [a colleague]"
    reply(w, signed, "As Expert 1 says.", True, signed.text)
    reply(w, telling, "Gross.", True, "Is it net?")
    reply(w, secret, "Count old losses too.", True, "")
    shared = [
        SharedReply("", "Count old losses too."),
        SharedReply("Is it net?", "Gross."),
        SharedReply("Why? [a colleague]", "As [a colleague] says."),
    ]
    assert read_by(w, 2) == (Correspondence([], shared), 3)
    assert read_by(w, 1)[0] == Correspondence([OwnQuery("In my branch, is it net?", "Gross.", True)], shared[::2])

    copy = transfer.import_study(w.owner, transfer.export_study(w.owner, w.id), "A copy")
    assert queries.get_correspondence(w.owner, copy, people.list_people(w.owner, copy)[2].id).shared == shared
    reply(w, queries.list_queries(w.owner, w.id)[0], "On second thoughts, for you alone.")
    assert read_by(w, 2)[0].shared == shared[:2]


def test_a_second_click_doubles_nothing_and_a_second_facilitator_is_told(workshop):
    w = workshop
    query = ask(w, 0, "Why?")
    assert ask(w, 0, " Why? ") == query
    for _ in range(2):
        reply(w, query, "Because.", True, "Why?")
    with pytest.raises(Conflict):
        reply(w, query, "Because.", True, "Why so?")


def test_empty_texts_and_a_flood_are_refused(workshop):
    w = workshop
    for text, refusal in ((" \x00", "empty"), ("x" * 5001, "Shorten it")):
        with pytest.raises(InputError, match=refusal):
            ask(w, 0, text)
    asked = [ask(w, 0, f"Question {i}") for i in range(20)]
    with pytest.raises(InputError, match="20 questions"):
        ask(w, 0, "One more")
    with pytest.raises(InputError, match="empty"):
        reply(w, asked[0], "\n")


def test_an_erased_name_can_be_struck_from_every_text(workshop):
    w, said = workshop, "Ask Expert 3"
    reply(w, ask(w, 0, said), said, True, said)
    with changing(w.owner, w.id, actions.PERSON_ERASED) as work:
        queries.strike_from_queries(work, striker(work, [Identity("Expert 3")]))
        kept = repr(work.section("query-wordings").body)
    (query,) = queries.list_queries(w.owner, w.id)
    assert (query.text, query.reply, "Expert" in kept) == ("Ask [a colleague]", "Ask [a colleague]", False)
