"""What can be told from the source alone, also of messages that no test provokes."""

from collections import defaultdict

import pytest

from elicitation.language.extraction import TEMPLATE, said_in, source_files, template_text
from tests.language import prose


def test_no_english_stands_outside_a_message():
    assert [fault for path in source_files() for fault in prose.faults(path)] == []


@pytest.mark.parametrize(
    "line",
    [
        'st.button("Save")',
        'raise InputError(f"{name} is missing.")',
        'noun = f"{count} losses"',
        'tr(f"Round {n}")',
        'tr("Round {n}", number=1)',
        "st.error(str(error))",
    ],
)
def test_that_check_finds_what_it_is_for(tmp_path, line):
    (tmp_path / "page.py").write_text(f"\n{line}\n")
    assert len(prose.faults(tmp_path / "page.py")) == 1


def test_a_code_has_one_english_text():
    texts = defaultdict(set)
    for said in (said for path in source_files() for said in said_in(path) if said.code):
        texts[said.code].add(said.forms)
    assert {code: forms for code, forms in texts.items() if len(forms) > 1} == {}


def test_the_template_is_up_to_date():
    assert TEMPLATE.read_bytes().splitlines() == template_text().splitlines(), "Run make messages."
