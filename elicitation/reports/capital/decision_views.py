"""Cover and what-ifs, in sentences, tables and charts."""

from collections.abc import Sequence

from elicitation.capital.analysis.decisions import Appraisal, CoverWorth, WhatIfWorth, Worth, ranked
from elicitation.capital.model.cells import Model
from elicitation.capital.model.decisions import Cover, WhatIf
from elicitation.capital.model.dependence import Dependence
from elicitation.language import Message, Phrase, Plural, joined, sentences
from elicitation.reports.capital.capital_tables import RISK, TOTAL, VAR_ERROR, board_names, dependence_name
from elicitation.reports.charts import Pairs, Side, Upright, Uprights, waterfall
from elicitation.reports.figures import BLEND, HISTORY, NEUTRAL, WARNING
from elicitation.reports.table import Column, Table, amount
from elicitation.units import percent, round_money

GROSS, NET = Phrase("Before cover"), Phrase("After cover")
UNSIGNED = Phrase("None of this is in the capital figure, and none of it was validated.")
_DESCRIPTION = Column(Phrase("What changes")), Column(Phrase("Owner")), Column(Message("action-due", "Due"))


def benefit_meaning(model: Model) -> str:
    return Phrase(
        "The benefit is the loss saved in an average year, plus {rate} of the capital freed, less the yearly cost.",
        rate=percent(model.decisions.cost_of_capital, 1 if model.decisions.cost_of_capital * 1000 % 10 else 0),
    )


def risk_names(model: Model) -> dict[str, str]:
    """How each risk is shown, by the name that a decision has for it."""
    return dict(zip((cell.key.name for cell in model.cells), board_names(model), strict=True))


def what_it_does(what_if: WhatIf, model: Model) -> str:
    """Its factors and its risks, as one line."""
    changes: list[str] = []
    if what_if.frequency != 1:
        changes.append(Phrase("number of losses {change}", change=percent(what_if.frequency - 1, 0, signed=True)))
    if what_if.severity != 1:
        changes.append(Phrase("size of losses {change}", change=percent(what_if.severity - 1, 0, signed=True)))
    if what_if.cap:
        changes.append(Phrase("no loss above {cap}", cap=round_money(what_if.cap, model.currency)))
    risks: str = Phrase("All risks")
    if cells := what_if.cells:
        names = risk_names(model)
        several = Plural("what-if-risks", "{count:,} risk", "{count:,} risks", count=len(cells))
        risks = several if len(cells) > 4 else joined((names.get(name, name) for name in cells), "; ")
    return Phrase("{risks}: {changes}", risks=risks, changes=joined(changes) if changes else Phrase("no change"))


def controls(appraisal: Appraisal) -> list[WhatIfWorth]:
    return ranked([one for one in appraisal.what_ifs if not one.is_stress])


def stresses(appraisal: Appraisal) -> list[WhatIfWorth]:
    """The worst first."""
    return sorted((one for one in appraisal.what_ifs if one.is_stress), key=lambda one: -one.var)


def controls_sentence(found: Sequence[WhatIfWorth], currency: str) -> str:
    """Of those that are ranked."""
    best, paying = found[0], sum((one.worth.benefit or 0) > 0 for one in found)
    freed = round_money(best.worth.var_saved, currency)
    if best.worth.benefit is None or any(not one.worth.cost for one in found):  # no cost, no verdict
        return Phrase("“{name}” would free {freed} of capital.", name=best.what_if.name, freed=freed)
    if not paying:
        return Plural(
            "no-action-pays",
            "The one action that was tried does not pay for itself.",
            "None of the {count:,} actions that were tried pays for itself.",
            count=len(found),
        )
    if len(found) == 1:
        return Phrase(
            "“{name}” pays for itself, and would free {freed} of capital.", name=best.what_if.name, freed=freed
        )
    return Plural(
        "actions-pay",
        "{count:,} of {tried:,} actions pays for itself, and would free {freed} of capital.",
        "{count:,} of {tried:,} actions pay for themselves. The best would free {freed} of capital.",
        count=paying,
        tried=len(found),
        freed=freed,
    )


