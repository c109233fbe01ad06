"""Makes the showcase's files from bank.toml, through the same services as any study. `make showcase` runs it."""

import datetime as dt
import tempfile
import tomllib
from pathlib import Path
from typing import Any

import numpy as np

from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.cells import LEVEL, Scenarios
from elicitation.capital.model.decisions import Decisions
from elicitation.capital.regulatory import Financials
from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import read_losses
from elicitation.losses.sheets import read_sheets
from elicitation.losses.window import Window
from elicitation.panel import scoring
from elicitation.panel.answers import Answer
from elicitation.panel.answers.figures import Figures
from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.panel.scenario import Scenario
from elicitation.panel.strikes import SampleKind, Strike
from elicitation.panel.tail import USUAL_PERIODS, ReturnLoss, Tail, return_loss
from elicitation.study import studies
from elicitation.study.access import people
from elicitation.study.access.work import Role, User, changing
from elicitation.study.assumptions import get_assumptions
from elicitation.study.audit import actions
from elicitation.study.data import cells, histories, scenarios
from elicitation.study.delphi import answers, briefing, rounds
from elicitation.study.examples import SHOWCASE
from elicitation.study.results import blending, board, caps, decisions, dossier, management, next_year, versions
from elicitation.study.showcase import LOSS_FILE, STUDY_FILES
from elicitation.study.storage.database import Database
from elicitation.study.transfer import export_study
from elicitation.taxonomy import CellKey, scenario_key
from elicitation.units import Period

_HERE = Path(__file__).parent
BANK = tomllib.loads((_HERE / "bank.toml").read_text(encoding="utf-8"))
_TOLD = {
    CellKey(one["category"], one["line"], scenario_key(one.get("name", ""))): one
    for one in (*BANK["risk"], *BANK["scenario"])
}


# untranslated: a data file, the same in every language
def losses_csv(until: int) -> bytes:
    """The losses up to the end of this year. Every count, date and amount is drawn at random."""
    rng, start = np.random.default_rng(BANK["seed"]), dt.date(BANK["first_year"], 1, 1)
    days, rows = (dt.date(BANK["last_year"] + 1, 1, 1) - start).days, []
    for risk in BANK["risk"]:
        excesses = rng.lognormal(np.log(risk["median"]), risk["sigma"], rng.poisson(risk["rate"] * days / 365.25))
        rows += [(start + dt.timedelta(int(rng.integers(days))), risk["line"], risk["category"], x) for x in excesses]
    lines = [
        f'SYN-{number:05d},{day},{day},{line},"{category}",{BANK["threshold"] + excess:.2f},synthetic\n'
        for number, (day, line, category, excess) in enumerate(sorted(rows), 1)
        if day.year <= until
    ]
    return "".join(
        [
            f"Event ID,Date of occurrence,Accounting date,Business line,Category,Loss ({BANK['currency']}),Source\n",
            *lines,
        ]
    ).encode()


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def _answer(cell: cells.StudyCell, year: int, gloom: np.ndarray) -> tuple[Answer, Tail]:
    """`gloom` has the expert's own factors on the events, on the size of a loss, and on the largest losses."""
    told, (more, larger, rarest) = _TOLD[cell.key], gloom.tolist()
    if cell.scenario:
        years, typical, severe = told["told"]
        return ScenarioAnswer(*map(_two_digits, (years / more, typical * larger, severe * larger * rarest))), ()
    assert cell.model
    past, (events, size) = cell.model, told["view"][year]
    rate = past.frequency.rate.yearly
    tail = tuple(
        ReturnLoss(
            years,
            _two_digits(return_loss(past.recorded_severity, rate * events * more, years) * size * larger * rarest),
        )
        for years in (USUAL_PERIODS if told["spread"] >= 0.3 else ())
    )
    loss = past.mean_annual_loss * events * more * size * larger
    return Figures(_two_digits(rate * events * more), _two_digits(loss)), tail


