"""A small synthetic study for the tests, driven through the services as its people would."""

import datetime as dt

import numpy as np

from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import open_files, read_losses, read_tables
from elicitation.losses.sheets import read_sheets
from elicitation.losses.tables.sheet_choice import choose_tables
from elicitation.losses.window import Window
from elicitation.panel.answers.figures import Figures
from elicitation.panel.scoring import EXPERT_CRITERIA
from elicitation.study import options, studies
from elicitation.study.access import links, people
from elicitation.study.access.work import Role
from elicitation.study.data import cells, histories
from elicitation.study.delphi import answers, calibration, exercises, questionnaire, rounds
from elicitation.study.results import blending, versions
from elicitation.study.storage.schema import Base
from elicitation.units import Period

WINDOW = Window(dt.date(2015, 1, 1), dt.date(2024, 12, 31))
# Scores of 8, 11 and 15: weights of 25%, 40% and 75%.
RATINGS = ((2, 2, 1, 1, 1, 1), (2, 2, 2, 2, 2, 1), (3, 3, 3, 2, 2, 2))
WEIGHT = (0.25 + 0.40 + 0.75) / 3


def synthetic_losses():
    rng = np.random.default_rng(7)
    return {
        "Internal fraud": rng.lognormal(10, 1.2, 60).round(2),
        "External fraud": rng.lognormal(8, 1.0, 200).round(2),
    }


def losses_csv(losses=None):
    rng = np.random.default_rng(8)
    lines = ["Date,Business line,Category,Amount"]
    for category, amounts in (losses or synthetic_losses()).items():
        for amount in amounts:
            lines.append(f'{WINDOW.start + dt.timedelta(int(rng.integers(3653)))},Retail banking,"{category}",{amount}')
    return "\n".join(lines).encode()


def read(content, **options):
    options = ReadOptions(**options)
    return read_losses(
        read_sheets(content.encode() if isinstance(content, str) else content, options.encoding), options
    )


def read_files(contents, **options):
    options = ReadOptions(**options)
    return read_tables(choose_tables(open_files(contents, options.encoding), options), options)


