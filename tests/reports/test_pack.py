"""The figures are read back from each file, and matched to `elicitation capital`."""

import io
import json
import re
import zipfile

import openpyxl
import pypdf
import pytest
from pptx import Presentation
from typer.testing import CliRunner

from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.decisions import WhatIf
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.model.model_file import dump_model
from elicitation.cli import app
from elicitation.errors import InputError
from elicitation.panel.scenario import Scenario
from elicitation.reports.pack import chapters, deck, pdf
from elicitation.reports.pack.story.outline import story
from elicitation.study import studies
from elicitation.study.access import erasure, people
from elicitation.study.access.work import Role
from elicitation.study.data import cells, scenarios
from elicitation.study.delphi import briefing
from elicitation.study.results import blending, caps, decisions, management, versions
from elicitation.study.results.dossier import get_dossier, get_showing
from elicitation.units import Period
from tests.large import AWKWARD, large_study
from tests.workshop import Workshop

pytestmark = pytest.mark.slow


def run(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False).stdout


def shapes(content):
    return [list(slide.shapes) for slide in Presentation(io.BytesIO(content)).slides]


def slide_texts(content):
    def texts(shape):
        if shape.has_chart:
            return list(shape.chart.plots[0].categories)
        if shape.has_table:
            return [cell.text for cell in shape.table.iter_cells()]
        return [shape.text_frame.text] if shape.has_text_frame else []

    return [" ".join(text for shape in slide for text in texts(shape)) for slide in shapes(content)]


def page_texts(content):
    return [
        " ".join(page.extract_text().replace("\u200b", "").split())
        for page in pypdf.PdfReader(io.BytesIO(content)).pages
    ]


def sheet_texts(content):
    return [
        " ".join(str(x) for row in sheet.values for x in row) for sheet in openpyxl.load_workbook(io.BytesIO(content))
    ]


def screens_of(user, study_id):
    return {topic.key: topic.screen for topic in story(get_showing(user, study_id))}


def all_files(user, study_id):
    papers = get_dossier(user, study_id)
    return (
        slide_texts(deck.deck(papers.showing)),
        sheet_texts(chapters.workbook(papers)),
        page_texts(pdf.report_pdf(papers)),
    )


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """Its three files, what `capital` prints for its model, and the head of its chain."""
    folder = tmp_path_factory.mktemp("bank")
    run("example", folder)
    for ending in ("pptx", "xlsx", "pdf"):
        run("report", folder / "study.zip", "-o", folder / f"pack.{ending}")
    with zipfile.ZipFile(folder / "study.zip") as archive:
        (folder / "stored.toml").write_text(json.loads(archive.read("result.json"))[0]["model"])
        head = json.loads(archive.read("audit.json"))[-1]["digest"]
    return folder, json.loads(run("capital", folder / "stored.toml", "--json")), head


def test_the_deck_holds_the_figures_in_native_charts_and_tables(example):
    folder, printed, _ = example
    slides, blended = shapes((folder / "pack.pptx").read_bytes()), printed["blended"]
    allocation = next(shape.chart.plots[0] for slide in slides for shape in slide if shape.has_chart)
    allocated = {one["name"]: one["allocation"]["var_share"] * blended["total"]["var"] for one in blended["categories"]}
    assert dict(zip(allocation.categories, allocation.series[0].values, strict=True)) == pytest.approx(allocated)
    table = next(
        shape.table for slide in slides if "Capital by risk" in slide[0].text for shape in slide if shape.has_table
    )
    own = [*sorted((x["var"] for x in blended["cells"]), reverse=True), blended["total"]["var"]]
    assert [row.cells[3].text for row in table.rows][1:] == [f"{var / 1e6:,.0f}" for var in own]
    assert "Placeholder argument" not in " ".join(slide_texts((folder / "pack.pptx").read_bytes()))


def test_the_pdf_holds_the_figures_and_the_chains_head(example):
    folder, printed, head = example
    text = " ".join(page_texts((folder / "pack.pdf").read_bytes()))
    for view in (printed["historical"], printed["blended"]):
        assert all(f"{one[x]:,.0f}" in text for one in (*view["cells"], view["total"]) for x in ("var", "es"))
    assert (head in text.replace(" ", ""), "DRAFT" in text) == (True, False)


