"""The management pack: one story and one set of chapters, as a page, a deck, a workbook and a PDF."""
