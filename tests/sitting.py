"""A sitting of the tests' synthetic study, driven through the services."""

from elicitation.panel.answers.figures import Figures
from elicitation.study.delphi import answers, questionnaire
from elicitation.study.room import desk, door, screen, sittings


class Sitting:
    def __init__(self, workshop):
        self.w, self.database = workshop, workshop.owner.database
        self.do(sittings.start_sitting)

    def do(self, service, *arguments):
        return service(self.w.owner, self.w.id, *arguments)

    @property
    def desk(self):
        return self.do(desk.get_desk)

    @property
    def scene(self):
        return screen.get_scene(self.database, self.desk.screen_key)

    def put(self, cell):
        self.do(sittings.put_risk, self.w.cells[cell])

    def question(self, expert, cell):
        user = self.w.experts[expert]
        return questionnaire.get_questionnaire(user, self.w.id, user.participant_id, self.w.cells[cell]).questions[0]

    def answer(self, expert, cell, events, cost, argument=""):
        user = self.w.experts[expert]
        seat = answers.Seat(self.w.id, user.participant_id, self.question(expert, cell).round.id, self.w.cells[cell])
        answers.accept(user, seat, answers.propose(user, seat, Figures(events, cost)), argument, confirmed=True)

    def reveal(self):
        self.do(sittings.reveal, self.desk.item.cell_id, self.desk.scene.floor.round_number)

    def again(self):
        self.do(sittings.vote_again, self.desk.item.cell_id, self.desk.scene.floor.round_number + 1)

    def vote(self, cell, figures, argument="Argument"):
        """`figures` are each expert's, or None for one who skips."""
        self.put(cell)
        if not self.desk.item.voting:
            self.again()
        for expert, given in enumerate(figures):
            if given:
                self.answer(expert, cell, *given, argument)
        self.reveal()

    def knock(self, expert):
        return door.knock(self.database, self.desk.scene.code, self.w.experts[expert].participant_id)