def evaluated(formula, sheet, values):
    """The few kinds of formula that the workbook uses, over its stored values."""

    def reference(found):
        place = values[found[1] or (found[2] or sheet).replace("''", "'")][found[3]]
        return repr([row[0].value for row in place] if ":" in found[3] else place.value)

    address = r"(?:([A-Za-z]+)!|'((?:[^']|'')+)'!)?([A-H]\d+(?::[A-H]\d+)?)"
    python = re.sub(address, reference, formula[1:]).replace("^", "**")
    return eval(python, {"SUM": sum, "SQRT": lambda x: x**0.5})


def formulas(content):
    values, found = openpyxl.load_workbook(io.BytesIO(content), data_only=True), {}
    for sheet in openpyxl.load_workbook(io.BytesIO(content)):
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            assert evaluated(cell.value, sheet.title, values) == pytest.approx(
                values[sheet.title][cell.coordinate].value
            )
            found[sheet.title] = found.get(sheet.title, 0) + 1
    return values, found


def test_the_workbook_holds_the_figures_and_its_formulas_give_their_stored_values(example):
    folder, printed, _ = example
    (values, found), blended = formulas((folder / "pack.xlsx").read_bytes()), printed["blended"]
    assert [cell.value for cell in values["Capital"]["C"][3:]] == pytest.approx(
        [x["var"] for x in (*blended["cells"], blended["total"])]
    )
    assert [cell.value for cell in values["Allocation by risk"]["E"][3:-1]] == pytest.approx(
        [x["allocation"]["es_share"] for x in blended["cells"]]
    )
    assert (found["Events per half-year"], found["Mean single loss"], found["Allocation by category"]) == (7, 7, 35)
    assert {sheet.freeze_panes for sheet in values} == {"B4"}


def test_formulas_hold_under_a_cap_and_diversification(workshop):
    workshop.play()
    workshop.validate_weights()
    caps.set_cap(workshop.owner, workshop.id, workshop.cells[0], 1, 2e5, "Till limit")
    blending.set_method(
        workshop.owner, workshop.id, 0, blending.CapitalMethod(dependence=Dependence(kind="independent"))
    )
    values, found = formulas(chapters.workbook(get_dossier(workshop.owner, workshop.id)))
    assert (found["Mean single loss"], values["Overrides"]["C4"].value) == (1, "Till limit")


def test_awkward_text_stays_text_and_a_draft_says_so_everywhere(owner):
    study = large_study(owner, "<b>=1+1</b>", lines=1, losses=300)
    for parts in all_files(owner, study):
        assert all("draft" in part.lower() for part in parts)
        assert all(text in " ".join(parts) for text in AWKWARD[:3])
        assert "as Expert 1 said" not in " ".join(parts)
    showing = get_showing(owner, study)
    assert not any(
        title.startswith(("Arg", "Loss")) for title in formulas(chapters.workbook(get_dossier(owner, study)))[1]
    )
    for chart in (shape.chart for slide in shapes(deck.deck(showing)) for shape in slide if shape.has_chart):
        sheet = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active
        assert all(re.fullmatch(r"=C\d+", cell.value) for row in sheet for cell in row if cell.data_type == "f")
    cards = pdf.cards_pdf(showing.study, [(name, "Expert", "http://127.0.0.1/join/abc") for name in AWKWARD])
    for content in (cards, pdf.briefing_pdf(showing.study, briefing.get_briefing(owner, study))):
        assert AWKWARD[1] in " ".join(page_texts(content))


def test_no_pack_names_an_expert_whose_answer_stands_alone(workshop):
    workshop.play(figures=[(4, 200_000)])
    workshop.validate()
    text = " ".join(part for parts in all_files(workshop.evaluator, workshop.id) for part in parts)
    assert ("Expert 1" in text, "Argument C" in text, "Evaluator 1" in text) == (False, False, True)


def test_one_cell_with_an_infinite_es_and_no_panel(owner):
    workshop = Workshop(owner, losses={"Flood": [round(100 * (41 / i) ** 1.6, 2) for i in range(1, 41)]})
    cells.choose_model(owner, workshop.id, workshop.cells[0], 1, cells.Basis.HISTORY, severity_law="pareto")
    management.save_appetite(owner, workshop.id, 0, Appetite(amount=1e6, allocation="es"))
    assert "pareto" in dump_model(versions.get_result(owner, workshop.id).capital.model)
    assert all("infinite" in " ".join(parts) for parts in all_files(owner, workshop.id))
    screens = screens_of(owner, workshop.id)
    assert list(screens) == ["summary", "losses", "sureness", "tornado", "appetite"]
    assert "rests on the loss history alone" in screens["summary"].passages[0].points[0].text
    assert not any("within 0." in screen.note for screen in screens.values())  # the engine's error is not the figure's
    warnings = next(x for x in chapters.chapters(get_dossier(owner, workshop.id)) if x.key == "warnings").parts[0].rows
    assert len(set(warnings)) == len(warnings) > 0
    with pytest.raises(InputError, match="no result to show"):
        get_showing(owner, studies.create_study(owner, "Empty", "EUR", workshop.cell().model.frequency.period, 0.999))


