"""Tables and sentences about calibration questions and Cooke's scores."""

from collections.abc import Sequence

from elicitation.language import Figure, Message, Phrase, Plural, joined, sentences
from elicitation.panel.cooke import POOLS, Score, Scores
from elicitation.panel.robustness import Dropped, Scoring
from elicitation.reports.table import Column, Table
from elicitation.study.delphi.calibration import Quiz
from elicitation.study.delphi.exercises import Exercise
from elicitation.units import number

# Below this calibration score, chance is a poor explanation of the misses.
_DOUBTFUL = 0.05
_SCORES = [
    Column(Phrase("Calibration"), "chance"),
    Column(Phrase("Information"), "score"),
    Column(Message("product-of-scores", "Product"), "chance"),
]
_SCALES = {True: Message("scale-log", "Log"), False: Message("scale-plain", "Plain")}
_ORIGINS = {True: Phrase("History"), False: Message("question-written", "Written")}


def _figures(one: Score) -> tuple[float, float, float]:
    return one.calibration, one.information, one.combined


def _inside(one: Score) -> str:
    return Message("ranges-held", "{held} of {answered}", held=one.held, answered=one.answered)


def questions_table(quiz: Quiz, with_truth: bool) -> Table:
    rows = [
        (item.name, item.text, _SCALES[item.log], _ORIGINS[drawn], item.truth)
        for item, drawn in zip(quiz.items, quiz.drawn, strict=True)
    ]
    columns = [
        *map(Column, ("", Phrase("Question"), Message("question-scale", "Scale"), Message("question-from", "From"))),
        Column(Phrase("True value"), "number"),
    ]
    shown = len(columns) - (not with_truth)
    return Table(Phrase("Calibration questions"), columns[:shown], [row[:shown] for row in rows])


def scores_table(scores: Scores, names: Sequence[str] = ()) -> Table:
    weights = [scores.pools[pool].weights.tolist() for pool in ("global", "global_optimised")]
    rows = [
        (name, _inside(one), *_figures(one), *shares)
        for name, one, *shares in zip(names or scores.assessments.experts, scores.experts, *weights, strict=True)
    ]
    columns = [Column(Phrase("Expert")), Column(Phrase("Ranges that held")), *_SCORES]
    note = Phrase(
        "Calibration is the chance that an expert with honest ranges would do this badly or worse. "
        "Information is higher for narrower ranges."
    )
    shares = [Column(Phrase("Global weight"), "percent"), Column(Phrase("Optimised"), "percent")]
    return Table(Phrase("Experts' scores"), [*columns, *shares], rows, note=note)


def pools_table(scores: Scores) -> Table:
    rows = [
        (POOLS[name], _inside(pool.score), *_figures(pool.score), pool.cutoff, int((pool.weights > 0).sum()))
        for name, pool in scores.pools.items()
    ]
    columns = [
        Column(Phrase("Pool")),
        Column(Phrase("Ranges that held")),
        *_SCORES,
        Column(Phrase("Cut-off"), "chance"),
    ]
    note = Phrase("Each pool is scored like an expert, on the questions that also set its weights, which flatters it.")
    return Table(Phrase("Pools"), [*columns, Column(Phrase("Experts in it"), "count")], rows, note=note)


def pools_sentence(scores: Scores) -> str:
    """Whether weighting the experts was worth it."""
    if (name := scores.best_pool) is None:
        return Phrase("On these questions, weighting the experts does no better than counting them alike.")
    return Phrase(
        "The best pool is “{pool}”. It scores {best:.2g}, against {equal:.2g} with equal weights.",
        pool=POOLS[name],
        best=scores.pools[name].score.combined,
        equal=scores.pools["equal"].score.combined,
    )


def robustness_table(scores: Scores, dropped: Sequence[Dropped]) -> Table:
    rows = [(one.label, *(one.pools[name].combined for name in POOLS)) for one in dropped]
    rows.append((Message("nothing-dropped", "Nothing"), *(scores.pools[name].score.combined for name in POOLS)))
    columns = [Column(Phrase("Dropped")), *(Column(title, "chance") for title in POOLS.values())]
    return Table(
        Phrase("Robustness"), columns, rows, total=True, note=Phrase("Calibration × information, all scored afresh.")
    )


def robustness_sentence(dropped: Sequence[Dropped]) -> str:
    return Plural(
        "weighting-wins",
        "With one question or one expert dropped, optimised global weights score above equal ones in "
        "{wins} of {count:,} case.",
        "With one question or one expert dropped, optimised global weights score above equal ones in "
        "{wins} of {count:,} cases.",
        count=len(dropped),
        wins=sum(one.weighting_wins for one in dropped),
    )


def scoring_tables(scoring: Scoring) -> list[Table]:
    """The experts, the pools and, if anything was dropped, the robustness."""
    scores, dropped = scoring.scores, scoring.dropped
    return [scores_table(scores), pools_table(scores), *([robustness_table(scores, dropped)] if dropped else [])]


def own_score_sentence(one: Score) -> str:
    """What an expert's score says about their ranges, and what to do about it."""
    found = Plural(
        "own-ranges-held",
        "The true value lay inside {count} of {answered} of your ranges; nine in ten is ideal.",
        "The true value lay inside {count} of {answered} of your ranges; nine in ten is ideal.",
        count=one.held,
        answered=one.answered,
    )
    return sentences(found, _advice(one))


def _advice(one: Score) -> str:
    below, *inner, above = one.bins
    if one.calibration >= _DOUBTFUL:
        return Phrase("Your ranges are about as reliable as you said they were.")
    if (below + above) * 10 <= one.answered:
        if inner[0] > inner[-1]:
            return Phrase("They held, but your best guesses ran high.")
        return Phrase("They held, but your best guesses ran low.")
    if below > 2 * above:
        return Phrase("Your ranges were too narrow and ran high: allow for more surprise.")
    if above > 2 * below:
        return Phrase("Your ranges were too narrow and ran low: allow for more surprise.")
    return Phrase("Your ranges were too narrow: allow for more surprise.")


def exercise_table(exercise: Exercise) -> Table:
    """An expert's own answers, with the true values once those may be seen."""

    def plain(value: float, log: bool) -> str:
        return Figure(f"{value:g}") if not log and abs(value) < 10_000 else number(value)  # a year takes no grouping

    rows = []
    for item, answer, hit in zip(exercise.items, exercise.answers, exercise.hits, strict=False):
        said = joined((plain(value, item.log) for value in answer), " · ") if answer else Phrase("Passed")
        truth = (
            []
            if item.truth is None
            else [sentences(plain(item.truth, item.log), {True: "✓", False: "✗", None: ""}[hit])]
        )
        rows.append((item.text, said, *truth))
    known = [Column(Phrase("True value"))] if exercise.items[0].truth is not None else []
    return Table(Phrase("Your answers"), [Column(Phrase("Question")), Column(Phrase("You said")), *known], rows)
