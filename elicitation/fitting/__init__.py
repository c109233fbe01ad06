"""Losses -> laws, with their tests. Start at `cells.fit_cell`."""
