"""Tables, charts and sentences about the panel and its answers."""
