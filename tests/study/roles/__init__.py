"""Who may call each service, by subject. `test_access.py` and `test_veil.py` call them all."""

from elicitation.study.access.work import Role

F, E, V, X = Role.FACILITATOR, Role.EVALUATOR, Role.VIEWER, Role.EXPERT
