"""The showcase's three files. Their figures are read back, and matched to the command line and to its loss file."""

import io
import json
import re
import zipfile

import pandas as pd
import pytest
from pptx import Presentation

from elicitation.reports.pack.story.outline import outline
from elicitation.study import showcase, studies, worked_example
from elicitation.study.audit.verification import verify_study
from elicitation.study.results.dossier import get_showing
from tests.reports.test_pack import formulas, page_texts, run, slide_texts

pytestmark = pytest.mark.slow


class Bank:
    def __init__(self, folder):
        run("example", folder, "--showcase")
        database = ("--database", folder / "studies.db")
        name = json.loads(run("import", folder / "study.zip", *database, "--json"))["study"]
        for ending in ("pptx", "xlsx", "pdf"):
            run("report", name, *database, "-o", folder / f"pack.{ending}")
            setattr(self, ending, (folder / f"pack.{ending}").read_bytes())
        self.printed = json.loads(run("capital", folder / "model.toml", "--reverse-stress", "--tornado", "--json"))
        self.looked = json.loads(run("look-back", name, *database, "--json"))
        self.losses = pd.read_csv(folder / "losses.csv", parse_dates=["Date of occurrence"])
        self.total = self.printed["blended"]["total"]
        self.slides = list(Presentation(io.BytesIO(self.pptx)).slides)
        with zipfile.ZipFile(folder / "study.zip") as archive:
            self.answers = json.loads(archive.read("answer.json"))

    def slide(self, words):
        return next(slide for slide in self.slides if words in slide.shapes.title.text)

    def series(self, words):
        """By name, over all of the chart's plots."""
        (chart,) = [shape.chart for shape in self.slide(words).shapes if shape.has_chart]
        return {one.name: [x for x in one.values if x is not None] for plot in chart.plots for one in plot.series}

    def by_year(self):
        return self.losses.groupby(self.losses["Date of occurrence"].dt.year)["Loss (EUR)"].sum().tolist()


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    return Bank(tmp_path_factory.mktemp("bank"))


def millions(amount):
    return f"{float(f'{amount / 1e6:.3g}'):g} million"


def test_the_files_hold_the_figures(bank):
    """One test, since each worker would make the files anew."""
    for check in (
        the_bank_is_whole,
        the_summary_asks_for_a_decision,
        the_charts_hold_the_figures,
        nothing_on_a_slide_is_for_the_back_room,
        the_workbook_holds_the_figures,
        the_report_stands_alone,
    ):
        check(bank)


def the_bank_is_whole(bank):
    printed = bank.printed
    assert len(printed["blended"]["business_lines"]) >= 4
    assert sum(bool(one["scenario"]) for one in printed["blended"]["cells"]) == 3
    assert printed["regulatory"]["basel_iii"]["ilm"] != 1
    assert all(one["argument"].startswith("Written for the example: ") for one in bank.answers)
    assert {"tail", "strikes"} <= {key for one in bank.answers for key in one["detail"] or ()}
    assert {one["benefit"] > 0 for one in printed["covers"]} == {True, False}


def the_summary_asks_for_a_decision(bank):
    said, before = slide_texts(bank.pptx)[1], bank.looked["capital"]["before"]
    ends = [millions(float(f"{bank.total['interval'][end]:.2g}")) for end in ("low", "high")]
    as_before = bank.total["var"] - bank.looked["capital"]["method"]
    wanted = [
        f"Capital is {millions(bank.total['var'])} EUR, up {bank.total['var'] / before - 1:.0%} on last year.",
        f"90% interval: {ends[0]} to {ends[1]}",
        f"{millions(before)} EUR",
        f"{bank.total['var'] / 500e6:.0%} used; 1 limit in breach",
        f"On last year's method it would be {millions(as_before)} EUR, above",
        "within the appetite, but Retail banking is not",
        "A cap is below a loss that happened",
        "Answer: Written for the example: that payment went out",
        "The decision asked\nApprove this capital",
    ]
    assert [text for text in wanted if text not in said] == []
    assert sum("Appendix" not in slide.shapes.title.text for slide in bank.slides) == 14


def the_charts_hold_the_figures(bank):
    printed, var, bridge = bank.printed, bank.total["var"], bank.looked["capital"]
    (heat,) = [shape.table for shape in bank.slide("Of the business lines").shapes if shape.has_table]
    *rows, totals = ([cell.text for cell in row.cells] for row in heat.rows)
    lines = {one["name"]: one["allocation"]["var_share"] * var / 1e6 for one in printed["blended"]["business_lines"]}
    assert dict(zip(rows[0][1:-1], map(float, totals[1:-1]), strict=True)) == pytest.approx(lines, abs=0.051)

    assert bank.series("Losses have cost")["Losses (million EUR)"] == pytest.approx(bank.by_year())
    steps = bank.series("since last year")
    assert steps["Capital (million EUR)"] == pytest.approx([abs(x) for x in bridge.values()])
    assert steps["Start"][3] == pytest.approx(var)  # the last step, a fall, ends on this year's figure
    sure = bank.series("could well be anywhere")
    assert sure["Capital (million EUR)"][:2] == pytest.approx([var, printed["historical"]["total"]["var"]])
    ends = [sure[f"Interval, {end} end"][0] for end in ("low", "high")]
    assert ends == pytest.approx([bank.total["interval"][end] for end in ("low", "high")], rel=0.02)
    observed, *between, modelled, _ = bank.series("The model expects")["An average year's loss (million EUR)"]
    assert (observed, modelled) == pytest.approx((sum(bank.by_year()) / 10, bank.total["expected_loss"]))
    assert observed + sum(between) == pytest.approx(modelled)
    swings = bank.series("What matters most")["At its high end"]
    assert swings == pytest.approx([one["high"] - var for one in printed["tornado"][:7]], rel=1e-4)

    use = bank.series("of the appetite")["Use of what is allowed"]
    assert use[:2] == pytest.approx([var / 500e6, lines["Retail banking"] / 200])
    controls = sorted((one for one in printed["what_ifs"] if one["kind"] == "control"), key=lambda one: one["rank"])
    actions = bank.series("pay for themselves")
    gains = [saved - cost for saved, cost in zip(actions["Saves"], actions["Costs"], strict=True)]
    assert gains == pytest.approx([one["benefit"] for one in controls])
    gross, *freed, net = bank.series("Insurance would take")["Capital (million EUR)"]
    assert (gross, net, gross - sum(freed)) == pytest.approx((var, *[printed["net"]["total"]["var"]] * 2), rel=1e-4)


