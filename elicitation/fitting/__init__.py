"""Losses -> laws, with their tests. Start at `laws.fit_laws`."""
