"""What a pipe gets that cannot take every character."""

import io
import sys

import pytest

from elicitation.cli import main
from elicitation.reports.spelling import spell_streams


def pipe(monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    return lambda: stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("encoding", "text", "printed"),
    [
        ("cp1252", "−3.5% ≥ 1\u202f000 €, λ = σ₂ ─┼─ é…", "-3.5% >= 1 000 €, lambda = sigma2 -+- é…"),
        ("ascii", "5 € × 2 – “Δ”", '5 EUR x 2 - "Delta"'),
        ("cp1252", "Απ Łé 火", r"\u0391\u03c0 \u0141é \u706b"),
        ("utf-8", "−λ 火 file\udce9", r"−λ 火 file\udce9"),
    ],
)
def test_a_character_is_spelled_out(monkeypatch, encoding, text, printed):
    read = pipe(monkeypatch, encoding)
    spell_streams()
    print(text, end="")
    assert read() == printed


def test_a_table_stays_in_line_and_the_remedy_is_named(monkeypatch, capsys, tmp_path):
    (file := tmp_path / "own.csv").write_text("Category,Amount\n火災,100\nTheft ≥ 5,200\n", "utf-8")
    read = pipe(monkeypatch, "cp1252")
    monkeypatch.setattr(sys, "argv", ["elicitation", "losses", str(file)])
    with pytest.raises(SystemExit):
        main()
    rows = [line for line in read().splitlines() if line.startswith((r"| \u706b\u707d", "| Theft >= 5"))]
    assert len(rows[0]) == len(rows[1])
    assert "?" not in read()
    assert "PYTHONIOENCODING=utf-8" in capsys.readouterr().err
