"""What a user is told about a wrong key."""

from typing import Annotated, Literal

import pytest
from pydantic import AfterValidator, Field, ValidationError

from elicitation.errors import InputError
from elicitation.language import Message, word
from elicitation.sections import Number, Positive, Section, Share, validate
from elicitation.units import Period
from tests.language.pseudo import disguised, pseudo_language


def _refuse(value):
    raise InputError(Message("own-rule", "{value} will not do.", value=value))


class Keys(Section):
    amount: Positive = 1.0
    plain: Annotated[float, Field(lt=0.5, ge=-1e9)] = 0.0
    count: Annotated[int, Field(le=200_000)] = 0
    share: Share = 0.0
    name: Annotated[str, Field(pattern="^a")] = "a"
    flag: bool = False
    years: Annotated[list[Number], Field(min_length=2, max_length=3)] | None = None
    laws: tuple[str, ...] = ()
    rates: dict[str, float] | None = None
    mark: Literal[".", ","] = "."
    only: Literal["x"] = "x"
    period: Period = Period.YEAR
    own: Annotated[int, AfterValidator(_refuse)] = 0
    even: Annotated[int, Field(multiple_of=2)] = 0
    inner: "Keys | None" = None


def refusal(**values):
    with pytest.raises(InputError) as raised:
        validate(Keys, values)
    return raised.value


WRONG = {
    "amount": [0, "1", float("inf")],
    "plain": [1, -2e9, "x"],
    "count": [10**6, 1.5, "x", [], "9" * 5000],
    "name": [1, "b", b"\xff"],
    "flag": ["x", []],
    "years": [1, [1], [1] * 4],
    "laws": [1],
    "rates": [1],
    "mark": ["x"],
    "only": ["y"],
    "period": ["week"],
}


@pytest.mark.parametrize(("key", "value"), [(key, x) for key in WRONG for x in WRONG[key]], ids=lambda x: str(x)[:12])
def test_a_broken_rule_is_said_in_pydantics_words_and_can_be_translated(key, value):
    with pytest.raises(ValidationError) as theirs:
        Keys.model_validate({key: value})
    rule, error = theirs.value.errors()[0]["msg"].removeprefix("Input "), refusal(**{key: value})
    assert str(error) == f"{key} {rule}, not {str(value)[:60]}."
    assert error.code != "key-refused"
    assert not {"should", "not", "or"} & set(word(error, pseudo_language()).split())


def test_a_validators_own_message_comes_out_whole():
    error = refusal(inner={"own": 3})
    assert (str(error), error.code) == ("inner.own: 3 will not do.", "own-rule")


def test_unknown_keys_tables_and_shares_have_their_own_words():
    assert str(refusal(amout=1)) == 'amout: unknown key. Did you mean "amount"?'
    assert str(refusal(zzz=1)) == "zzz: unknown key. Remove it, or move it to where it belongs."
    assert str(refusal(inner=1)) == "inner should be a table, as { key = value }, not 1."
    assert word(refusal(share=25), pseudo_language()).endswith(disguised("A share is a fraction: 0,25 for 25 %."))


def test_a_rule_that_we_do_not_know_is_quoted():
    assert str(refusal(even=1)) == "even: Input should be a multiple of 2, not 1."
