"""The services, driven at random by every role. Whatever is done or refused, what was signed stays as it was."""

import shutil
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from random import Random

import pytest

from elicitation.capital.model.appetite import Appetite
from elicitation.capital.regulatory import Financials
from elicitation.errors import InputError
from elicitation.losses.window import Window
from elicitation.panel.answers.figures import Figures
from elicitation.panel.scenario import Scenario
from elicitation.panel.scoring import EXPERT_CRITERIA
from elicitation.study import studies, transfer
from elicitation.study.access import erasure, links, people
from elicitation.study.access.work import Role, User
from elicitation.study.audit.verification import trail_faults, verify_study
from elicitation.study.data import cells, histories, scenarios
from elicitation.study.delphi import answers, boards, rounds
from elicitation.study.results import blending, caps, management, versions
from elicitation.study.storage.contents import read_contents
from elicitation.study.storage.database import Database
from tests.study.evidence import evidence, names_in
from tests.workshop import WINDOW, Workshop


class Study:
    """It starts validated, with weights from calibration questions and a fourth expert who took only those."""

    def __init__(self, template, path, tally):
        self.owner, self.id, self.tally = User(Database(str(shutil.copyfile(template, path)))), 1, tally
        self.signed, self.erased, self.places, self.made, self.contents = {}, {}, {}, 0, None
        self.note_signature(1)

    def fresh(self, stem):
        self.made += 1
        return f"{stem} {100 + self.made}"

    def people(self, role=None):
        return [one for one in people.list_people(self.owner, self.id) if role in (None, one.profile.role)]

    def someone(self, choice, role=None):
        """A new person, if none of that role is left."""
        if not self.people(role):
            people.add_people(self.owner, self.id, [people.Profile(self.fresh("Joiner"), role or Role.VIEWER)])
        return self.people(role)[choice % len(self.people(role))]

    def signed_in(self, person):
        return links.sign_in(self.owner.database, links.issue_link(self.owner, self.id, person.id))

    def note_signature(self, version):
        self.signed[version] = evidence(self.owner, self.id, version), names_in(self.owner, self.id, version)

    @contextmanager
    def trying(self, action):
        try:
            yield
        except InputError:
            self.tally["refused"] += 1
        else:
            self.tally[action] += 1

    def cell(self, choice):
        listed = cells.list_cells(self.owner, self.id)
        return listed[choice % len(listed)]

    def signer(self):
        """Someone who has signed a version, and is still there."""
        names = {signer for _, (signer, _, _) in self.signed.values()}
        everyone = people.list_people(self.owner, self.id, with_removed=True)
        for person in (everyone[self.places[name] - 1] for name in sorted(names)):
            if not person.removed:
                return person
        raise InputError("Every signer has gone.")

    def rename(self, user, n, person=None):
        person = person or self.someone(n, Role.EXPERT)
        profile = replace(person.profile, name=self.fresh("Renamed"))
        people.update_person(user, self.id, person.id, person.revision, profile)

    def rename_signer(self, user, n):
        self.rename(user, n, self.signer())

    def erase_signer(self, user, n):
        self.erase(user, n, self.signer())

    def rate(self, user, n):
        person, ratings = self.someone(n, Role.EXPERT), dict.fromkeys(EXPERT_CRITERIA, 1 + n % 3)
        people.update_person(user, self.id, person.id, person.revision, replace(person.profile, ratings=ratings))

    def add(self, user, n):
        people.add_people(user, self.id, [people.Profile(self.fresh("Joiner"), list(Role)[n % 4])])

    def remove(self, user, n):
        people.remove_person(user, self.id, self.someone(-n, Role.EXPERT).id)

    def erase(self, user, n, person=None):
        person, everyone = person or self.someone(n), people.list_people(self.owner, self.id, with_removed=True)
        place = 1 + [one.id for one in everyone].index(person.id)
        known = {name for name, where in self.places.items() if where == place}
        erasure.erase_person(user, self.id, person.id)
        self.erased |= dict.fromkeys(known, f"Erased person {place}")

    def weigh(self, user, n):
        cell, reason = self.cell(n), f"As {self.someone(n).name} said"
        blending.set_weights(user, self.id, cell.id, cell.revision, (n % 3 / 4, 0.5), reason)

    def cap(self, user, n):
        caps.set_cap(user, self.id, self.cell(n).id, self.cell(n).revision, 5e6, "The vault holds no more")

    def law(self, user, n):
        cell = self.cell(n)
        cells.choose_model(
            user, self.id, cell.id, cell.revision, cell.basis, severity_law=("weibull", "lognormal")[n % 2]
        )

    def window(self, user, n):
        window = Window(WINDOW.start.replace(year=2015 + n % 2), WINDOW.end)
        histories.set_window(user, self.id, studies.get_study(self.owner, self.id).revision, window)

    def retitle(self, user, n):
        study = studies.get_study(self.owner, self.id)
        studies.update_study(user, self.id, study.revision, self.fresh("Study"), study.currency, study.period, 0.999)

    def scenario(self, user, n):
        scenarios.add_scenario(user, self.id, f"Flood {n % 2}", "External fraud", "", Scenario(20, 1e5, 4e5))

    def appetite(self, user, n):
        revision = management.get_management(self.owner, self.id).appetite_revision
        management.save_appetite(user, self.id, revision, Appetite(amount=1e6 * (1 + n)))

    def financials(self, user, n):
        revision = management.get_management(self.owner, self.id).financials_revision
        management.save_financials(user, self.id, revision, Financials(gross_income=[1e6 + n] * 3))

    def round(self, user, n):
        board = boards.get_board(self.owner, self.id)
        if board.open_round:
            rounds.close_round(user, self.id, board.open_round.id)
        else:
            rounds.open_round(user, self.id, len(board.rounds) + 1)

    def answer(self, user, n):
        if not boards.get_board(self.owner, self.id).open_round:
            self.round(self.owner, n)
        expert = user.participant_id if user.role is Role.EXPERT else self.someone(n, Role.EXPERT).id
        seat = answers.Seat(self.id, expert, boards.get_board(self.owner, self.id).open_round.id, self.cell(0).id)
        shown = answers.propose(user, seat, Figures(5 + n % 3, 400_000))
        answers.accept(user, seat, shown, f"Unlike {self.someone(n, Role.EXPERT).name}", confirmed=True)

    def reopen(self, user, n):
        versions.reopen(user, self.id, "Again")

    def move(self, user, n):
        self.id = transfer.import_study(user, transfer.export_study(user, self.id), self.fresh("Copy"))

    def sign(self, user, n):
        """With all that it takes first. A stale digest must never sign."""
        stale, evaluator = blending.get_draft(self.owner, self.id).digest, self.someone(n, Role.EVALUATOR).id
        evaluator = user.participant_id if user.role is Role.EVALUATOR else evaluator
        if boards.get_board(self.owner, self.id).open_round:
            self.round(self.owner, n)
        for person in self.people(Role.EXPERT):
            if person.awaits_validation:
                people.validate_weight(user, self.id, person.id, person.revision, evaluator)
        rounds.conclude_rounds(
            self.owner, self.id, boards.get_board(self.owner, self.id).rounds[-1].id, self.fresh("Note")
        )
        for finding in versions.get_result(self.owner, self.id).capital.findings:
            if finding.blocks:
                blending.answer_finding(self.owner, self.id, finding.mark, "It may stand")
        with pytest.raises(InputError):
            versions.validate_result(user, self.id, evaluator, stale)
        shown = versions.get_result(self.owner, self.id)
        version = versions.validate_result(user, self.id, evaluator, shown.digest)
        self.note_signature(version)
        assert self.signed[version][0]["figures"]["blended"]["total"]["var"] == shown.capital.final.var
        assert self.signed[version][1][0] == next(one.name for one in self.people() if one.id == evaluator)

    ACTIONS = (
        *(rename, rename_signer, erase_signer, rate, add, remove, erase, weigh, cap, law, window, retitle),
        *(scenario, appetite, financials, round, answer, reopen, move, sign),
    )

    def act(self, random):
        """It leans to reopening, to signing and to what is untried, or a frozen study would refuse nearly all."""
        frozen = studies.get_study(self.owner, self.id).frozen
        untried = [action for action in self.ACTIONS if not self.tally[action.__name__]]
        action = random.choice([*self.ACTIONS, *([Study.reopen] * 8 if frozen else [Study.sign] * 3 + untried * 4)])
        role, n = random.choice([*[None] * 6, *Role]), random.randrange(1000)
        with self.trying(action.__name__):
            action(self, self.signed_in(self.someone(n, role)) if role else self.owner, n)
        self.tally[role] += 1

    def what_was_signed_stays(self):
        everyone = people.list_people(self.owner, self.id, with_removed=True)
        self.places |= {one.name: place for place, one in enumerate(everyone, 1)}
        with self.owner.database.reading() as session:
            contents = read_contents(session, self.id)
        assert (trail_faults(contents), len(contents["result"])) == ([], len(self.signed))
        if contents == self.contents:
            return
        self.contents = contents
        for version, (kept, (signer, actor, experts)) in self.signed.items():
            assert evidence(self.owner, self.id, version) == kept
            name, bracket, role = actor.partition(" (")
            assert names_in(self.owner, self.id, version) == (
                self.erased.get(signer, signer),
                self.erased.get(name, name) + bracket + role,
                {self.erased.get(one, one) for one in experts},
            )


@pytest.mark.slow
def test_nothing_that_anyone_does_changes_what_was_signed(migrated_file, tmp_path):
    template = shutil.copy(migrated_file, tmp_path)
    w = Workshop(User(Database(template)))
    w.weigh_by_questions([10, 20, 30])
    w.play()
    w.validate()
    w.owner.database.engine.dispose()

    tally = Counter()
    for seed in range(3):
        study, random = Study(template, tmp_path / f"{seed}.db", tally), Random(seed)
        study.what_was_signed_stays()
        for _ in range(35):
            study.act(random)
            study.what_was_signed_stays()
        assert verify_study(study.owner, study.id).faults == []
        study.owner.database.close()
    assert {*(action.__name__ for action in Study.ACTIONS), *Role, "refused"} - set(tally) == set()
