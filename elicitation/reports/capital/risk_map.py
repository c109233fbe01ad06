"""The risk map: capital by category and business line, and each risk's frequency against its size."""

import math
from collections import defaultdict
from collections.abc import Mapping

from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.model.blend import blend
from elicitation.language import Figure, Phrase, Plural, sentences
from elicitation.reports.capital.capital_charts import final_colour
from elicitation.reports.capital.capital_tables import RISK, TOTAL, board_names
from elicitation.reports.charts import Bubble, Bubbles
from elicitation.reports.figures import EXPERTS
from elicitation.reports.scale import Scale, in_round_figures
from elicitation.reports.table import Column, Table, amount, with_unit
from elicitation.taxonomy import label_of

_WHOLE_FIRM = Phrase("No line named")
_NUMBERED = 5


def _folded(totals: Mapping[str, float], most: int) -> dict[str, str]:
    """By each label, the largest first, the title that it stands under. What has no room is folded into one."""
    order = sorted(totals, key=lambda label: -totals[label])
    rest = order[most - 1 :] if len(order) > most else []
    others = Plural("other-rows", "{count} other", "{count} others", count=len(rest))
    return {label: others if label in rest else label_of(label) or _WHOLE_FIRM for label in order}


def heat_map(result: CapitalResult, most: int = 8) -> Table | None:
    """Capital in proportion to VaR. A scenario counts in its own category and line. None where there is no capital,
    or only one category or one line."""
    final, amounts = result.final, defaultdict[tuple[str, str], float](float)
    by_category, by_line = defaultdict[str, float](float), defaultdict[str, float](float)
    parts = [(cell.key, part) for cell, part in zip(final.cells, final.carried, strict=True)]
    for key, part in parts:
        by_category[key.category] += part
        by_line[key.business_line] += part
    if not final.var or len(by_category) < 2 or len(by_line) < 2:
        return None
    categories, lines = _folded(by_category, most), _folded(by_line, most)
    for key, part in parts:
        amounts[categories[key.category], lines[key.business_line]] += part
    down, across = list(dict.fromkeys(categories.values())), list(dict.fromkeys(lines.values()))
    grid = [[amounts.get((category, line)) for line in across] for category in down]
    rows = [(name, *row, math.fsum(filter(None, row))) for name, row in zip(down, grid, strict=True)]
    rows.append((TOTAL, *(math.fsum(filter(None, column)) for column in zip(*grid, strict=True)), final.var))
    top = max(amounts.values())
    shades = {(i, j + 1): x / top for i, row in enumerate(grid) for j, x in enumerate(row) if x}
    columns = [Column(Phrase("Category")), *(Column(title, "money") for title in (*across, TOTAL))]
    return Table(Phrase("Risk map"), columns, rows, total=True, key="risk-map", shades=shades)


def heat_unit(result: CapitalResult) -> str:
    """What a heat map holds, once it is in round figures."""
    unit = Scale.of([result.final.var]).unit(result.model.currency)
    return Phrase("Capital by category and business line, in {unit}. Darker is more.", unit=unit)


def bubbles_meaning(result: CapitalResult) -> str:
    told = any(cell.judgement_only for cell in result.model.cells)
    return sentences(
        Phrase("Each bubble is a risk, and its area is its capital."),
        Phrase("Amber ones rest on judgement alone.") if told else None,
    )


def frequency_and_size(result: CapitalResult) -> tuple[Bubbles, Table] | None:
    """A bubble for each risk, as large as its capital, and the table that names the numbered ones.

    None for fewer than two. A risk is left out where its figures would give a panel's answers away.
    """
    model, final, names = result.model, result.final, board_names(result.model)
    bubbles, carried = list[Bubble](), final.carried
    for place in final.largest():
        cell = blend(model.cells[place])
        rate, size = cell.frequency.rate.yearly, cell.recorded_severity.mean
        if cell.key not in model.withheld and rate and 0 < size < math.inf:
            tag = Figure(len(bubbles) + 1) if len(bubbles) < _NUMBERED else ""
            colour = EXPERTS if cell.judgement_only else final_colour(result)
            bubbles.append(Bubble(names[place], tag, rate, size, carried[place], colour))
    if len(bubbles) < 2:
        return None
    events, size_title = Phrase("Events a year"), Phrase("Average loss")
    columns = [Column(""), RISK, amount(Phrase("Capital"), model.currency)]
    rows = [(one.tag, one.name, one.weight) for one in bubbles[:_NUMBERED]]
    table = in_round_figures(Table(Phrase("Frequency and size"), columns, rows), model.currency)
    return Bubbles(events, with_unit(size_title, model.currency), bubbles), table
