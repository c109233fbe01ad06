"""What a study's risks were called before. Later files, earlier versions and last year's forecasts are read by it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from elicitation.language import Message
from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import LossFile
from elicitation.study.access.work import Work
from elicitation.study.storage.schema import ResultRow
from elicitation.taxonomy import CellKey

_KIND = "renamings"
# The `versions` of a renaming that was made in an earlier year's study.
_INHERITED = -1


@dataclass(frozen=True)
class Renaming:
    """The risks that one action gave other keys or, with `merge`, whose losses it gave to others.

    `categories` and `lines` were renamed as a whole, and so also in any risk that a later file brings. `versions` is
    the number that had been validated by then.
    """

    risks: Mapping[CellKey, CellKey]
    categories: Mapping[str, str] = field(default_factory=dict)
    lines: Mapping[str, str] = field(default_factory=dict)
    merge: bool = False
    versions: int = 0

    @property
    def inherited(self) -> bool:
        return self.versions == _INHERITED

    def applied_to(self, key: CellKey) -> CellKey:
        category, line = self.categories.get(key.category), self.lines.get(key.business_line)
        whole = CellKey(category or key.category, key.business_line if line is None else line, key.scenario)
        return self.risks.get(key, whole)

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"risks": [[list(old), list(new)] for old, new in self.risks.items()]}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        risks = {CellKey(*old): CellKey(*new) for old, new in stored["risks"]}
        return replace(cls(**stored), risks=risks)


def renamings_of(work: Work) -> list[Renaming]:
    """The oldest first, merges among them."""
    section = work.section(_KIND)
    return [Renaming.from_dict(one) for one in section.body["made"]] if section else []


def _save(work: Work, renamings: Iterable[Renaming]) -> None:
    section, made = work.section(_KIND), [one.to_dict() for one in renamings]
    if section or made:
        work.save_section(_KIND, {"made": made}, section.revision if section else 0)


def note_renaming(work: Work, renaming: Renaming) -> None:
    _save(work, [*renamings_of(work), replace(renaming, versions=len(work.rows(ResultRow)))])


def forget_last_merge(work: Work) -> None:
    made = renamings_of(work)
    last = max((place for place, one in enumerate(made) if one.merge), default=None)  # earlier releases noted none
    _save(work, (one for place, one in enumerate(made) if place != last))


def inherit_renamings(old: Work, new: Work) -> None:
    _save(new, (replace(one, versions=_INHERITED) for one in renamings_of(old) if not one.merge))


def renamed(key: CellKey, renamings: Iterable[Renaming]) -> CellKey:
    """What a risk is called after these renamings."""
    for one in renamings:
        key = key if one.merge else one.applied_to(key)
    return key


def merges_of(renamings: Sequence[Renaming]) -> dict[CellKey, CellKey]:
    """Each risk that was merged, and the one that has its losses in the end, both as they are called at last."""
    merges: dict[CellKey, CellKey] = {}
    for one in renamings:
        merges = {renamed(old, [one]): one.applied_to(new) for old, new in merges.items()}
        merges |= one.risks if one.merge else {}
    return merges


def former_names(renamings: Sequence[Renaming]) -> dict[CellKey, list[CellKey]]:
    """By a risk's key, those that it had before, the latest first."""
    former: dict[CellKey, list[CellKey]] = {}
    for one in (one for one in renamings if not one.merge):
        former |= {new: [old, *former.pop(old, ())] for old, new in one.risks.items()}
    return former


def as_renamed(
    file: LossFile, options: ReadOptions, renamings: Sequence[Renaming], held: Iterable[CellKey]
) -> LossFile:
    """A file under the user's mapping, then under the study's renamings, and then under the user's merges.

    A name that the study has `held` on to, or has taken up again, stays as it is.
    """
    file, held = file.relabelled(options.model_copy(update={"merge": {}})), set(held)
    spellings = {str(old.name).casefold(): old for one in renamings for old in one.risks if not one.merge}
    moves = {}
    for key in (key for key in file.losses.cells if key not in held):
        known = spellings.get(str(key.name).casefold(), key)
        if (new := renamed(known, renamings)) != key:
            moves[key] = new
    if moves:
        said = [
            Message(
                "read-as-renamed", 'The file has "{old}", which this study calls "{new}".', old=old.name, new=new.name
            )
            for old, new in moves.items()
        ]
        file = replace(file, losses=file.losses.merged(moves), warnings=[*file.warnings, *said])
    return file.relabelled(ReadOptions(merge=options.merge))
