"""The database: its schema and migrations, its backups, and the study file."""
