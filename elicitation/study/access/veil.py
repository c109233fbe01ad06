"""The one filter on all that leaves for viewers and experts. It takes people's names out of every text in a value."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import fields, is_dataclass
from functools import cache, lru_cache
from typing import Any, TypeVar

from sqlalchemy import select

from elicitation.language import Wording, tr
from elicitation.study.access.identities import Identity, Names
from elicitation.study.access.spotting import Spotter, replaced
from elicitation.study.access.work import Role, Work
from elicitation.study.storage.contents import read_contents
from elicitation.study.storage.schema import CellRow
from elicitation.taxonomy import CellKey

# The metadata of a field that passes as it is: a signer's name, or what its reader wrote themselves.
UNVEILED = {"unveiled": True}
# The section that says where forgotten names stand, by the hash of each text that has one.
FORGOTTEN = "forgotten"
# A law's name, a kind or a key, which the app looks things up by.
_CODE = re.compile(r"[a-z]*")

Outgoing = TypeVar("Outgoing")


@lru_cache(maxsize=32)
def _spotter(
    people: frozenset[Identity], common: frozenset[str], whole_only: bool = False
) -> Callable[[str], list[tuple[int, int]]]:
    spotter = Spotter((one.name for one in people), (one.email for one in people), common, whole_only)
    return lru_cache(maxsize=4_096)(spotter.spans)


def _keys(work: Work) -> list[CellKey]:
    query = select(CellRow.category, CellRow.business_line, CellRow.scenario).filter_by(study_id=work.study.id)
    return [CellKey(*row) for row in work.session.execute(query.order_by(CellRow.id))]


def _common(work: Work, keys: list[CellKey]) -> frozenset[str]:
    """What the study calls its risks. An expert may have been given the name of their business line."""
    labels = {label for key in keys if not key.scenario for label in key}
    return frozenset({*labels, work.study.currency, *(role.value for role in Role)})


def _mark(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


class Veil:
    """It hides every name and address that anyone but a facilitator has had in the study, or `everyone`'s."""

    def __init__(self, work: Work, everyone: bool = False) -> None:
        names, section, keys = Names(work), work.section(FORGOTTEN), _keys(work)
        hidden = [person.id for person in names.people.values() if everyone or person.role != Role.FACILITATOR]
        people = frozenset(one for person_id in hidden for one in names.ever(person_id))
        self._spans = _spotter(people, _common(work, keys))
        self._forgotten = section.body if section else {}
        self._renamed: dict[str, str] = {}
        self._keep_apart(keys)

    def _keep_apart(self, keys: list[CellKey]) -> None:
        """Two risks whose names differ only by a person's must stay two, so the later one gets a number."""
        taken: Counter[str] = Counter()
        for label in dict.fromkeys(label for key in keys for label in key):
            if (shown := self.text(label)) != label:
                taken[shown] += 1
                self._renamed[label] = f"{shown} {taken[shown]}" if taken[shown] > 1 else shown
        for key in keys if self._renamed else ():
            self._renamed[str(key.name)] = str(self.over(key).name)

    def text(self, text: str) -> str:
        if text in self._renamed or _CODE.fullmatch(text):
            return self._renamed.get(text, text)
        spans = [*self._spans(text), *(self._forgotten.get(_mark(text), ()) if self._forgotten else ())]
        return replaced(text, spans, tr("[a colleague]")) if spans else text

    def over(self, value: Any) -> Any:
        """The value with every text in it filtered, however deep. What has no name in it stays the same object."""
        kind: Any = type(value)
        if kind in (float, int, bool) or value is None:
            return value
        if kind is str:
            return self.text(value)
        if isinstance(value, Wording):
            return value.with_texts(self.over)
        if isinstance(value, tuple | list | frozenset | set):
            items = [self.over(item) for item in value]
            return value if _same(items, value) else getattr(kind, "_make", kind)(items)
        if isinstance(value, dict):
            keys, items = self.over(list(value)), self.over(list(value.values()))
            return value if _same([*keys, *items], [*value, *value.values()]) else dict(zip(keys, items, strict=True))
        veiled = value
        for name in _fields(kind):
            if (new := self.over(old := getattr(value, name))) is not old:
                veiled = copy(value) if veiled is value else veiled
                object.__setattr__(veiled, name, new)
        return veiled


def _same(new: Iterable[Any], old: Iterable[Any]) -> bool:
    return all(one is other for one, other in zip(new, old, strict=True))


@cache
def _fields(kind: Any) -> tuple[str, ...]:
    if is_dataclass(kind):
        return tuple(field.name for field in fields(kind) if field.metadata != UNVEILED)
    return tuple(getattr(kind, "model_fields", ()))


def veiled(work: Work, value: Outgoing) -> Outgoing:
    """A value that is bound for viewers or experts, whoever asks for it."""
    return Veil(work).over(value)


def as_allowed(work: Work, value: Outgoing) -> Outgoing:
    """A value that every role may ask for. Facilitators and evaluators get it whole."""
    return veiled(work, value) if work.role in (Role.VIEWER, Role.EXPERT) else value


def striker(work: Work, people: Iterable[Identity]) -> Callable[[str], str]:
    """What takes these people's whole names out of a text for good. One word alone might be anybody's, and stays."""
    spans = _spotter(frozenset(people), _common(work, _keys(work)), True)
    return lambda text: replaced(text, spans(text), tr("[a colleague]"))


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _texts(item)


def keep_hidden(work: Work, people: Iterable[Identity]) -> None:
    """Note where the names stand of people whom the study will no longer know, so that the veil still covers them.

    A signed result and the trail cannot be rewritten. The note has positions in their texts, and no name.
    """
    work.session.flush()
    spans, section = _spotter(frozenset(people), _common(work, _keys(work))), work.section(FORGOTTEN)
    contents = read_contents(work.session, work.study.id)
    del contents["participant"], contents["identity"]
    noted = dict(section.body) if section else {}
    for text in set(_texts(contents)):
        if not _CODE.fullmatch(text) and (found := spans(text)):
            noted[_mark(text)] = [*noted.get(_mark(text), ()), *map(list, found)]
    if noted:
        work.save_section(FORGOTTEN, noted, section.revision if section else 0)
