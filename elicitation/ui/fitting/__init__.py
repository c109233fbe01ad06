"""The parts of the Fit page that run long analyses."""
