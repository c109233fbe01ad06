"""Charts of the Bayesian fits: posteriors, traces, drift and components."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from elicitation.distributions import Array
from elicitation.fitting.samplers.averaging import SplicedFits, Variant
from elicitation.fitting.samplers.pooling import MixtureFit
from elicitation.reports import figures
from elicitation.reports.escaping import chart_label
from elicitation.reports.figures import HISTORY, LAW_COLOURS, Trace, figure, line, log_axis, titled
from elicitation.reports.losses.loss_charts import histogram
from elicitation.units import round_money

_SOURCE_COLOURS = (HISTORY, *LAW_COLOURS, figures.NEUTRAL)


def posterior_chart(runs: Sequence[Array], title: str, word: str) -> go.Figure:
    """One outline for each run or chain. Where they agree, they lie on one another."""
    ends = np.quantile(np.concatenate(runs), [0.002, 0.998])
    log = bool(0 < 20 * ends[0] < ends[1])
    traces = [
        histogram(np.clip(draws, *ends), colour, log) | {"name": f"{word} {i}", "showlegend": True}
        for i, (draws, colour) in enumerate(zip(runs, LAW_COLOURS, strict=False), 1)
    ]
    return figure(traces, log_axis(title, "", ends) if log else titled(title), {"visible": False}, 240)


def trace_chart(chains: Array, title: str, sweeps: int) -> go.Figure:
    steps = np.linspace(sweeps // 4, sweeps, chains.shape[1]).round()
    traces: list[Trace] = [
        line(steps, chain, colour, f"Chain {i}") | {"line": {"color": colour, "width": 1}}
        for i, (chain, colour) in enumerate(zip(chains, LAW_COLOURS, strict=False), 1)
    ]
    return figure(traces, titled("Sweep"), titled(title), 240)


def tempering_chart(fits: SplicedFits) -> go.Figure:
    """The sampler's trace: how much of the likelihood each stage had taken in."""
    traces = [
        line(range(1, len(heats)), heats[1:], colour, one.fit.law.title.split()[0], mode="lines+markers")
        for one, colour in zip(fits.posteriors.values(), LAW_COLOURS, strict=False)
        for heats in [one.runs[0].temperatures]
    ]
    return figure(traces, titled("Stage"), titled("Temperature", type="log", exponentformat="power"), 240)


def drift_chart(years: Sequence[Variant]) -> go.Figure:
    reach = {
        "array": [one.alpha.high - one.alpha.mean for one in years],
        "arrayminus": [one.alpha.mean - one.alpha.low for one in years],
    }
    labels, means = [one.label for one in years], [one.alpha.mean for one in years]
    trace = line(labels, means, HISTORY, mode="markers", marker={"size": 9}, error_y=reach)
    return figure([trace], {"type": "category"}, titled("Tail index; lower is heavier", rangemode="tozero"), 260)


def sources_chart(mixture: MixtureFit, currency: str) -> go.Figure:
    """Which source feeds each component."""
    names = [f"{i}: around {round_money(law.median, currency)}" for i, law in enumerate(mixture.law.components, 1)]
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "x": one.members,
            "y": list(range(len(names))),
            "name": chart_label(one.name, 40),
        }
        | {"marker": {"color": colour}, "hovertemplate": "%{x:,.0f}"}
        for one, colour in zip(mixture.sources, _SOURCE_COLOURS, strict=False)
    ]
    x = titled("Losses in the component")
    return figure(traces, x, figures.named_rows(names), figures.rows_height(len(names)), barmode="stack")