def stress_sentence(worst: WhatIfWorth, currency: str) -> str:
    return Phrase(
        "“{name}” would add {added} to capital.",
        name=worst.what_if.name,
        added=round_money(-worst.worth.var_saved, currency),
    )


def controls_chart(found: Sequence[WhatIfWorth], currency: str) -> Pairs | Uprights:
    saved = [(one.worth.loss_saved or 0.0) + one.worth.capital_cost_saved for one in found]
    sides = (
        Side(Phrase("Saves"), BLEND, saved),
        Side(Phrase("Costs"), NEUTRAL, [one.worth.cost for one in found]),
    )
    if len(found) == 1 and saved[0] >= 0:
        return Uprights(Phrase("Each year"), currency, [Upright(x.name, x.values[0], x.colour) for x in sides])
    return Pairs(Phrase("Each year"), currency, [one.what_if.name for one in found], sides)


def _row(what_if: WhatIf, model: Model, *figures: float | None) -> tuple[object, ...]:
    """The figures come first, where a phone shows them."""
    return what_if.name, *figures, what_it_does(what_if, model), what_if.owner or None, what_if.date


def controls_table(appraisal: Appraisal) -> Table:
    model = appraisal.model
    rows = [
        _row(one.what_if, model, one.worth.benefit, one.worth.var_saved, one.worth.loss_saved, one.worth.cost)
        for one in controls(appraisal)
    ]
    titles = (Phrase("Capital freed"), Phrase("Loss saved a year"), Phrase("Cost a year"))
    columns = [Column(Phrase("Action")), amount(Phrase("Benefit a year"), model.currency, signed=True)]
    columns += [*(amount(title, model.currency) for title in titles), *_DESCRIPTION]
    note = sentences(benefit_meaning(model), _each_alone(appraisal))
    return Table(Phrase("Actions, by benefit"), columns, rows, note=note, key="controls")


def _each_alone(appraisal: Appraisal) -> str:
    if appraisal.places:
        start = round_money(appraisal.var, appraisal.model.currency)
        return sentences(Phrase("Each is taken alone, from the {start} that cover leaves.", start=start), UNSIGNED)
    return sentences(Phrase("Each is taken alone."), UNSIGNED)


def stresses_table(appraisal: Appraisal) -> Table:
    model = appraisal.model
    rows = [
        _row(one.what_if, model, -one.worth.var_saved, one.var, one.worth.loss_saved and -one.worth.loss_saved)
        for one in stresses(appraisal)
    ]
    columns = [
        Column(Phrase("Stress")),
        amount(Phrase("Change in capital"), model.currency, signed=True),
        amount(Phrase("Capital after cover") if appraisal.places else Phrase("Capital"), model.currency),
        amount(Phrase("Loss added a year"), model.currency, signed=True),
        *_DESCRIPTION,
    ]
    return Table(Phrase("Stresses"), columns, rows, note=_each_alone(appraisal), key="stresses")


def cover_sentence(appraisal: Appraisal) -> str:
    worth, currency = appraisal.all_cover, appraisal.model.currency
    net = round_money(appraisal.var, currency)
    if worth.var_saved <= 1e-4 * appraisal.var:
        return Phrase("Insurance leaves capital at {net}.", net=net)
    return Phrase("Insurance would take {saved} off capital, to {net}.", saved=round_money(worth.var_saved), net=net)


def held_sentence(appraisal: Appraisal) -> str:
    """It is empty unless the most relief holds the net total."""
    several = appraisal.held_back and appraisal.covers[1:]
    shared = Phrase("A cover is credited only with the capital that the others do not free already.")
    return sentences(appraisal.relief_warning, shared if several else None)


def premium_verdict(worth: Worth, currency: str) -> str:
    """Whether the premium earns its keep."""
    freed, premium = round_money(worth.var_saved), round_money(worth.cost, currency)
    if worth.loss_saved is None or worth.benefit is None:
        return Phrase("It frees {freed} of capital, for a premium of {premium}.", freed=freed, premium=premium)
    does = Phrase(
        "It recovers {recovered} in an average year, and frees {freed} of capital.",
        recovered=round_money(worth.loss_saved, currency),
        freed=freed,
    )
    if not worth.cost:
        fair = Phrase("It would earn its keep at a premium of up to {fair}.", fair=round_money(worth.benefit, currency))
        return sentences(does, fair)
    by = round_money(abs(worth.benefit))
    if worth.benefit >= 0:
        return sentences(
            does, Phrase("The premium of {premium} earns its keep, by {by} a year.", premium=premium, by=by)
        )
    return sentences(
        does, Phrase("The premium of {premium} does not earn its keep: it is {by} too high.", premium=premium, by=by)
    )


