"""The parts of the Fit page: the choices about one risk, and the long analyses."""
