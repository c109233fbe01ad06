"""Brings rows that an earlier release stored up to today's columns.

A migration, an older study file and the replay of an older audit trail all go through here, so they agree to the last
digit. It works on plain values and imports none of the kinds of answer, because what it gives must never change.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

_Values = dict[str, Any]
_PERIODS_A_YEAR = {"year": 1, "half-year": 2, "quarter": 4, "month": 12}
# The normal score of a scenario's severe loss, which one such event in 20 exceeds.
_SEVERE_SCORE = 1.6448536269514722


def from_first_schema(tables: Mapping[str, Sequence[_Values]]) -> None:
    """Turns one study's rows of schema 0001, each table in the order of its ids, into those of 0002, in place.

    That schema had no kind of answer, and kept what was stated only in part. The rest is worked back from the first
    simulation of it, before any strike. A row that is replayed from the trail may lack its empty columns.
    """
    periods = _PERIODS_A_YEAR[tables["study"][0]["period"]]
    scenarios = {cell["id"] for cell in tables["cell"] if cell.get("told")}
    answers = {answer["id"]: answer for answer in tables["answer"]}
    shown: dict[tuple[int, int], list[_Values]] = defaultdict(list)
    for row in tables["review_pass"]:
        answer = answers[row["answer_id"]]
        earlier = shown[answer["expert_id"], answer["cell_id"]]
        if earlier and earlier[-1].get("outcome") == "struck":
            row.update(kind=earlier[-1]["kind"], stated=earlier[-1]["stated"])
        else:
            row.update(_stated(row, row["severity"]["sigma"] if answer["cell_id"] in scenarios else None, periods))
        earlier.append(row)
    for answer in answers.values():
        so_far = [row for row in shown[answer["expert_id"], answer["cell_id"]] if row["answer_id"] <= answer["id"]]
        source = next((row for row in reversed(so_far) if _gave(row, answer)), {})
        answer.update(kind=source.get("kind"), stated=source.get("stated"))
    for row in (*tables["review_pass"], *answers.values()):
        for column in ("percentage", "ranges", "sigma"):
            row.pop(column, None)
    for result in tables.get("result", ()):
        result["libraries"] = None


def from_second_schema(tables: Mapping[str, Sequence[_Values]]) -> None:
    """Gives rows of schema 0002 the columns of 0003, in place. All are empty."""
    _add_empty(tables, ("round", "return_periods"), ("answer", "detail"), ("review_pass", "detail"))


def from_third_schema(tables: Mapping[str, Sequence[_Values]]) -> None:
    """Gives rows of schema 0003 the columns of 0004, in place. All are empty."""
    _add_empty(tables, ("participant", "account"), ("participant", "signature"), ("result", "signature"))


def from_fourth_schema(tables: Mapping[str, Sequence[_Values]]) -> None:
    """Gives rows of schema 0004 the columns of 0005, in place. All are empty."""
    _add_empty(tables, ("history", "postings_digest"), ("history", "postings"))


def from_fifth_schema(tables: Mapping[str, Sequence[_Values]]) -> None:
    """Gives rows of schema 0005 the columns of 0006, in place. All are empty."""
    of_rounds = ("asked_cells", "closed_cells", "deadline", "seen_at")
    _add_empty(tables, ("answer", "medium"), *(("round", column) for column in of_rounds))


def _add_empty(tables: Mapping[str, Sequence[_Values]], *columns: tuple[str, str]) -> None:
    for table, column in columns:
        for row in tables[table]:
            row.setdefault(column, None)


def _gave(simulation: _Values, answer: _Values) -> bool:
    """An answer holds the simulation that was accepted, or a percentage that came from elsewhere in its line."""
    if simulation.get("percentage") != answer.get("percentage"):
        return False
    if answer["status"] != "accepted" and answer.get("percentage") is not None:
        return True
    figures = ("frequency", "mean_annual_loss", "ranges")
    return simulation.get("outcome") == "accepted" and all(simulation.get(name) == answer.get(name) for name in figures)


def _stated(row: _Values, scenario_sigma: float | None, periods: int) -> _Values:
    events, annual, ranges = row["frequency"], row["mean_annual_loss"], row.get("ranges")
    single = annual / (events * periods) if events else 0.0
    if ranges:
        stated = {name: ranges[name] for name in ("rate", "loss", "count_law")} | {"loss_sigma": ranges["sigma"]}
        stated |= {
            "events": 0.0 if ranges["rate"] else events,
            "single_loss": 0.0 if ranges["loss"] else _typed(single),
        }
        return {"kind": "ranges", "stated": stated}
    if row.get("percentage") is not None:
        return {"kind": "top-down", "stated": {"events": events, "percentage": row["percentage"]}}
    if scenario_sigma and events:
        typical = single * math.exp(-(scenario_sigma**2) / 2)
        told = (1 / (events * periods), typical, typical * math.exp(_SEVERE_SCORE * scenario_sigma))
        stated = dict(zip(("once_in_years", "typical", "severe"), map(_typed, told), strict=True))
        return {"kind": "scenario", "stated": stated}
    return {"kind": "figures", "stated": {"events": events, "annual_loss": annual}}


def _typed(figure: float) -> float:
    """Twelve digits give back what was typed, whichever machine did the arithmetic."""
    return float(f"{figure:.12g}")