def nothing_on_a_slide_is_for_the_back_room(bank):
    said = " ".join(slide_texts(bank.pptx))
    assert re.findall(r"\d{1,3}(?:,\d{3}){2,}|relative error|\de-\d|Raise the cap|\(\w+_\w+\)|Placeholder", said) == []
    story = bank.slides[1:14]
    assert all(len(slide.notes_slide.notes_text_frame.text.splitlines()) >= 2 for slide in story)
    charts = [shape.chart for slide in story for shape in slide.shapes if shape.has_chart]
    assert len({chart.chart_type for chart in charts}) >= 3
    # A label that was typed in would not follow an edit of the data.
    assert [chart for chart in charts if chart.element.xpath(".//c:dLbls//c:rich")] == []
    assert all(chart.element.xpath(".//c:dLbls//c:showVal[@val='1'] | .//c:bubbleChart") for chart in charts)


def column(sheet, title):
    (place,) = [i for i, cell in enumerate(sheet[3]) if (cell.value or "").startswith(title)]
    return [row[place].value for row in sheet.iter_rows(min_row=4)]


def the_workbook_holds_the_figures(bank):
    book, printed = formulas(bank.xlsx)[0], bank.printed
    links = [row[0].hyperlink.location for row in book["Index"].iter_rows(min_row=4)]
    assert links == ["'" + name.replace("'", "''") + "'!A1" for name in book.sheetnames[1:]]
    summary = dict(zip(column(book["Summary"], "Figure"), column(book["Summary"], "Amount"), strict=True))
    names = ("Capital (VaR at 99.9%)", "Total, after cover", "Last year", "Basel III standardised")
    wanted = [bank.total["var"], printed["net"]["total"]["var"], bank.looked["capital"]["before"]]
    assert [summary[name] for name in names] == pytest.approx([*wanted, printed["regulatory"]["basel_iii"]["capital"]])
    assert column(book["Cover"], "Benefit")[:-1] == pytest.approx([one["benefit"] for one in printed["covers"]])
    assert sorted(f"{day:%Y-%m-%d}" for day in column(book["Actions, by benefit"], "Due")) == sorted(
        one["date"] for one in printed["what_ifs"] if one["kind"] == "control"
    )
    stresses = sorted((one["var"] for one in printed["what_ifs"] if one["kind"] == "stress"), reverse=True)
    assert column(book["Stresses"], "Capital after cover") == pytest.approx(stresses)
    factors = [one["severity"] for one in printed["reverse_stress"]]
    assert column(book["Reverse stress"], "Or times") == pytest.approx(factors, rel=0.005)

    risks = bank.losses.groupby(bank.losses["Category"] + " (" + bank.losses["Business line"] + ")")["Loss (EUR)"]
    rows = [[cell.value for cell in row] for row in book["Parameters"].iter_rows(min_row=4)]
    assert {row[0]: row[5] for row in rows if row[3] == "mean"} == pytest.approx((risks.size() / 10).to_dict())
    assert all(isinstance(row[5], int | float) for row in rows)
    described = book["Descriptive statistics"]
    for title, expected in (("Standard deviation", risks.std()), ("90% point", risks.quantile(0.9))):
        found = dict(zip(column(described, "Risk")[:-1], column(described, title), strict=False))
        assert found == pytest.approx(expected.to_dict())


def the_report_stands_alone(bank):
    said, printed = " ".join(page_texts(bank.pdf)), bank.printed
    amounts = [*bank.by_year(), printed["net"]["total"]["var"], *map(abs, bank.looked["capital"].values())]
    amounts += [abs(one["benefit"]) for one in (*printed["covers"], *printed["what_ifs"][:3])]
    assert [amount for amount in amounts if f"{amount:,.0f}" not in said] == []
    parts = (
        "Limitations",
        "Descriptive statistics",
        "Rival laws",
        "Share of losses above it",
        "Prior and posterior, sizes",
        "Exceedance curve",
        "Monte Carlo cross-check",
        "Influence of each expert",
        "t copula (correlation 0.3, df 4)",
    )
    assert [part for part in parts if part not in said] == []
    assert re.findall(r"on the \w+ page", said) == []


def test_it_opens_once_beside_the_worked_example_and_its_trail_and_figures_hold(owner):
    opened = showcase.open_showcase(owner)
    assert showcase.open_showcase(owner) == opened
    assert len(outline(get_showing(owner, opened))) == 13
    assert [verify_study(owner, one.id).faults for one in studies.list_studies(owner)] == [[], []]
    paper = studies.get_study(owner, worked_example.open_example(owner))
    assert (paper.currency, len(studies.list_studies(owner))) == ("MAD", 3)
