"""Tables, charts and sentences about fitted laws."""
