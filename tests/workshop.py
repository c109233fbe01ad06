"""A small synthetic study for the tests, driven through the services as its people would."""

import datetime as dt

import numpy as np

from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import read_losses
from elicitation.losses.sheets import read_sheets
from elicitation.losses.window import Window
from elicitation.panel.scoring import EXPERT_CRITERIA
from elicitation.study import answers, blending, cells, history, links, people, results, rounds, studies
from elicitation.study.access import Role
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


class Workshop:
    """Three rated experts, an evaluator and a viewer, each signed in by their own link. No round is open yet."""

    def __init__(self, owner, name="Synthetic study", losses=None):
        self.owner = owner
        self.id = studies.create_study(owner, name, "EUR", Period.YEAR, 0.999)
        history.save_history(owner, self.id, "synthetic.csv", read(losses_csv(losses)), ReadOptions(), WINDOW)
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

    def answer(self, expert, frequency, amount, argument="", cell=0, largest=None):
        user, seat = self.experts[expert], self.seat(expert, cell)
        answers.accept(user, seat, answers.propose(user, seat, frequency, amount), argument, largest)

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

    def validate(self):
        self.validate_weights()
        rounds.conclude_rounds(self.owner, self.id, self.round_id)
        digest = blending.get_draft(self.evaluator, self.id).digest
        return results.validate_result(self.evaluator, self.id, self.evaluator.participant_id, digest)

    def cell(self, position=0):
        return next(cell for cell in cells.list_cells(self.owner, self.id) if cell.id == self.cells[position])
