"""A reader that aborts, swells or never ends costs a refusal, and nothing more."""

import os

import psutil
import pytest

from elicitation import limits
from elicitation.errors import Doubt, InputError
from elicitation.isolation import read_isolated
from elicitation.language import Message
from tests import readers


def refusal(read, *more):
    before = set(psutil.Process().children())
    with pytest.raises(InputError) as raised:
        read_isolated(read, b"file", *more, remedy="Try another.")
    assert set(psutil.Process().children()) <= before
    return raised.value


def test_the_result_and_the_progress_come_back_from_another_process():
    stages = []
    content, process = read_isolated(readers.chatter, b"x" * 10**6, remedy="", progress=stages.append)
    assert (content, stages) == (b"x" * 10**6, ["half"])
    assert process != os.getpid()


def test_an_abort_is_a_refusal():
    error = refusal(readers.abort)
    assert error.code == "reading-stopped"
    assert str(error).endswith("Try another.")


def test_memory_beyond_the_limit_is_a_refusal(monkeypatch):
    monkeypatch.setattr(limits, "READING_BYTES", 100 * 2**20)
    assert refusal(readers.swell).code == "reading-takes-memory"


def test_memory_that_the_system_denies_is_a_refusal():
    assert refusal(readers.fail, MemoryError()).code == "reading-takes-memory"


@pytest.mark.parametrize("read", [readers.spin, readers.sleep])
def test_a_reader_that_never_ends_is_stopped(read, monkeypatch):
    monkeypatch.setattr(limits, "READING_SECONDS", 0.2)
    assert refusal(read).code == "reading-takes-time"


def test_a_doubt_keeps_its_question_however_many_its_choices():
    choices = tuple(f"Field {i}" for i in range(1_000))
    doubt = refusal(readers.fail, Doubt(Message("which", "Which one?"), "amount", choices))
    assert (type(doubt), doubt.code, doubt.option, doubt.choices) == (Doubt, "which", "amount", choices)
    assert " or ".join(f'"{choice}"' for choice in choices) in str(doubt)


def test_a_fault_of_our_own_is_not_blamed_on_the_file():
    with pytest.raises(ZeroDivisionError):
        read_isolated(readers.fail, b"", ZeroDivisionError(), remedy="")
