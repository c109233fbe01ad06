"""Wrote the stored files beside it. It runs only against release 0.1.0, in the root of a checkout of that release:

    PYTHONPATH=. python path/to/write.py FOLDER

All the data is synthetic. Times and the reviews' seeds differ at each run, so the files are not to be written again.
"""

# The modules are those of that release, so their order cannot be checked against this one.
# ruff: noqa: I001

import datetime as dt
import gzip
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np
from typer.testing import CliRunner

from elicitation import __version__
from elicitation.capital.appetite import Appetite
from elicitation.capital.regulatory import Financials
from elicitation.cli import app
from elicitation.distributions import SPLICED
from elicitation.fitting.options import FitOptions
from elicitation.losses.options import ReadOptions
from elicitation.losses.window import Window
from elicitation.panel.ranges import QUARTILES, Range, Ranges
from elicitation.panel.review import SampleKind, Strike
from elicitation.panel.scenario import Scenario
from elicitation.study import (
    analyses,
    answers,
    blending,
    briefing,
    calibration,
    cells,
    exercises,
    history,
    links,
    management,
    next_year,
    people,
    results,
    scenarios,
    sources,
    studies,
    transfer,
)
from elicitation.study.access import Role, User
from elicitation.study.analyses import Kind
from elicitation.study.cells import Basis
from elicitation.study.database import Database
from elicitation.study.jobs import State
from tests.workshop import WINDOW, Workshop, losses_csv, read, synthetic_losses

LINE = "Retail banking"
HEAVY = SPLICED["weibull-pareto"](3.0, 2.2, 50_000.0).sample(np.random.default_rng(1), 150).round(2)
UNTIDY = (
    f"2019-05-04,{LINE},Internal fraud,",
    f"2019-05-05,{LINE},Internal fraud,to be confirmed",
    f"2019-05-06,{LINE},External fraud,-250",
    f"2019-05-07,{LINE},External fraud,0",
    f"some day,{LINE},External fraud,3200",
    f"2020-02-03,{LINE},external  fraud,4100",
    f"2020-02-04,{LINE},External fraud,5000",
    f"2020-02-04,{LINE},External fraud,5000",
    f"2021-06-01,{LINE},Other mishaps,900",
    "2022-07-01,Commercial banking,Other mishaps,1500",
    "Total,,,4000000",
)
MODEL = """\
# Synthetic. The laws are fitted from the loss file.
format = 1
currency = "EUR"

[losses]
file = "losses.csv"
start = 2015-01-01
end = 2024-12-31
period = "quarter"
threshold = 1000

[appetite]
amount = 6e6
limits = { "Internal fraud (Retail banking)" = 1e6 }

[regulatory]
gross_income_by_line = { "Retail banking" = [4e7, 4.2e7, 4.5e7] }

[[cell]]
category = "Internal fraud"
business_line = "Retail banking"
expert = { frequency = 2, mean_annual_loss = 500000, weight = 0.4 }

[[cell]]
category = "External fraud"
business_line = "Retail banking"
severity = { law = "weibull" }
expert = { frequency = 5, mean_annual_loss = 150000, frequency_weight = 0.25, severity_weight = 0.5 }

[[cell]]
category = "Damage to physical assets"
business_line = "Retail banking"
scenario = { name = "Flood", once_in_years = 25, typical = 500000, severe = 2000000 }
"""


def study_of(owner, name, losses=None):
    return Workshop(owner, f"{name} (synthetic)", losses)


def untidy_csv():
    return losses_csv() + "".join(f"\n{row}" for row in UNTIDY).encode()


def at(w, expert, cell):
    return w.experts[expert], w.seat(expert, cell)


def analyse(w, kind, state=State.DONE, cell=0, add=False, **options):
    job_id = analyses.start_analysis(w.owner, w.id, w.cells[cell], kind, FitOptions(**options), None, add)
    while (job := analyses.get_job(w.owner, w.id, job_id)).state is State.RUNNING:
        time.sleep(0.05)
    assert job.state is state, job
    return job_id


def set_apart(w, count):
    scenarios.set_apart(w.owner, w.id, w.cells[0], w.cell().fit.count, count, 3, "A business since sold")
    made = [cell for cell in cells.list_cells(w.owner, w.id) if cell.origin]
    w.cells += [cell.id for cell in made]
    return made


