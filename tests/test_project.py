"""The promises that the project's own files make."""

import re
from pathlib import Path

import elicitation
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.model_file import parse_model

ROOT = Path(__file__).parents[1]


def test_the_public_names():
    assert [getattr(elicitation, name).__name__ for name in elicitation.__all__] == [
        "InputError",
        "compute_capital",
        "load_model",
    ]


def test_no_page_can_run_without_the_sign_in():
    """Streamlit would serve a file directly in pages/ without the main script."""
    assert list((ROOT / "pages").glob("*.py")) == []


def test_the_references_model_file_computes():
    example = re.search(r"```toml\n(format = 1.*?)```", (ROOT / "docs" / "reference.md").read_text("utf-8"), re.DOTALL)
    result = compute_capital(parse_model(example[1])).to_dict()
    assert {"historical", "blended", "appetite", "regulatory"} <= set(result)


def test_links_between_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
