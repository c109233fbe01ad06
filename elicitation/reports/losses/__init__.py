"""Tables and charts of a loss history."""
