"""Tables, charts and sentences, each defined once for the pages, the command line and the downloads."""
