"""The presentation, its files, moving a study, and the audit trail; and no page asks another host for anything."""

import tomllib

import pypdf
from playwright.sync_api import expect
from pptx import Presentation

from elicitation.study.results import next_year
from tests.browser import steps
from tests.browser.driver import PHONE


def test_present_hand_out_and_hand_over(server, arrive, tmp_path):
    owner = arrive(server.link)
    owner.click("Open the worked example")
    owner.go("Presentation")
    owner.sees("Operational-risk capital is 1.77 billion MAD")
    for headline in ("Internal fraud carries", "with the costliest losses", "Losses have cost"):
        owner.page.keyboard.press("ArrowRight")
        owner.settle()
        owner.sees(headline)
    owner.click("Next")
    owner.sees("The experts raise capital by 14.3%")
    owner.choose("Screen", "Appetite")
    owner.sees("Capital uses 88%")
    owner.unfold("Hand it out")
    assert "1.77 billion MAD" in Presentation(owner.download("PowerPoint", tmp_path)).slides[1].shapes.title.text
    assert "Sign-offs" in pypdf.PdfReader(owner.download("Validator's report (PDF)", tmp_path)).pages[0].extract_text()

    owner.go("Studies")
    owner.unfold("Move a study")
    owner.upload(owner.download("Export it", tmp_path))
    owner.fill("Another name for it", "A copy")
    owner.click("Import it")
    owner.sees("A copy · Validated")
    owner.go("Audit")
    owner.click("Verify the trail and the results")
    owner.sees("1 result recomputed")
    owner.tick("Show the trail")
    owner.choose("What", "Concluded the rounds")
    assert [row[6] for row in owner.table("Audit trail")] == ["The medians are the judgements printed in the paper."]
    owner.go("Panel")
    (link,) = steps.make_links(owner, ["Placeholder evaluator"])
    cards = pypdf.PdfReader(owner.download("Cards to print, for 6 new links", tmp_path)).pages[0].extract_text()
    assert link in "".join(cards.replace("\u200b", "").split())


def test_the_showcase_from_a_decision_to_the_board(server, arrive):
    owner = arrive(server.link)
    owner.click("Open the showcase bank")
    owner.sees("on last year. It is within the appetite, but Retail banking is not.")
    capital = owner.main.locator(".tiles b").first.inner_text()
    owner.unfold("Write the decision")
    owner.fill("The decision asked", "Fund **all** of it.")
    owner.click("Save for the board")
    expect(owner.main.locator(".decision")).to_contain_text("Fund **all** of it.")
    owner.go("Decisions")
    owner.unfold("Add or change an action")
    owner.fill("Name", "Halve <every> loss")
    owner.tick("It bears on every risk")
    owner.fill("Size of losses", "-50%")
    owner.fill("Cost a year", "2m")
    owner.click("Save the what-if")
    assert owner.table("Actions, by benefit")[0][0] == "Halve <every> loss"
    owner.go("Presentation")
    expect(owner.main.locator(".tiles b").first).to_have_text(capital)
    owner.choose("Screen", "Actions")
    owner.sees("3 of 4 actions pay for themselves")
    owner.page.set_viewport_size(PHONE)
    owner.reload()
    assert not owner.overflows()


def test_no_page_of_any_role_asks_another_host(server, arrive, tmp_path):
    workshop, facilitator = steps.prepared(server, arrive)
    workshop.choose_options(calibration=True, ranges=True)
    workshop.play()
    workshop.validate()
    next_year.start_next_year(workshop.owner, workshop.id, "Next")
    workshop.add_a_year("Next")
    owner = arrive(server.link)
    owner.click("Open")
    everyone = [owner, *(arrive(f"{server.url}/join/{workshop.tokens[i]}") for i in (0, 3, 4))]
    visited = []
    for person in everyone:
        visited.append(person.page.get_by_test_id("stSidebarNav").get_by_role("link").all_inner_texts())
        for title in visited[-1]:
            person.go(title)
            expect(person.main.get_by_text("Something went wrong")).to_have_count(0)
        assert person.faults == []
    assert [len(titles) for titles in visited] == [15, 3, 13, 4]

    viewer = everyone[-1]
    viewer.unfold("Hand it out")
    with viewer.page.expect_download() as download:
        viewer.button("Excel").click()
    assert [person.context.request.get(download.value.url).status for person in (viewer, facilitator)] == [200, 403]
    viewer.page.set_viewport_size(PHONE)
    viewer.reload()
    assert not viewer.overflows()


def test_a_download_waits_for_its_browser_while_others_use_the_app(server, arrive):
    owner, other = arrive(server.link), arrive(server.link)
    owner.click("Open the worked example")
    with owner.page.expect_download() as download:
        owner.button("Model file").click()
    # Streamlit drops a file after any two runs of anyone's page, and a room's phones cause many in a second.
    for _ in range(2):
        other.reload()
    late = owner.context.request.get(download.value.url)
    assert late.status == 200
    assert late.body() == download.value.path().read_bytes()
    assert tomllib.loads(late.text())["currency"] == "MAD"