def validated(owner):
    """Cells: 0 and 1 rest on history, 2 on judgement, 3 is a loss set apart, and 4 a told scenario."""
    w = study_of(owner, "Validated")
    before = history.get_history(owner, w.id).id
    history.save_history(owner, w.id, "untidy.csv", read(untidy_csv()), ReadOptions(), WINDOW, "replace", before)
    cells.leave_out_thin_cells(owner, w.id)
    cells.set_threshold(owner, w.id, None, studies.get_study(owner, w.id).revision, 500)
    cells.set_threshold(owner, w.id, w.cells[0], w.cell().revision, 3_000)
    laws = {"frequency_law": "poisson", "severity_law": "weibull", "reason": "It fits the body"}
    cells.choose_model(owner, w.id, w.cells[1], w.cell(1).revision, Basis.HISTORY, **laws)
    w.cells.append(cells.add_judgement_cell(owner, w.id, "Business disruption and system failures", LINE, 1.4))
    (apart,) = set_apart(w, 1)
    told = Scenario(20, 1e6, 4e6)
    w.cells.append(scenarios.add_scenario(owner, w.id, "Flood", "Damage to physical assets", LINE, told, "It floods"))
    cells.confirm_fits(owner, w.id)
    briefing.save_briefing(owner, w.id, 0, {"context": "A synthetic bank."})
    situation = briefing.Situation("Shared passwords", "A false transfer", "The sum is lost")
    briefing.save_situations(owner, w.id, w.cells[0], w.cell().revision, [situation])
    profile = people.Profile("Expert 4", Role.EXPERT, cells=(w.cells[0],), email="expert4@example.com")
    (leaver,) = people.add_people(owner, w.id, [profile])
    w.experts.append(links.sign_in(owner.database, links.issue_link(owner, w.id, leaver)))

    w.choose_options(calibration=True, practice=True)
    exercises.finish_practice(w.experts[0], w.id, w.experts[0].participant_id, [(100, 1000)] * 6)
    calibration.draw_from_history(owner, w.id, 0, 8)
    calibration.add_question(owner, w.id, 1, "Synthetic question 1", 120, False)
    calibration.open_questions(owner, w.id, 2)
    truths = [item.truth for item in calibration.get_calibration(owner, w.id).quiz.items]
    for expert, (bias, width) in enumerate([(1.1, 2), (1.6, 1.7), (0.9, 4), (3, 1.2)]):
        middles = [truth * bias ** (-1) ** i for i, truth in enumerate(truths)]
        w.take_questions(expert, [(x / width, x, x * width) for x in middles])
    calibration.close_questions(owner, w.id)
    w.choose_options(weighting="global")

    w.open(show_history=False)
    for expert, (events, amount) in enumerate([(4, 200_000), (8, 400_000), (10, 900_000)]):
        w.answer(expert, events, amount, f"Argument {expert + 1}, as Expert 4 said", largest=5e6 + expert * 1e6)
        w.answer(expert, 4 * events, amount / 2, cell=1)
        w.answer(expert, events / 8, amount / 4, cell=2)
        shown = answers.propose_scenario(*at(w, expert, 4), Scenario(10 * (expert + 1), 1e6 * (expert + 1), 8e6))
        answers.accept(*at(w, expert, 4), shown)
    w.answer(3, 6, 300_000, "Argument 4")
    w.close()
    w.open()
    w.answer(0, 6, 350_000, "Revised after the feedback")
    shown = answers.propose(owner, w.seat(2), 9, 700_000)  # typed in the room by the facilitator
    answers.accept(owner, w.seat(2), shown, "Volumes have grown")
    w.close()
    people.erase_person(owner, w.id, leaver)
    blending.set_cap(owner, w.id, w.cells[0], w.cell().revision, 6e6, "The vault holds no more")
    blending.set_weights(owner, w.id, w.cells[1], w.cell(1).revision, (0.3, 0.6), "New limits")
    w.validate()
    limits = {apart.key.name: 500_000, w.cell().key.name: 4e6}
    management.save_appetite(owner, w.id, 0, Appetite(amount=3e7, tolerances={LINE: 2.5e7}, limits=limits))
    items = {"interest_income": 9e8, "interest_expense": 4e8, "interest_earning_assets": 3e10, "dividend_income": 1e7}
    items |= {"fee_income": 6e8, "fee_expense": 1e8, "other_operating_income": 5e7, "other_operating_expense": 6e7}
    items |= {"trading_book_pnl": -4e7, "banking_book_pnl": 2e7}
    accounts = {name: [x, 1.25 * x, 1.5 * x] for name, x in items.items()}
    management.save_financials(owner, w.id, 0, Financials(gross_income_by_line={LINE: [4e8, 5e8, 6e8]}, **accounts))
    return w