class Workshop:
    """Three rated experts, an evaluator and a viewer, each signed in by their own link. No round is open yet."""

    def __init__(self, owner, name="Synthetic study", losses=None, bare=True):
        """A `bare` study takes the lognormal, whose figures have closed forms."""
        self.owner = owner
        self.id = studies.create_study(owner, name, "EUR", Period.YEAR, 0.999, bare=bare)
        histories.save_history(owner, self.id, "synthetic.csv", read(losses_csv(losses)), ReadOptions(), WINDOW)
        profiles = [
            people.Profile(f"Expert {i}", Role.EXPERT, dict(zip(EXPERT_CRITERIA, ratings, strict=True)))
            for i, ratings in enumerate(RATINGS, 1)
        ]
        profiles += [people.Profile("Evaluator 1", Role.EVALUATOR), people.Profile("Viewer 1", Role.VIEWER)]
        self.tokens = [links.issue_link(owner, self.id, i) for i in people.add_people(owner, self.id, profiles)]
        *self.experts, self.evaluator, self.viewer = (links.sign_in(owner.database, token) for token in self.tokens)
        self.cells = [cell.id for cell in cells.list_cells(owner, self.id)]
        self.round_id, self.rounds = None, 0

    def open(self, **options):
        self.round_id = rounds.open_round(self.owner, self.id, self.rounds + 1, **options)
        self.rounds += 1

    def close(self):
        rounds.close_round(self.owner, self.id, self.round_id)

    def seat(self, expert, cell=0):
        return answers.Seat(self.id, self.experts[expert].participant_id, self.round_id, self.cells[cell])

    def answer(self, expert, frequency, amount, argument="", cell=0, largest=None, kind=Figures):
        user, seat = self.experts[expert], self.seat(expert, cell)
        stated = kind(frequency, amount)
        answers.accept(user, seat, answers.propose(user, seat, stated), argument, largest, confirmed=True)

    def say(self, expert, answer, tail=(), argument="", cell=0):
        user, seat = self.experts[expert], self.seat(expert, cell)
        answers.accept(user, seat, answers.propose(user, seat, answer, tail), argument, confirmed=True)

    def question(self, expert=0, cell=0):
        user = self.experts[expert]
        rounds.let_feedback_out(user, self.id)
        asked = questionnaire.get_questionnaire(user, self.id, user.participant_id)
        return next(one for one in asked.questions if one.cell_id == self.cells[cell])

    def play(self, figures=((4, 200_000), (8, 400_000), (10, 900_000))):
        self.open()
        for expert, (frequency, amount) in enumerate(figures):
            self.answer(expert, frequency, amount, f"Argument {'CAB'[expert]}")
        self.close()

    def validate_weights(self):
        for person in people.list_people(self.owner, self.id):
            if person.profile.weight:
                people.validate_weight(
                    self.evaluator, self.id, person.id, person.revision, self.evaluator.participant_id
                )

    def findings(self):
        return versions.get_result(self.owner, self.id).capital.findings

    def answer_findings(self):
        for finding in self.findings():
            if finding.blocks:
                blending.answer_finding(self.owner, self.id, finding.mark, "Argument A")

    def validate(self):
        self.validate_weights()
        rounds.conclude_rounds(self.owner, self.id, self.round_id)
        self.answer_findings()
        digest = blending.get_draft(self.evaluator, self.id).digest
        return versions.validate_result(self.evaluator, self.id, self.evaluator.participant_id, digest)

    def cell(self, position=0):
        return next(cell for cell in cells.list_cells(self.owner, self.id) if cell.id == self.cells[position])

    def choose_options(self, **chosen):
        study = studies.get_study(self.owner, self.id)
        options.set_options(self.owner, self.id, study.options_revision, study.options.model_copy(update=chosen))

    def set_questions(self, truths):
        self.choose_options(calibration=True)
        for i, truth in enumerate(truths):
            calibration.add_question(self.owner, self.id, i, f"Synthetic question {i + 1}", truth, False)
        calibration.open_questions(self.owner, self.id, len(truths))

    def take_questions(self, expert, quantiles):
        user = self.experts[expert]
        for position, one in enumerate(quantiles):
            exercises.answer_question(user, self.id, user.participant_id, position, one)
        exercises.hand_in(user, self.id, user.participant_id)

    def add_a_year(self, name):
        """Twenty internal frauds of 200,000 in 2025, for the study that was started from this one."""
        rows = "".join(f"2025-03-{day:02},Retail banking,Internal fraud,200000\n" for day in range(1, 21))
        file, window = read("Date,Business line,Category,Amount\n" + rows), Window(WINDOW.start, dt.date(2025, 12, 31))
        study_id = studies.find_study(self.owner, name).id
        before = histories.get_history(self.owner, study_id).id
        histories.save_history(self.owner, study_id, "new.csv", file, ReadOptions(), window, "extend", before)

    def everything_stored(self, database=None):
        with (database or self.owner.database).reading() as session:
            return repr(
                [session.execute(table.select().order_by(table.c.id)).all() for table in Base.metadata.sorted_tables]
            )

    def drop_the_second_cell(self):
        file = read(losses_csv({"Internal fraud": synthetic_losses()["Internal fraud"]}))
        before = histories.get_history(self.owner, self.id).id
        histories.save_history(self.owner, self.id, "less.csv", file, ReadOptions(), WINDOW, "replace", before)

    def weigh_by_questions(self, truths):
        """With a fourth expert, whose number is returned. They take the calibration questions, and nothing else."""
        (extra,) = people.add_people(self.owner, self.id, [people.Profile("Expert 4", Role.EXPERT)])
        self.experts.append(links.sign_in(self.owner.database, links.issue_link(self.owner, self.id, extra)))
        self.set_questions(truths)
        for expert, (shift, width) in enumerate([(1, 4), (-3, 6), (2, 9), (0, 300)]):
            self.take_questions(expert, [(x + shift - width, x + shift, x + shift + width) for x in truths])
        calibration.close_questions(self.owner, self.id)
        self.choose_options(weighting="global")
        return extra
