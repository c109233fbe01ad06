"""The source papers' tables beside the product's figures. `python -m tests.papers.page` rewrites docs/papers.md."""
