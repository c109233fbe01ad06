"""A correlation matrix as a table, and what was changed to make it valid."""

from collections.abc import Sequence
from itertools import combinations

from elicitation.capital.model.cells import Model
from elicitation.capital.model.correlations import Mended
from elicitation.language import Figure, Phrase, joined
from elicitation.reports.capital.capital_tables import RISK, cell_names
from elicitation.reports.table import Column, Table

_OTHER = Column(Phrase("Other risk"))


def matrix_table(matrix: Sequence[Sequence[float]], model: Model) -> Table:
    """The columns go by the risks' numbers. The stronger a correlation, either way, the darker it is."""
    names = cell_names(model)
    rows = [
        (
            joined([Figure(i + 1), name], ". "),
            *(Figure(f"{x:.2f}".replace("-", "−")) for x in row[:i]),
            *[""] * (len(names) - 1 - i),
        )
        for i, (name, row) in enumerate(zip(names, matrix, strict=True))
    ]
    shades = {(i, j + 1): abs(matrix[i][j]) for j, i in combinations(range(len(names)), 2)}
    columns = [RISK, *(Column(Figure(i), "number") for i in range(1, len(names)))]
    return Table(Phrase("Correlations in use"), columns, rows, shades=shades)


def pairs_table(matrix: Sequence[Sequence[float]], model: Model) -> Table:
    """One pair to a row, the strongest first, which suits any number of risks."""
    names = cell_names(model)
    rows = [(names[i], names[j], matrix[i][j]) for i, j in combinations(range(len(names)), 2) if matrix[i][j]]
    columns = [RISK, _OTHER, Column(Phrase("Correlation"), "score")]
    note = Phrase("A pair that is not listed has a correlation of 0.")
    return Table(Phrase("Correlations in use"), columns, sorted(rows, key=lambda row: -abs(row[2])), note=note)


def changes_table(found: Mended, model: Model) -> Table:
    names = cell_names(model)
    rows = [(names[pair.first], names[pair.second], pair.given, pair.used) for pair in found.moved]
    figures = [Column(title, "score") for title in (Phrase("As given"), Phrase("As used"))]
    return Table(Phrase("Correlations that were changed"), [RISK, _OTHER, *figures], rows)
