"""Tables, charts and sentences about capital."""
