"""The page's form of `ReadOptions`: the same questions that the command line's options answer."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from elicitation.errors import Doubt, InputError
from elicitation.fitting.sample import Sample
from elicitation.losses.encoding import CODE_PAGES
from elicitation.losses.loss_table import Losses
from elicitation.losses.options import NO_COLUMN, ReadOptions
from elicitation.losses.reader import ROLES, LossFile
from elicitation.losses.sheets import Sheet
from elicitation.reports.escaping import markdown
from elicitation.study.data.histories import History
from elicitation.taxonomy import BUSINESS_LINES, CATEGORIES
from elicitation.ui import widgets
from elicitation.ui.widgets import forms
from elicitation.units import counted

_COLUMN_TITLES = dict(
    zip(ROLES, ("Amount", "Date", "Risk category", "Business line", "Event ID", "Events in a row"), strict=True)
)
_MEANINGS: dict[str, Mapping[str, str]] = {
    "dates": {
        "dmy": "Day first: 03/04 is 3 April",
        "mdy": "Month first: 03/04 is 4 March",
        "ymd": "Year first: 23/01/05 is 5 January 2023",
    },
    "decimal": {".": "A point: 1,250.50", ",": "A comma: 1.250,50"},
    "unit": {"1": "Whole units", "1000": "Thousands", "1000000": "Millions"},
    "encoding": {"utf-8": "Unicode (UTF-8)", **CODE_PAGES},
}
_MOST_LABELS = 60


class Choices:
    """What the user has said about one uploaded file."""

    def __init__(self, file_id: str, currency: str) -> None:
        self.file_id, self.currency = file_id, currency
        self._values: dict[str, Any] = st.session_state.setdefault(self.key("options"), {"currency": currency})

    def key(self, name: str) -> str:
        return f"{self.file_id}-{name}"

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(**self._values)

    @property
    def state(self) -> tuple[str, str]:
        return self.file_id, repr(self._values)

    def carry_over(self, stored: History | None, headers: Sequence[str]) -> None:
        """Next year's file starts from this year's columns, labels and merges."""
        if stored and not st.session_state.get(self.key("carried")):
            st.session_state[self.key("carried")] = True
            earlier = stored.options.model_dump(exclude_defaults=True)
            self._values |= {
                name: earlier[name] for name in ("categories", "business_lines", "merge") if name in earlier
            }
            self._values |= {role: earlier[role] for role in ROLES if earlier.get(role) in headers}

    def _select(
        self, label: str, name: str, values: Sequence[str], shown: str | None, store: Callable[[Any], None], **more: Any
    ) -> None:
        key = self.key(f"{name}-{shown}-{hash(self.state)}")
        index = values.index(shown) if shown in values else None
        st.selectbox(markdown(label), values, index, key=key, on_change=lambda: store(st.session_state[key]), **more)

    def _option(
        self, label: str, option: str, values: Sequence[str], found: str | None = None, place: str = ""
    ) -> None:
        names = _MEANINGS.get(option, {NO_COLUMN: "(none)"})
        shown = None if place else self._values.get(option) or found
        self._select(
            label,
            option + place,
            values,
            shown,
            lambda value: self._values.update({option: value}),
            format_func=lambda value: names.get(value, value),
            placeholder="Choose" if place else "Automatic",
        )

    def ask(self, doubt: Doubt) -> None:
        with st.container(border=True):
            if doubt.option != "rates":
                self._option(doubt.question, doubt.option, doubt.choices, place="-question")
                return
            widgets.prose(f"{doubt.question} Give the exchange rates.")
            self._rate_fields([*self.options.rates, *doubt.choices], "question")

    def _rate_fields(self, codes: Sequence[str], place: str) -> None:
        rates = {
            code: forms.number_field(
                f"{self.currency} for one {code}",
                self.key(f"rate-{place}-{code}"),
                self.options.rates.get(code),
                hint="For example 10.85",
            )
            for code in codes
        }
        if st.button("Use these rates", key=self.key(f"rates-{place}")):
            with forms.saving():
                if any(rate.value <= 0 for rate in rates.values()):
                    raise InputError("An exchange rate is a number above 0.")
                self._values["rates"] = {code: rate.value for code, rate in rates.items()}

    def columns(self, headers: Sequence[str], file: LossFile | None) -> None:
        if not headers:
            return
        with st.container() if file else st.expander("Choose the columns"):
            for place, (role, title) in zip([*st.columns(3), *st.columns(3)], _COLUMN_TITLES.items(), strict=True):
                with place:
                    values = [*headers, *([] if role == "amount" else [NO_COLUMN])]
                    self._option(title, role, values, (file.columns[role] or NO_COLUMN) if file else None)

    def formats(self, sheets: Sequence[Sheet], file: LossFile | None) -> None:
        with st.expander("Formats and exchange rates"):
            source, dates, decimal, unit = st.columns(4)
            with source:
                if sheets and sheets[0].separator is None:
                    self._option("Sheet", "sheet", [sheet.name for sheet in sheets], file.sheet if file else None)
                else:
                    self._option("Encoding", "encoding", list(_MEANINGS["encoding"]))
            with dates:
                self._option("Order in dates", "dates", list(_MEANINGS["dates"]), file.dates if file else None)
            with decimal:
                self._option("Decimal mark", "decimal", list(_MEANINGS["decimal"]), file.decimal if file else None)
            with unit:
                self._option("Amounts are in", "unit", list(_MEANINGS["unit"]), f"{file.unit:.0f}" if file else None)
            if file and self.options.rates:
                self._rate_fields(list(self.options.rates), "formats")

    def labels(self, own: Losses, result: Losses) -> None:
        thin = [key.name for key, cell in result.cells.items() if Sample.of(cell.sizes).too_thin]
        hint = f" ({counted(len(thin), 'cell is', 'cells are')} too thin to fit)" if thin else ""
        with st.expander(f"Map your labels to Basel's, or merge cells{hint}", key=self.key("labels")):
            for option, basel, labels in (
                ("categories", CATEGORIES, {key.category for key in own.cells}),
                ("business_lines", BUSINESS_LINES, {key.business_line for key in own.cells} - {""}),
            ):
                self._mapping(option, basel, sorted(labels - set(basel))[:_MOST_LABELS])
            self._merging(result)

    def _mapping(self, option: str, basel: Sequence[str], labels: Sequence[str]) -> None:
        mapping = self._values.setdefault(option, {})
        if labels:
            st.markdown(f"**Your own {option.replace('_', ' ')}**")
        places = st.columns(2) if labels else []
        for i, label in enumerate(labels):

            def store(value: str, label: str = label) -> None:
                mapping.pop(label, None)
                mapping.update({} if value == label else {label: value})

            with places[i % 2]:
                self._select(
                    f'"{label}" counts as', f"{option}-{label}", [label, *basel], mapping.get(label, label), store
                )

    def _merging(self, losses: Losses) -> None:
        merges = self._values.setdefault("merge", {})
        sizes = {key.name: len(cell) for key, cell in losses.cells.items()}
        key = self.key(f"merge-{len(merges)}")

        def described(name: str) -> str:
            return f"{name}: {counted(sizes.get(name, 0), 'loss', 'losses')}"

        left, right = st.columns(2)
        sources = left.multiselect(
            "Merge these cells", sorted(sizes, key=sizes.__getitem__), format_func=described, key=f"{key}-from"
        )
        target = right.selectbox(
            "into this one",
            [name for name in sizes if name not in sources],
            None,
            format_func=described,
            key=f"{key}-to",
        )
        with st.container(horizontal=True):
            st.button(
                "Merge",
                disabled=not (sources and target),
                on_click=lambda: merges.update(dict.fromkeys(sources, target)),
            )
            if merges:
                st.button(f"Undo {counted(len(merges), 'merge')}", on_click=merges.clear)
        widgets.prose("\n".join(f"{source} is merged into {into}." for source, into in merges.items()))
