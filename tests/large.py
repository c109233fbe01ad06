"""A synthetic study of any size, for the pack's tests and the benchmarks."""

import csv
import datetime as dt
import io

import numpy as np

from elicitation.capital.model.appetite import Appetite
from elicitation.capital.regulatory import Financials
from elicitation.language import Message
from elicitation.losses.options import ReadOptions
from elicitation.panel.answers import Given
from elicitation.panel.answers.figures import Figures
from elicitation.panel.scoring import EXPERT_CRITERIA
from elicitation.study import studies
from elicitation.study.access import people
from elicitation.study.access.work import Role, changing
from elicitation.study.data import cells, histories
from elicitation.study.delphi import boards, rounds
from elicitation.study.delphi.asking import asked_about
from elicitation.study.results import blending, management, versions
from elicitation.study.storage.schema import AnswerRow, RoundRow, SimulationRow
from elicitation.units import Period
from tests.workshop import WINDOW, read

AWKWARD = [
    "=SUM(A1)",
    '#import "x.typ": *',
    "<b>Bold</b> & $x$",
    "مخاطر الاحتيال في الفروع",
    "Défaillance prolongée des systèmes d'information hébergés chez un prestataire étranger, à l'échéance",
    "Donaudampfschifffahrtsgesellschaftskapitänswitwenrentenauszahlungsfehler",
    "Flood",
]
ARGUMENTS = [
    *AWKWARD[:4],
    "Placeholder argument: as Expert 1 said, " + "volumes have grown faster than the controls; " * 9,
]


def _losses(categories, lines, count):
    rng, out = np.random.default_rng(3), io.StringIO()
    writer = csv.writer(out)
    writer.writerow(["Date", "Business line", "Category", "Amount"])
    for line in lines:
        for category in categories:
            amounts = rng.lognormal(rng.uniform(8, 11), rng.uniform(1, 2), count // (len(lines) * len(categories)))
            days = (WINDOW.start + dt.timedelta(int(day)) for day in rng.integers(3653, size=len(amounts)))
            writer.writerows(
                (day, line, category, round(amount + 1, 2)) for day, amount in zip(days, amounts, strict=True)
            )
    writer.writerow(["2020-01-01", lines[0], categories[0], "=1+1"])
    return read(out.getvalue())


def large_study(owner, name, categories=AWKWARD, lines=8, experts=5, losses=10_000, closed=2, arguing=0.2):
    """Ready to validate. Beyond ten experts, each ten answer for their own share of the lines."""
    names, rng = [f"Line {i + 1}" for i in range(lines)], np.random.default_rng(4)
    study = studies.create_study(owner, name, "EUR", Period.YEAR, 0.999)
    histories.save_history(owner, study, "synthetic.csv", _losses(categories, names, losses), ReadOptions(), WINDOW)
    teams, ratings = max(experts // 10, 1), dict.fromkeys(EXPERT_CRITERIA, 2)
    profiles = [
        people.Profile(f"Expert {i + 1}", Role.EXPERT, ratings, tuple(names[i % teams :: teams]))
        for i in range(experts)
    ]
    *panel, evaluator = people.add_people(owner, study, [*profiles, people.Profile("Evaluator 1", Role.EVALUATOR)])
    for expert in panel:
        people.validate_weight(owner, study, expert, 1, evaluator)
    risks = cells.list_cells(owner, study)
    for number in range(1, closed + 1):
        round_id = rounds.open_round(owner, study, number)
        for expert, profile in zip(panel, profiles, strict=True):
            with changing(owner, study, Message("synthetic-answers", "Entered synthetic answers")) as work:
                for cell in filter(profile.answers_for, risks):
                    moved = rng.lognormal((cell.id % 5 - 2) / 6, 0.4 / number**2, 2).tolist()
                    asked = asked_about(cell, work.row(RoundRow, round_id))
                    stated = Figures(cell.model.frequency.mean * moved[0], cell.model.mean_annual_loss * moved[1])
                    said = {"frequency": stated.events, "mean_annual_loss": stated.annual_loss, "kind": Figures.kind}
                    said |= {"stated": stated.to_dict(), "detail": Given.of(stated, asked).detail()}
                    shown = SimulationRow(
                        severity={"law": "lognormal", "mu": 0, "sigma": 1},
                        seed=int(rng.integers(2**31)),
                        outcome="accepted",
                        **said,
                    )
                    argument = ARGUMENTS[rng.integers(len(ARGUMENTS))] if rng.random() < arguing else ""
                    seat = {"round_id": round_id, "expert_id": expert, "cell_id": cell.id}
                    work.session.add(
                        AnswerRow(status="accepted", argument=argument, simulations=[shown], **seat, **said)
                    )
        rounds.close_round(owner, study, round_id)
    management.save_appetite(owner, study, 0, Appetite(amount=1e9))
    management.save_financials(owner, study, 0, Financials(gross_income=[4e9, 5e9, 6e9]))
    return study


def validate(owner, study):
    rounds.conclude_rounds(owner, study, boards.get_board(owner, study).rounds[-1].id)
    for finding in versions.get_result(owner, study).capital.findings:
        if finding.blocks:
            blending.answer_finding(owner, study, finding.mark, "Synthetic answer")
    evaluator = people.list_people(owner, study)[-1].id
    versions.validate_result(owner, study, evaluator, blending.get_draft(owner, study).digest)
    return versions.get_result(owner, study)