def reopened(owner):
    w = study_of(owner, "Reopened")
    w.play()
    w.validate()
    results.reopen(owner, w.id, "The controls have changed")
    cells.choose_model(owner, w.id, w.cells[0], w.cell().revision, Basis.HISTORY, severity_law="weibull")
    blending.set_method(owner, w.id, 0, blending.Method(convention="annual", uncertainty="none", seed=5))
    w.open()
    w.answer(1, 7, 500_000, "Fewer, but larger")
    w.answer(1, 25, 150_000, cell=1)
    w.close()
    return w


def mid_round(owner):
    w = study_of(owner, "Mid-round")
    w.cells.append(cells.add_judgement_cell(owner, w.id, "Business disruption and system failures", LINE, 1.2))
    w.play()
    w.validate_weights()
    w.open()
    w.answer(0, 7, 380_000, "Accepted", largest=4e6)
    answers.propose(*at(w, 1, 0), 8, 420_000)  # pending
    shown = answers.propose(*at(w, 2, 0), 10, 800_000)
    answers.strike(*at(w, 2, 0), shown, Strike(SampleKind.SINGLE_LOSSES, above=200_000))  # struck, and pending
    answers.propose(*at(w, 0, 1), 30, 90_000)
    w.answer(0, 25, 120_000, cell=1)  # retyped, then accepted
    answers.propose(*at(w, 1, 1), 20, 100_000)
    answers.decline(*at(w, 1, 1))
    w.answer(2, 22, 110_000, cell=1)
    answers.propose(*at(w, 2, 1), 24, 140_000)  # accepted, with a newer one pending
    shown = answers.propose(*at(w, 0, 2), 5, 60_000)
    shown = answers.strike(*at(w, 0, 2), shown, Strike(SampleKind.COUNTS, above=6, below=3))
    shown = answers.strike(*at(w, 0, 2), shown, Strike(SampleKind.ANNUAL_LOSSES, above=70_000))
    answers.accept(*at(w, 0, 2), shown)
    answers.decline(*at(w, 1, 2))
    return w


def with_scenarios(owner):
    """Cells: 2 is told and capped, 3 suggested and taken in, 4 and 5 set apart. One suggestion still waits."""
    w = study_of(owner, "Scenarios")
    assets, fraud = "Damage to physical assets", "External fraud"
    w.cells.append(scenarios.add_scenario(owner, w.id, "Flood", assets, LINE, Scenario(25, 1e6, 3e6), "It floods"))
    scenarios.retell_scenario(owner, w.id, w.cells[2], 1, Scenario(20, 1e6, 4e6))
    blending.set_cap(owner, w.id, w.cells[2], 2, 5e7, "The building is worth no more")
    w.cells.append(scenarios.add_scenario(w.experts[0], w.id, "Ransom", fraud, LINE, Scenario(15, 500_000, 5e6)))
    cells.choose_model(owner, w.id, w.cells[3], 1, Basis.SCENARIO)
    scenarios.add_scenario(w.experts[1], w.id, "Fire", assets, LINE, Scenario(50, 2e6, 1e7), "A branch burns")
    set_apart(w, 2)
    w.open()
    for expert, told in enumerate([Scenario(40, 1e6, 2e6), Scenario(25, 2e6, 1e7), Scenario(10, 3e6, 2e7)]):
        for cell in (2, 3):
            shown = answers.propose_scenario(*at(w, expert, cell), told)
            if expert == 2:
                shown = answers.strike(*at(w, expert, cell), shown, Strike(SampleKind.SINGLE_LOSSES, above=8e6))
            answers.accept(*at(w, expert, cell), shown, f"Argument {expert + 1}")
    answers.accept(*at(w, 0, 4), answers.propose_scenario(*at(w, 0, 4), Scenario(30, 250_000, 750_000)))
    w.answer(1, 0, 0, "It cannot happen again", cell=4)
    w.answer(0, 5, 200_000)
    w.close()
    w.validate_weights()
    w.open()
    answers.accept(*at(w, 0, 2), answers.propose_scenario(*at(w, 0, 2), Scenario(30, 1.5e6, 6e6)), "Revised")
    w.close()  # the others are carried over
    w.open()
    answers.propose_scenario(*at(w, 0, 2), Scenario(35, 1.5e6, 5e6))
    answers.propose_scenario(*at(w, 0, 3), Scenario(12, 700_000, 7e6))
    answers.propose_scenario(*at(w, 0, 3), Scenario(7, 300_000, 9e6))
    shown = answers.propose_scenario(*at(w, 1, 3), Scenario(20, 2e6, 1.2e7))
    answers.strike(*at(w, 1, 3), shown, Strike(SampleKind.SINGLE_LOSSES, above=6e6))
    answers.accept(*at(w, 2, 3), answers.propose_scenario(*at(w, 2, 3), Scenario(15, 2e6, 1e7)), "Revised")
    answers.propose_scenario(*at(w, 2, 3), Scenario(18, 2.5e6, 1e7))
    return w


