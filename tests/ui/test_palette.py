"""The colours can be read in light and in dark, by the contrast ratios of WCAG 2.2, and are the same everywhere."""

import re
import tomllib

import pytest

from elicitation.reports import figures
from elicitation.ui.looks import PALETTE
from elicitation.ui.server.site import ROOT

_LIGHT, _DARK = (dict(re.findall(r"--([\w-]+): (#\w+);", part)) for part in PALETTE.split("@media"))
MODES = {"light": _LIGHT, "dark": _LIGHT | _DARK}


def luminance(colour):
    channels = [int(colour[i : i + 2], 16) / 255 for i in (1, 3, 5)]
    red, green, blue = (x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(*colours):
    darker, lighter = sorted(map(luminance, colours))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("mode", MODES)
def test_text_and_marks_stand_out(mode):
    colours = MODES[mode]
    inks = ("ink", "muted", "accent", "good", "warning", "bad", "history-ink", "experts-ink")
    pairs = [(ink, ground) for ink in inks for ground in ("page", "surface")] + [("on-accent", "accent")]
    pairs += [(ink, f"{name}-wash") for name in ("accent", "good", "warning", "bad") for ink in (name, "ink")]
    assert [pair for pair in pairs if contrast(*map(colours.get, pair)) < 4.5] == []
    marks = [*(one.colour for one in figures.Series), *figures.LAW_COLOURS, figures.NEUTRAL, colours["edge"]]
    assert [mark for mark in marks if contrast(mark, colours["page"]) < 3] == []


@pytest.mark.parametrize("mode", MODES)
def test_streamlit_and_the_charts_have_the_palette_s_colours(mode):
    theme = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))["theme"][mode]
    used = {one.name.lower(): one.colour for one in figures.Series} | {
        "accent": theme["primaryColor"],
        "ink": theme["textColor"],
        "page": theme["backgroundColor"],
        "surface": theme["secondaryBackgroundColor"],
    }
    assert {name: colour.lower() for name, colour in used.items()} == {name: MODES[mode][name] for name in used}
