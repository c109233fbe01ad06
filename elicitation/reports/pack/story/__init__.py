"""The story that a board is told. The page, the deck and the PDF all tell this one."""
