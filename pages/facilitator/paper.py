from elicitation.ui import visits
from elicitation.ui.visits import Page

visit = visits.page(Page.PAPER)