class _Year:
    """One year's study. `year` is 0 for last year's, and 1 for this year's."""

    def __init__(self, user: User, study_id: int, year: int) -> None:
        self.user, self.id, self.year = user, study_id, year
        self.rng = np.random.default_rng([BANK["seed"], year])

    def load_losses(self) -> None:
        until, before = BANK["last_year"] - 1 + self.year, histories.get_history(self.user, self.id)
        file = read_losses(read_sheets(losses_csv(until)), ReadOptions())
        window = Window(dt.date(BANK["first_year"], 1, 1), dt.date(until, 12, 31))
        name, replaces = "synthetic-losses.csv", before.id if before else None
        histories.save_history(self.user, self.id, name, file, ReadOptions(), window, "replace", replaces)
        for one in (one for one in BANK["scenario"] if one["since"] == self.year):
            scenarios.add_scenario(
                self.user, self.id, one["name"], one["category"], one["line"], Scenario(*one["told"])
            )
        with changing(self.user, self.id, actions.SETTINGS_CHANGED) as work:
            work.save_section(SHOWCASE, {"year": self.year}, 0)
        revision = studies.get_study(self.user, self.id).revision
        cells.set_threshold(self.user, self.id, None, revision, float(BANK["threshold"]))
        cells.confirm_fits(self.user, self.id)

    def hold_rounds(self) -> None:
        *experts, self.evaluator = people.list_people(self.user, self.id)
        for expert in experts:
            people.validate_weight(self.user, self.id, expert.id, expert.revision, self.evaluator.id)
        risks, leans = cells.list_cells(self.user, self.id), [one["lean"] for one in BANK["expert"]]
        glooms = {
            (cell.id, expert.id): _TOLD[cell.key]["spread"] * (0.6 * lean + self.rng.normal(0, 0.45, 3)) * (1, 1, 0.5)
            for cell in risks
            for expert, lean in zip(experts, leans, strict=True)
            if expert.profile.answers_for(cell)
        }
        for number, closer in ((1, 1.0), (2, 0.6)):
            round_id = rounds.open_round(self.user, self.id, number)
            for cell in risks:
                own = {expert: closer * gloom for (asked, expert), gloom in glooms.items() if asked == cell.id}
                self._answer_all(round_id, cell, own)
            rounds.close_round(self.user, self.id, round_id)
        rounds.conclude_rounds(self.user, self.id, round_id, BANK["conclusion"])

    def _answer_all(self, round_id: int, cell: cells.StudyCell, glooms: dict[int, np.ndarray]) -> None:
        """The gloomier half argue one way and the rest the other. The least gloomy strikes the largest losses."""
        told, order = _TOLD[cell.key], sorted(glooms, key=lambda expert: glooms[expert][:2].sum())
        for rank, expert in enumerate(order):
            seat, (answer, tail) = (
                answers.Seat(self.id, expert, round_id, cell.id),
                _answer(cell, self.year, np.exp(glooms[expert])),
            )
            shown = answers.propose(self.user, seat, answer, tail, afresh=True)
            if told.get("strike") and not rank:
                shown = answers.strike(
                    self.user, seat, shown, Strike(SampleKind.SINGLE_LOSSES, _two_digits(3 * tail[-1].loss))
                )
            said = BANK["label"].format(text=told["more" if 2 * rank >= len(order) else "less"])
            answers.accept(self.user, seat, shown, said, confirmed=True)

    def take_scenarios(self, how: Scenarios) -> None:
        revision = blending.get_draft(self.user, self.id).method_revision
        blending.set_method(self.user, self.id, revision, blending.CapitalMethod(scenarios=how))

    def set_caps(self) -> None:
        largest = BANK["largest_loss"]
        caps.set_largest_loss(
            self.user, self.id, get_assumptions(self.user, self.id)[1], largest["amount"], largest["reason"]
        )
        for cell in cells.list_cells(self.user, self.id):
            if (cap := _TOLD[cell.key].get("cap")) and cell.fit:
                amount = _two_digits(cap["share"] * cell.fit.sample.amounts[-1])
                caps.set_cap(self.user, self.id, cell.id, cell.revision, amount, cap["reason"])

    def validate(self) -> None:
        result, by_name = versions.get_result(self.user, self.id), {key.name: one for key, one in _TOLD.items()}
        assert result
        for finding in (one for one in result.capital.findings if one.blocks):
            blending.answer_finding(self.user, self.id, finding.mark, by_name[finding.cell or ""]["answer"])
        versions.validate_result(self.user, self.id, self.evaluator.id, blending.get_draft(self.user, self.id).digest)

    def put_before_board(self) -> None:
        def revision() -> int:
            return decisions.get_decisions(self.user, self.id)[1]

        wanted = Decisions.model_validate(BANK["decisions"])
        decisions.set_terms(self.user, self.id, revision(), wanted.cost_of_capital, wanted.most_relief)
        for risk, cover in wanted.covers.items():
            decisions.set_cover(self.user, self.id, revision(), risk, cover)
        for what_if in wanted.what_ifs:
            decisions.save_what_if(self.user, self.id, revision(), what_if)
        quoted = [BANK["label"].format(text=one["more"]) for one in BANK["risk"] if one.get("quoted")]
        marks = [one.mark for one in dossier.get_showing(self.user, self.id).board.arguments if one.text in quoted]
        board.save_board_words(self.user, self.id, 0, BANK["decision"], marks)


def _profiles() -> list[people.Profile]:
    def expert(one: dict[str, Any]) -> people.Profile:
        ratings = dict(zip(scoring.EXPERT_CRITERIA, one["ratings"], strict=True))
        return people.Profile(one["role"], Role.EXPERT, ratings, tuple(one["lines"]))

    evaluator = people.Profile(BANK["evaluator"], Role.EVALUATOR, dict.fromkeys(scoring.EVALUATOR_CRITERIA, 3))
    return [*map(expert, BANK["expert"]), evaluator]


def build(user: User) -> tuple[int, int]:
    """Last year's study and this year's, both validated."""
    names = [BANK["name"].format(year=BANK["last_year"] + year) for year in (0, 1)]
    last = _Year(user, studies.create_study(user, names[0], BANK["currency"], Period.YEAR, LEVEL, example=True), 0)
    last.load_losses()
    people.add_people(user, last.id, _profiles())
    briefing.save_briefing(user, last.id, 0, {"context": BANK["context"]})
    management.save_appetite(user, last.id, 0, Appetite(**BANK["appetite"]))
    last.hold_rounds()
    last.take_scenarios("apart")
    last.validate()
    this = _Year(user, next_year.start_next_year(user, last.id, names[1]), 1)
    this.load_losses()
    this.hold_rounds()
    this.set_caps()
    this.take_scenarios("together")
    management.save_financials(user, this.id, 0, Financials(**BANK["financials"]))
    this.validate()
    this.put_before_board()
    return last.id, this.id


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Database(str(Path(folder) / "showcase.db")) as database:
        for name, study_id in zip(STUDY_FILES, build(user := User(database)), strict=True):
            (_HERE / name).write_bytes(export_study(user, study_id))
    (_HERE / LOSS_FILE).write_bytes(losses_csv(BANK["last_year"]))


if __name__ == "__main__":
    main()
