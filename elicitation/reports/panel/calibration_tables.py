"""Tables and sentences about calibration questions and Cooke's scores."""

from collections.abc import Sequence

from elicitation.panel.cooke import POOLS, Dropped, Score, Scores
from elicitation.reports.table import Column, Table
from elicitation.study.delphi.calibration import Quiz
from elicitation.study.delphi.exercises import Exercise
from elicitation.units import counted, number

# Below this calibration score, chance is a poor explanation of the misses.
_DOUBTFUL = 0.05
_SCORES = [Column("Calibration", "chance"), Column("Information", "score"), Column("Product", "chance")]


def _figures(one: Score) -> tuple[float, float, float]:
    return one.calibration, one.information, one.combined


def _inside(one: Score) -> str:
    return f"{sum(one.bins[1:-1])} of {one.answered}"


def questions_table(quiz: Quiz, with_truth: bool) -> Table:
    rows = [
        (item.name, item.text, "Log" if item.log else "Plain", "History" if drawn else "Written", item.truth)
        for item, drawn in zip(quiz.items, quiz.drawn, strict=True)
    ]
    columns = [*map(Column, ("", "Question", "Scale", "From")), Column("True value", "number")]
    shown = len(columns) - (not with_truth)
    return Table("Calibration questions", columns[:shown], [row[:shown] for row in rows])


def scores_table(scores: Scores, names: Sequence[str] = ()) -> Table:
    weights = [scores.pools[pool].weights.tolist() for pool in ("global", "global_optimised")]
    rows = [
        (name, _inside(one), *_figures(one), *shares)
        for name, one, *shares in zip(names or scores.assessments.experts, scores.experts, *weights, strict=True)
    ]
    columns = [Column("Expert"), Column("Ranges that held"), *_SCORES]
    note = (
        "Calibration is the chance that an expert with honest ranges would do this badly or worse. "
        "Information is higher for narrower ranges."
    )
    shares = [Column("Global weight", "percent"), Column("Optimised", "percent")]
    return Table("Experts' scores", [*columns, *shares], rows, note=note)


def pools_table(scores: Scores) -> Table:
    rows = [
        (POOLS[name], _inside(pool.score), *_figures(pool.score), pool.cutoff, int((pool.weights > 0).sum()))
        for name, pool in scores.pools.items()
    ]
    columns = [Column("Pool"), Column("Ranges that held"), *_SCORES, Column("Cut-off", "chance")]
    note = "Each pool is scored like an expert, on the questions that also set its weights, which flatters it."
    return Table("Pools", [*columns, Column("Experts in it", "count")], rows, note=note)


def pools_sentence(scores: Scores) -> str:
    equal = scores.pools["equal"].score.combined
    name = max(scores.pools, key=lambda name: scores.pools[name].score.combined)
    best = scores.pools[name].score.combined
    if best <= 1.1 * equal:
        return "On these questions, weighting the experts does no better than counting them alike."
    return f"The best pool is “{POOLS[name]}”. It scores {best:.2g}, against {equal:.2g} with equal weights."


def robustness_table(scores: Scores, dropped: Sequence[Dropped]) -> Table:
    rows = [(f"{one.kind.capitalize()} {one.name}", *(one.pools[name].combined for name in POOLS)) for one in dropped]
    rows.append(("Nothing", *(scores.pools[name].score.combined for name in POOLS)))
    columns = [Column("Dropped"), *(Column(title, "chance") for title in POOLS.values())]
    return Table("Robustness", columns, rows, total=True, note="Calibration × information, all scored afresh.")


def robustness_sentence(dropped: Sequence[Dropped]) -> str:
    held = sum(one.pools["global_optimised"].combined > one.pools["equal"].combined * (1 + 1e-9) for one in dropped)
    return (
        "With one question or one expert dropped, optimised global weights score above equal ones in "
        f"{held} of {counted(len(dropped), 'case')}."
    )


def own_score_sentence(one: Score) -> str:
    found = f"The true value lay inside {_inside(one)} of your ranges; nine in ten is ideal."
    below, *inner, above = one.bins
    if one.calibration >= _DOUBTFUL:
        return f"{found} Your ranges are about as reliable as you said they were."
    if (below + above) * 10 <= one.answered:
        return f"{found} They held, but your best guesses ran {'high' if inner[0] > inner[-1] else 'low'}."
    leaning = " and ran high" if below > 2 * above else " and ran low" if above > 2 * below else ""
    return f"{found} Your ranges were too narrow{leaning}: allow for more surprise."


def exercise_table(exercise: Exercise) -> Table:
    """An expert's own answers, with the true values once those may be seen."""

    def plain(value: float, log: bool) -> str:
        return f"{value:g}" if not log and abs(value) < 10_000 else number(value)  # a year takes no grouping

    rows = []
    for item, answer, hit in zip(exercise.items, exercise.answers, exercise.hits, strict=False):
        said = " · ".join(plain(value, item.log) for value in answer) if answer else "Passed"
        truth = [] if item.truth is None else [plain(item.truth, item.log) + {True: " ✓", False: " ✗", None: ""}[hit]]
        rows.append((item.text, said, *truth))
    known = [Column("True value")] if exercise.items[0].truth is not None else []
    return Table("Your answers", [Column("Question"), Column("You said"), *known], rows)
