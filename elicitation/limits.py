"""What the product refuses to go beyond. docs/reference.md states the same figures."""

FILE_BYTES = 200 * 1024 * 1024
STUDY_BYTES = 1024 * 1024 * 1024
STUDY_VALUES = 30_000_000
FILE_ROWS = 2_000_000
# A row can hold a gross loss and both kinds of recovery.
POSTINGS = 3 * FILE_ROWS
FILE_COLUMNS = 1_000
FILE_CELLS = 50_000_000
# Only an ods file can hold more within its bytes, by repeating a cell.
SHEET_VALUES = 15_000_000
FILE_SHEETS = 500
# Pairs of a category and a business line. A study takes fewer, but a file's may still be mapped, merged or pooled.
FILE_RISKS = 5_000
FILE_CURRENCIES = 200
# For a file that is read in a process of its own.
READING_BYTES = 3 * 1024 * 1024 * 1024
READING_SECONDS = 15
READING_SECONDS_PER_MB = 2
READINGS_AT_ONCE = 2
CELLS = 500
PARTICIPANTS = 200
QUESTIONS = 200
WHAT_IFS = 50
# By which a what-if may multiply the frequency or the size of losses, or divide the size.
WHAT_IF_FACTOR = 1_000
# In an Excalibur file: the experts, times the quantiles in one answer.
PANEL_QUANTILES = 1_000
# For dropping each in turn: the experts, times the questions with a true value, times the quantiles.
ROBUSTNESS_FIGURES = 7_500
LINK_DAYS = 90
TEXT_CHARACTERS = 5_000
# What a slide has room for.
DECISION_CHARACTERS = 400
QUOTES = 3
# A cell's three names, at four bytes a character, must fit the 2,704 bytes of an entry in PostgreSQL's index.
NAME_CHARACTERS = 200
EVENTS_PER_YEAR = 10_000_000
# A typed amount beyond this is a slip in any currency.
TYPED_AMOUNT = 1e18
NUMBER_DIGITS = 100
NESTING = 100
# A PowerPoint template: its slides' size in inches, the XML that is left without its slides, and a layout's shapes.
SLIDE_LEAST_WIDTH = 4
SLIDE_LEAST_HEIGHT = 3
SLIDE_LONGEST_SIDE = 56
TEMPLATE_XML_BYTES = 30 * 1024 * 1024
LAYOUT_PLACEHOLDERS = 50