def with_ranges(owner):
    w = study_of(owner, "Ranges")
    cells.set_threshold(owner, w.id, w.cells[1], 1, 1_000)
    blending.set_cap(owner, w.id, w.cells[1], 2, 2e6, "Card limits")
    w.choose_options(ranges=True, panel_sigma=True)
    rate, loss = Range((3, 6, 11)), Range((4_000, 25_000, 200_000))
    chips = Range((2_000, 5_000, 12_000, 30_000, 80_000, 200_000, 500_000), chips=(1, 3, 6, 6, 3, 1))
    limits = {"threshold": 1_000, "cap": 2e6}

    def give(expert, cell, ranges, strike=None, accept=True, **plain):
        shown = answers.propose_ranges(*at(w, expert, cell), ranges, **plain)
        shown = answers.strike(*at(w, expert, cell), shown, strike) if strike else shown
        if accept:
            answers.accept(*at(w, expert, cell), shown, f"Argument {expert + 1}")

    w.open()
    give(0, 0, Ranges.fit(rate, loss))
    give(1, 0, Ranges.fit(Range((0, 2, 4, 6, 8, 10, 12), chips=(1, 3, 6, 5, 3, 2)), chips, "negative-binomial"))
    give(2, 0, Ranges.fit(None, loss), Strike(SampleKind.SINGLE_LOSSES, above=120_000), events=5)
    give(0, 1, Ranges.fit(Range((15, 20, 27), QUARTILES), None), single_loss=6_000)
    give(1, 1, Ranges.fit(Range((10, 18, 30)), Range((1_500, 5_000, 20_000)), loss_law="weibull", **limits))
    w.answer(2, 20, 130_000, cell=1)
    w.close()
    w.validate_weights()
    w.open()
    give(0, 0, Ranges.fit(rate, Range((5_000, 30_000, 150_000)), loss_law="gamma"))
    w.close()  # the others are carried over
    w.open()
    give(0, 0, Ranges.fit(rate, chips), accept=False)
    give(1, 0, Ranges.fit(rate, loss, "negative-binomial"), Strike(SampleKind.COUNTS, above=8), accept=False)
    give(2, 1, Ranges.fit(Range((12, 20, 30)), None), Strike(SampleKind.SINGLE_LOSSES, 12_000), single_loss=7_000)
    return w


def top_down(owner):
    w = study_of(owner, "Top-down", synthetic_losses() | {"Damage to physical assets": HEAVY[:30]})
    w.open(activity={LINE: 4e7})
    for expert, percentage in enumerate((1.0, 1.5, 2.0)):
        w.answer(expert, 5 + expert, percentage)
        w.answer(expert, 20 + expert, percentage, cell=1)
    w.answer(0, 0, 0, "No such events any more", cell=2)
    w.close()
    w.validate_weights()
    w.open(activity={LINE: 4.4e7})
    w.answer(0, 0, 0, "No such events any more", cell=2)
    w.answer(0, 6, 1.2, "Revised")
    w.answer(0, 21, 1.6, "Revised again", cell=1)  # sends the first back to review
    w.answer(1, 6, 1.5, "Unchanged")
    shown = answers.propose(*at(w, 2, 0), 7, 1.8)
    answers.strike(*at(w, 2, 0), shown, Strike(SampleKind.SINGLE_LOSSES, above=120_000))
    return w


