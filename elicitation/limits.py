"""What the product refuses to go beyond. docs/reference.md states the same figures."""

FILE_BYTES = 200 * 1024 * 1024
STUDY_BYTES = 1024 * 1024 * 1024
FILE_ROWS = 2_000_000
CELLS = 500
PARTICIPANTS = 200
QUESTIONS = 200
LINK_DAYS = 90
TEXT_CHARACTERS = 5_000
NAME_CHARACTERS = 200
EVENTS_PER_YEAR = 10_000_000
# A typed amount beyond this is a slip in any currency.
TYPED_AMOUNT = 1e18
