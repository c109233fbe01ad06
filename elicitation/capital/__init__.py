"""A model -> capital: the blend, the compound engine, dependence and allocation. Start at `result.compute_capital`."""
