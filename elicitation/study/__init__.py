"""The only state: tables, migrations, access, the audit trail, and a service for each step of a study.

Every service takes the signed-in `access.User`, checks their role, and returns frozen values, never table rows.
"""

from elicitation.study import numbering  # noqa: F401 - it must watch every session, whichever service opens it