def terms(cover: Cover, currency: str) -> str:
    parts: list[str] = [Phrase("pays {share}", share=percent(cover.pays, 1 if round(cover.pays * 1000) % 10 else 0))]
    if cover.deductible:
        parts.append(Phrase("above {deductible}", deductible=round_money(cover.deductible, currency)))
    if cover.limit:
        parts.append(Phrase("up to {limit} a loss", limit=round_money(cover.limit)))
    if cover.annual_limit:
        parts.append(Phrase("up to {limit} a year", limit=round_money(cover.annual_limit)))
    return joined(parts)


def cover_names(found: Sequence[CoverWorth], model: Model) -> list[str]:
    names = risk_names(model)
    return [names[one.key.name] for one in found]


def cover_chart(appraisal: Appraisal, most: int = 4) -> Uprights:
    """From capital before cover to capital after it, by what each of the main covers frees."""
    model, found = appraisal.model, main_covers(appraisal, most)
    steps = [(name, -x.unheld, HISTORY) for name, x in zip(cover_names(found, model), found, strict=True)]
    saved = appraisal.all_cover.var_saved
    if abs(rest := saved + appraisal.held_back + sum(change for _, change, _ in steps)) > 1e-4 * appraisal.var:
        others = Phrase("Other covers") if appraisal.covers[most:] else Phrase("Their joint effect")
        steps.append((others, -rest, NEUTRAL))
    if appraisal.held_back:
        steps.append((Phrase("Beyond the most relief"), appraisal.held_back, WARNING))
    columns = waterfall((GROSS, appraisal.var + saved, NEUTRAL), steps, (NET, appraisal.var, BLEND))
    return Uprights(Phrase("Capital"), model.currency, columns)


def main_covers(appraisal: Appraisal, most: int) -> list[CoverWorth]:
    """Those that free most capital, and then those that take most off their own risk."""
    return sorted(appraisal.covers, key=lambda one: (-round(one.unheld), one.net - one.gross))[:most]


def covers_table(appraisal: Appraisal) -> Table:
    model, found = appraisal.model, appraisal.covers

    def figures(worth: Worth) -> tuple[float | None, ...]:
        return worth.benefit, worth.var_saved, worth.loss_saved, worth.cost

    rows = [
        (name, *figures(one.worth), one.gross, one.net, terms(one.cover, model.currency))
        for name, one in zip(cover_names(found, model), found, strict=True)
    ]
    whole = appraisal.all_cover
    rows += [(TOTAL, *figures(whole), appraisal.var + whole.var_saved, appraisal.var, "")] if found else []
    titles = (
        Phrase("Capital freed"),
        Phrase("Recovered a year"),
        Phrase("Premium"),
        Phrase("Own VaR, before"),
        Phrase("Own VaR, after"),
    )
    columns = [RISK, amount(Phrase("Benefit a year"), model.currency, signed=True)]
    columns += [*(amount(title, model.currency) for title in titles), Column(Phrase("Terms"))]
    note = sentences(
        benefit_meaning(model),
        Phrase("Each cover is taken with the others in place, so the rows need not add up.") if found[1:] else None,
        held_sentence(appraisal),
        UNSIGNED,
    )
    return Table(Phrase("Cover"), columns, rows, total=True, note=note, key="covers")


def by_dependence_table(totals: Sequence[tuple[Dependence, float, float, float]], currency: str) -> Table:
    """Of `Appraisal.by_dependence`."""
    rows = [(dependence_name(kind), gross, net, gross - net, error) for kind, gross, net, error in totals]
    columns = [Column(Phrase("Dependence")), *(amount(x, currency) for x in (GROSS, NET, Phrase("Capital freed")))]
    return Table(Phrase("Cover under each dependence"), [*columns, VAR_ERROR], rows)
