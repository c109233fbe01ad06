"""A study's capital: the draft, its validated versions, and next year's look back at them."""