def with_analyses(owner):
    rng = np.random.default_rng(4)
    mixed = np.append(rng.lognormal(8, 1, 110), rng.lognormal(13, 0.8, 15)).round(2)
    losses = {"Internal fraud": HEAVY, "External fraud": mixed, "Damage to physical assets": [5_000.0] * 9 + [6_000.0]}
    w = study_of(owner, "Analyses", losses)
    analyse(w, Kind.RANKING, severity=("all",), bootstrap=0)
    analyse(w, Kind.RANKING, cell=1, severity=("lognormal", "pareto", "lomax", "burr"), bootstrap=19)
    analyse(w, Kind.RANKING, cell=2, severity=("all",))
    analyse(w, Kind.OUTLIERS)
    job = analyse(w, Kind.SPLICED, method="smc", severity=("weibull-pareto",))
    cells.set_threshold(owner, w.id, w.cells[0], 1, 40_000)  # so that the stored posterior does not suit
    analyse(w, Kind.SPLICED, State.FAILED, add=True, method="smc", severity=("weibull-pareto",))
    cells.set_threshold(owner, w.id, w.cells[0], 2, None)
    analyses.choose_sampled(owner, w.id, w.cells[0], 3, job, "weibull-pareto", "The tail is uncertain")
    peers = read(losses_csv({"External fraud": rng.lognormal(13, 0.8, 60).round(2)}))
    sources.add_source(owner, w.id, "Synthetic peers", peers, 100_000, 0.8)
    job = analyse(w, Kind.MIXTURE, cell=1, method="gibbs", severity=("lognormal-mixture",), sweeps=400)
    analyses.choose_sampled(owner, w.id, w.cells[1], 1, job, "lognormal-mixture", "")
    cells.choose_model(owner, w.id, w.cells[2], 1, Basis.LEFT_OUT, reason="Too few distinct amounts")
    w.play(((12, 1e6), (15, 1.2e6), (20, 2e6)))
    w.validate()
    return w


def following_year(w):
    """With questions that are open, and that one expert has begun."""
    owner = w.owner
    new = next_year.start_next_year(owner, w.id, "Next year (synthetic)")
    rows = [f"2025-{month:02}-11,{LINE},Internal fraud,{month * 9_000}" for month in range(1, 9)]
    rows += [f"2025-{month:02}-21,{LINE},External fraud,{month * 1_100}" for month in range(1, 13)]
    file = read("\n".join(["Date,Business line,Category,Amount", *rows]))
    window, before = Window(WINDOW.start, dt.date(2025, 12, 31)), history.get_history(owner, new).id
    history.save_history(owner, new, "2025.csv", file, ReadOptions(), window, "extend", before)
    calibration.draw_from_history(owner, new, 0, 3)
    calibration.open_questions(owner, new, 1)
    exercises.answer_question(owner, new, people.list_people(owner, new)[0].id, 0, (5, 10, 20))


def main(folder):
    assert __version__ == "0.1.0"
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "studies.db"
        owner = User(Database(str(path)))
        links.issue_start_link(owner.database)
        first, second = validated(owner), reopened(owner)
        for build in (mid_round, with_scenarios, with_ranges, top_down, with_analyses):
            build(owner)
        elsewhere = User(Database(str(Path(scratch) / "elsewhere.db")))
        moved = with_scenarios(elsewhere)
        imported = transfer.import_study(owner, transfer.export_study(elsewhere, moved.id), "Imported (synthetic)")
        people.add_people(owner, imported, [people.Profile("Viewer 2", Role.VIEWER)])
        following_year(first)
        assert results.list_versions(owner, second.id)[0].reopened_at

        def stem(name):
            return name.removesuffix(" (synthetic)").lower().replace(" ", "-")

        for study in studies.list_studies(owner):
            (folder / f"{stem(study.name)}.zip").write_bytes(transfer.export_study(owner, study.id))
        for user in (owner, elsewhere):
            user.database.engine.dispose()
        with closing(sqlite3.connect(path)) as connection:
            (folder / "studies.sql.gz").write_bytes(gzip.compress("\n".join(connection.iterdump()).encode(), mtime=0))
            dumped = "SELECT study.name, result.model FROM result JOIN study ON study.id = result.study_id"
            for name, model in connection.execute(dumped):
                (folder / f"{stem(name)}.toml").write_text(model, "utf-8")

    rng = np.random.default_rng(5)
    files = {"losses.csv": losses_csv(), "untidy.csv": untidy_csv(), "from-losses.toml": MODEL.encode()}
    files["peers.csv"] = losses_csv({"Internal fraud": rng.lognormal(12.5, 0.6, 40).round(2)})
    # The first file is the start of the second, with the same dates.
    files |= {name: losses_csv({"Internal fraud": HEAVY[:n]}) for name, n in (("heavy.csv", 120), ("more.csv", 150))}
    for name, content in files.items():
        (folder / name).write_bytes(content + b"\n" * name.endswith(".csv"))
    arguments = ["fit", str(folder / "heavy.csv"), "--method", "smc", "--severity", "weibull-pareto"]
    posterior = folder / "posterior.json"
    assert not CliRunner().invoke(app, [*arguments, "--save-posterior", str(posterior)]).exit_code
    (folder / "posterior.json.gz").write_bytes(gzip.compress(posterior.read_bytes(), mtime=0))
    posterior.unlink()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
