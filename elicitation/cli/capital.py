"""`elicitation capital`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from elicitation.cli.output import AsJson, Scheduler, print_json, print_report, progress
from elicitation.errors import InputError, naming
from elicitation.language import Message, Phrase, about
from elicitation.nesting import require_modest
from elicitation.outputs import check_output, write_output
from elicitation.units import percent

if TYPE_CHECKING:
    from elicitation.capital.model.cells import Model


def capital(
    file: Annotated[Path, typer.Argument(metavar=Phrase("MODEL.toml"), help=Phrase("A model file."))],
    weight: Annotated[
        float | None, typer.Option(help=Phrase("What if the experts had this weight, from 0 to 1?"))
    ] = None,
    interval: Annotated[
        bool, typer.Option("--interval", help=Phrase("Add the 90% interval of every VaR. It takes some seconds."))
    ] = False,
    observed: Annotated[
        bool, typer.Option("--observed", help=Phrase("Add each risk's largest loss and worst year."))
    ] = False,
    bridge: Annotated[bool, typer.Option("--bridge", help=Phrase("Add the bridge from history to the blend."))] = False,
    by_answer: Annotated[
        bool, typer.Option("--by-answer", help=Phrase("Add each risk's VaR under each expert's answer."))
    ] = False,
    curve: Annotated[bool, typer.Option("--curve", help=Phrase("Add capital over the experts' weight."))] = False,
    exceedance: Annotated[bool, typer.Option("--exceedance", help=Phrase("Add the losses by return period."))] = False,
    tornado: Annotated[
        bool, typer.Option("--tornado", help=Phrase("Add the inputs that move capital most. It adds --interval too."))
    ] = False,
    reverse_stress: Annotated[
        bool, typer.Option("--reverse-stress", help=Phrase("Add what would use up the appetite, for the main risks."))
    ] = False,
    covariance: Annotated[
        bool, typer.Option("--covariance", help=Phrase("Add the variances and covariances of the yearly losses."))
    ] = False,
    dependence_curve: Annotated[
        str | None,
        typer.Option(metavar="correlation|theta|rate", help=Phrase("Add capital over a dependence's parameter.")),
    ] = None,
    mend_correlations: Annotated[
        bool,
        typer.Option("--mend-correlations", help=Phrase("Take the nearest valid correlations, and say what changed.")),
    ] = False,
    monte_carlo: Annotated[
        int | None, typer.Option(metavar=Phrase("YEARS"), help=Phrase("Add a simulated cross-check."))
    ] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, help=Phrase("For intervals, copulas and Monte Carlo; the model's by default."))
    ] = None,
    jurisdiction: Annotated[
        str | None, typer.Option(metavar="basel|eu|uk", help=Phrase("Whose rules Basel III's figure follows."))
    ] = None,
    first_bucket_losses: Annotated[
        bool,
        typer.Option("--first-bucket-losses", help=Phrase("Let losses enter Basel III's multiplier in bucket 1 too.")),
    ] = False,
    postings: Annotated[
        Path | None,
        typer.Option(metavar=Phrase("FILE.csv"), help=Phrase("Write the postings behind Basel III's loss component.")),
    ] = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """VaR, ES and allocation, historical and blended."""
    from elicitation.capital.analysis.run import adjusted, run_capital
    from elicitation.capital.model.model_file import load_model
    from elicitation.fitting.runner import Runner, cluster

    require_modest({"--seed": seed, "--monte-carlo": monte_carlo})
    with progress() as report:
        report(Phrase("Reading the model"))
        model = load_model(file)
        with naming(str(file)):
            model = adjusted(model, weight, seed, jurisdiction, first_bucket_losses)
            ledger = _postings_file(model, postings) if postings else b""
            report(Phrase("Computing capital"))
            executor = cluster(scheduler) if scheduler else None
            runner = Runner(executor, lambda stage, done: report(about(stage, percent(done, 0))))
            run = run_capital(
                model,
                runner,
                interval=interval,
                bridge=bridge,
                by_answer=by_answer,
                curve=curve,
                exceedance=exceedance,
                observed=observed,
                simulated_years=monte_carlo,
                tornado=tornado,
                reverse_stress=reverse_stress,
                mend_correlations=mend_correlations,
                covariance=covariance,
                dependence_curve=dependence_curve,
            )
    if postings:
        write_output(postings, ledger)
    if as_json:
        print_json(run.to_dict())
    else:
        from elicitation.reports.capital.run_report import run_report  # it loads the database's modules

        print_report(run_report(run), run.lesser_warnings)


def _postings_file(model: "Model", path: Path) -> bytes:
    from elicitation.reports.capital.regulatory_views import postings_table

    if not (model.loss_component and model.records):
        raise InputError(
            Message(
                "no-postings-to-write",
                "--postings needs a loss component that comes from dated losses. Give the model losses and "
                "[regulatory], with a euro_rate unless it is in euros, and without annual_losses.",
            )
        )
    check_output(path)
    if path.exists():  # it may be any of the loss files that the model names
        raise InputError(Message("postings-file-exists", "{file} exists already. Name a new file.", file=path))
    return postings_table(model.records.losses, model.loss_component, model.currency).to_csv()
