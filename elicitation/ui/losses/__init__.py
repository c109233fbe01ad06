"""The parts of pages that take loss files."""
