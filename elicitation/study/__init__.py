"""The only state: tables, migrations, access, the audit trail, and a service for each step of a study.

Every service takes the signed-in `access.User`, checks their role, and returns frozen values, never table rows.
"""