@pytest.mark.parametrize(("factor", "words"), [(3, "raise capital"), (0.3, "lower capital"), (1, "leave capital")])
def test_the_story_is_true_whichever_way_capital_moves(workshop, factor, words):
    history = workshop.cell().model
    workshop.play(figures=[(history.frequency.mean, factor * history.mean_annual_loss)] * 3)
    workshop.validate()
    assert words in screens_of(workshop.viewer, workshop.id)["experts"].headline


def test_the_firms_template_is_kept_without_its_slides(workshop):
    own, saved, showing = Presentation(), io.BytesIO(), get_showing(workshop.owner, workshop.id)
    own.slide_master.name = "The firm"
    own.slides.add_slide(own.slide_layouts[0]).shapes.title.text = "An old slide"
    own.save(saved)
    potx = io.BytesIO()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(potx, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b".presentation.main+xml", b".template.main+xml"))
    content = deck.deck(showing, potx.getvalue())
    made = Presentation(io.BytesIO(content))
    assert (made.slide_master.name, made.slide_width, "An old slide" in str(slide_texts(content))) == (
        "The firm",
        own.slide_width,
        False,
    )
    assert all(
        x.left + x.width <= made.slide_width and x.top + x.height <= made.slide_height
        for slide in shapes(content)
        for x in slide
    )
    with pytest.raises(InputError, match="no PowerPoint file"):
        deck.deck(showing, b"%PDF-1.7")


def test_erasing_an_expert_neither_names_them_nor_drops_their_weight(workshop):
    first = people.list_people(workshop.owner, workshop.id)[0]
    people.add_people(workshop.owner, workshop.id, [people.Profile("Will", Role.VIEWER)])
    workshop.open()
    for expert in range(3):
        workshop.answer(expert, 5, 2e5, "I, expert 1, think that losses will rise")
    workshop.close()
    workshop.validate()
    erasure.erase_person(workshop.owner, workshop.id, first.id)
    papers = get_dossier(workshop.owner, workshop.id)
    assert set(papers.showing.outcomes[workshop.cell().key][0].arguments) == {
        "I, [a colleague], think that losses will rise"
    }
    assert [one.profile.weight for one in papers.experts] == [0.75, 0.4, 0.25]


def test_a_scenario_alone_is_not_put_down_to_experts(workshop):
    scenarios.add_scenario(workshop.owner, workshop.id, "Flood", "Damage", "", Scenario(20, 1e6, 3e6))
    assert screens_of(workshop.owner, workshop.id)["experts"].headline.startswith("The scenarios raise capital")


def test_no_headline_speaks_of_no_business_line(workshop):
    scenarios.add_scenario(workshop.owner, workshop.id, "Flood", "Damage", "", Scenario(20, 1e7, 3e7))
    heat = screens_of(workshop.owner, workshop.id)["risk-map"]
    assert "Retail banking carries most" in heat.headline
    assert heat.table.header() == ["Category", "No line named", "Retail banking", "Total"]


def test_a_study_of_scenarios_too_rare_to_count_has_a_pack_too(owner):
    study = studies.create_study(owner, "Rare", "EUR", Period.YEAR, 0.999)
    scenarios.add_scenario(owner, study, "St. Elmo. Fire", "Damage", "", Scenario(5_000, 1e7, 3e7))
    management.save_appetite(owner, study, 0, Appetite(amount=1e6))
    slides, *_ = all_files(owner, study)
    assert "Damage: St. Elmo. Fire: it adds nothing that counts. It has no answer yet." in slides[1]


def test_a_what_if_that_the_method_no_longer_takes_is_a_warning_and_no_slide(workshop):
    w = workshop
    decisions.save_what_if(w.owner, w.id, 0, WhatIf(name="Checks", frequency=0.1))
    blending.set_method(w.owner, w.id, 0, blending.CapitalMethod(dependence=Dependence(kind="common-shock", rate=3.0)))
    assert "actions" not in screens_of(w.owner, w.id)
    assert all('"Checks": The shock rate' in " ".join(parts) for parts in all_files(w.owner, w.id)[:2])
