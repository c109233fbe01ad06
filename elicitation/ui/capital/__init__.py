"""The parts of pages that show capital, or choose how it is computed."""
