"""The warnings on a result: all of them for a validator, and their gist for a board."""

import re

from elicitation.errors import InputError
from elicitation.language import Plural
from elicitation.losses.flags import without_flags
from elicitation.panel.delphi import FEWEST_FOR_FEEDBACK
from elicitation.reports.pack.shortening import gist
from elicitation.study.results.dossier import Showing

# untranslated: sought in a warning's English, which is all that release 0.1.0 stored
_TECHNICAL = re.compile(r"relative error|known only to within|^On history alone:|simulated losses|other figures imply")


def _on_the_model(showing: Showing) -> list[str]:
    result = showing.result
    found = {finding.text for finding in result.capital.findings}
    first = [*filter(None, [result.correction, result.capital.too_wide])]
    said = [*first, *(one for one in result.capital.warnings if one not in found and one not in first)]
    if showing.thinly_answered and not result.capital.model.withheld:
        said.append(
            Plural(
                "risks-thinly-answered",
                "On {count:,} risk, fewer than {fewest} experts answered, and they count as a whole panel would.",
                "On {count:,} risks, fewer than {fewest} experts answered, and they count as a whole panel would.",
                count=showing.thinly_answered,
                fewest=FEWEST_FOR_FEEDBACK,
            )
        )
    return [*said, *result.strays]


def _on_decisions(showing: Showing) -> list[str]:
    try:
        return showing.result.capital.appraisal.warnings
    except InputError as error:
        return [error.message]


def all_warnings(showing: Showing) -> list[str]:
    """But for the findings."""
    return [*_on_the_model(showing), *_on_decisions(showing), *showing.result.capital.management_warnings]


def _for_a_board(warnings: list[str]) -> list[str]:
    return list(dict.fromkeys(gist(without_flags(one)) for one in warnings if not _TECHNICAL.search(one)))


def model_caveats(showing: Showing) -> list[str]:
    """What each warning on the figure says, without its remedy. Those on the engine's workings are left out."""
    return _for_a_board(_on_the_model(showing))


def caveats(showing: Showing) -> list[str]:
    """The same, with those on the decisions and on Basel III."""
    approaches = showing.result.capital.model.approaches
    basel = approaches["basel_iii"].warnings if approaches else []
    return _for_a_board([*_on_the_model(showing), *_on_decisions(showing), *basel])
