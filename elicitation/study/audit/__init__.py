"""The audit trail: writing it, reading it, and checking a study against it."""
