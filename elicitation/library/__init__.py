"""The functions that `elicitation.__all__` promises, and their results. Each does what a command does."""
