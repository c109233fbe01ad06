"""What the room screen shows, as HTML: the code for joining, a risk with its count of answers, or a reveal."""

import segno

from elicitation.language import joined, sentences, tr, tr_plural
from elicitation.panel.delphi import Quantity, Term
from elicitation.reports.escaping import direction, html_text
from elicitation.reports.pack.shortening import shortened
from elicitation.reports.panel import figure_words
from elicitation.reports.panel.question_pictures import past_picture
from elicitation.reports.room import vote_words
from elicitation.reports.room.dots import dots_picture
from elicitation.study.room.screen import RiskOnFloor, Scene
from elicitation.study.room.votes import CapitalMove
from elicitation.units import money, return_period, two_digits

_LONG_NAME = 42
# The screen's script counts down in it.
_TIMER = '<p class="timer" role="timer" hidden></p>'


def _text(tag: str, text: str, kind: str = "") -> str:
    return f'<{tag} class="{kind}" dir="{direction(text)}">{html_text(text)}</{tag}>' if text else ""


def _code(address: str) -> str:
    picture = segno.make(address, error="l").svg_data_uri(border=3, light="#fff")
    return f'<img class="code" alt="{html_text(tr("The QR code for joining"))}" src="{picture}">'


def notice_html(title: str, text: str) -> str:
    return f'<div class="notice">{_text("h1", title)}{_text("p", text)}</div>'


def scene_html(scene: Scene, address: str) -> str:
    """`address` is where the code for joining leads."""
    if (floor := scene.floor) is None:
        return _gathering(scene, address)
    where = tr(
        "Risk {place} of {risks} · Round {number}", place=floor.place, risks=scene.risks, number=floor.round_number
    )
    title = _text("h1", shortened(floor.name, 110), "long" * (len(floor.name) > _LONG_NAME))
    header = f'<header class="top"><div>{_text("p", where)}{title}</div>{_code(address)}</header>'
    return header + (_voting(scene, floor) if floor.voting else _revealed(scene, floor))


def _gathering(scene: Scene, address: str) -> str:
    steps = (tr("Scan the code with your phone."), tr("Pick your name."), tr("The facilitator lets you in."))
    count = tr_plural("{count:,} expert has joined", "{count:,} experts have joined", count=scene.joined)
    return (
        f'<div class="gathering"><div>{_text("h1", shortened(scene.study, 80))}'
        f"<ol>{''.join(_text('li', step) for step in steps)}</ol>"
        f"{_text('p', tr('Your name never appears on this screen.'), 'aside')}"
        f"{_text('p', count if scene.joined else tr('Nobody has joined yet'), 'joined')}</div>"
        f"<div>{_code(address)}{_text('p', address.removeprefix('http://'), 'address')}</div></div>"
    )


def _to_lean_on(scene: Scene, floor: RiskOnFloor) -> str:
    events, annual = (floor.usual.get(Quantity(term)) for term in (Term.EVENTS, Term.ANNUAL_LOSS))
    if floor.told:
        said = tr("This is a scenario. It was first put as {scenario}.", scenario=floor.told.sentence(scene.currency))
    elif events is None or annual is None:
        said = tr("Answer from what you know, on your own phone.")
    else:
        said = tr(
            "History, as fitted: {events} events per {period}, and {annual} a year in the long run.",
            events=figure_words.shown(Quantity(Term.EVENTS), events),
            period=scene.period,
            annual=figure_words.shown(Quantity(Term.ANNUAL_LOSS), annual, scene.currency),
        )
    least = tr("Count only losses of {threshold} or more.", threshold=money(floor.threshold, scene.currency))
    caveat = vote_words.fit_caveat(floor.usual, floor.observed, scene.currency)
    return sentences(said, caveat, least if floor.threshold else None)


def _voting(scene: Scene, floor: RiskOnFloor) -> str:
    story = "".join(_text("p", one.sentence) for one in floor.situations)
    count = tr("of {asked} have answered", asked=floor.asked)
    ring = f'<div class="ring" style="--share: {floor.answered / floor.asked:.3f}"><b>{floor.answered}</b></div>'
    return (
        f'<div class="voting"><div class="risk"><div class="story paged">{story}</div>'
        f"{past_picture(floor.years, scene.currency)}{_text('p', _to_lean_on(scene, floor), 'lean')}</div>"
        f'<div class="count" role="status">{ring}{_text("p", count)}{_TIMER}</div></div>'
    )


def _revealed(scene: Scene, floor: RiskOnFloor) -> str:
    verdict = vote_words.verdict(floor.votes) if floor.votes else tr("This risk has no answers yet.")
    if not floor.votes or (outcome := floor.votes[-1].outcome) is None:
        return f'<div class="notice">{_text("p", verdict)}</div>'
    if isinstance(floor.capital, CapitalMove):
        side = _capital(floor.capital, scene.currency)
    elif floor.capital:
        side = _text("h2", tr("Capital")) + _text("p", floor.capital)
    else:
        quotes = "".join(_text("p", text, "quote") for text in outcome.quotes)
        side = quotes and f'{_text("h2", tr("The arguments"))}<div class="paged">{quotes}</div>'
        side += _text("p", vote_words.implied_caveat(floor.votes[-1:]) or "", "aside")
    return (
        f'<div class="revealed"><div>{dots_picture(floor, scene.period, scene.currency)}</div>'
        f"<aside>{_text('p', verdict, 'verdict')}{side}{_TIMER}</aside></div>"
    )


def _capital(move: CapitalMove, currency: str) -> str:
    bars = [(tr("After round {number}", number=number), var, "blend") for number, var in move.after.items()]
    bars = bars if move.history is None else [(tr("History alone"), move.history, "history"), *bars]
    longest = max(var for _, var, _ in bars) or 1.0
    rows = "".join(
        f"<div><p>{_text('span', name)}{_text('strong', two_digits(var, currency))}</p>"
        f'<i class="{kind}" style="width: {var / longest:.1%}"></i></div>'
        for name, var, kind in bars
    )
    title = tr("This risk's capital")
    caveat = joined([tr("For {years}.", years=return_period(move.level)), vote_words.capital_caveat(move)], " ")
    return (
        f'{_text("h2", title)}<div class="bars">{rows}</div>'
        f"{_text('p', vote_words.total_sentence(move, currency))}{_text('p', caveat, 'aside')}"
    )
