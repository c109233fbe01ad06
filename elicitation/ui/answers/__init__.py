"""A form for each kind of answer."""
