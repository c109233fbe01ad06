"""Wrote `printed/`, `figures/` and the synthetic Excalibur files, from the files that `write.py` had left here.

It runs only against release 0.1.0, in the root of a checkout of that release:

    PYTHONPATH=. python path/to/record.py
"""

# The modules are those of that release, so their order cannot be checked against this one.
# ruff: noqa: I001

import json
import runpy
import tempfile
import tomllib
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from elicitation import __version__
from elicitation.capital.model_file import dump_model
from elicitation.panel.cooke import Assessments, Item
from elicitation.panel.excalibur import dump_excalibur
from elicitation.study import analyses, answers, audit, blending, cells, people, questionnaire, results, rounds, studies
from elicitation.study.access import Role, User
from elicitation.study.database import Database

HERE = Path(__file__).resolve().parent
recorded = SimpleNamespace(**runpy.run_path(str(HERE.parent / "recorded.py")))


def save(kind, name, content):
    """A line for each key, and ten digits for each number."""
    short = json.loads(json.dumps(content), parse_float=lambda text: float(f"{float(text):.10g}"))
    lines = [f"{json.dumps(key)}:{json.dumps(value, separators=(',', ':'))}" for key, value in short.items()]
    (HERE / kind).mkdir(exist_ok=True)
    (HERE / kind / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def write_panel():
    rng = np.random.default_rng(3)
    truths = rng.lognormal(5, 1, 8)
    items = tuple(Item(f"Q{i}", i > 4, x, f"Synthetic question {i}") for i, x in enumerate(truths, 1))
    middles = truths * rng.lognormal(0, 0.5, (4, 8))
    quantiles = middles[..., None] * np.array([1.2, 1.8, 2.5, 5])[:, None, None] ** [-1, 0, 1]
    quantiles[1, 2] = np.nan
    files = dump_excalibur(Assessments(tuple(f"Expert {i}" for i in range(1, 5)), items, quantiles))
    for ending, content in zip(("dtt", "rls"), files, strict=True):
        (HERE / f"panel.{ending}").write_bytes(content)


def draft(owner, study_id):
    found = blending.get_draft(owner, study_id)
    return {
        "model": tomllib.loads(dump_model(found.model)),
        "warnings": found.model.warnings,
        "obstacles": found.obstacles,
    }


def findings(owner, study_id):
    found = {}
    for cell in cells.list_cells(owner, study_id):
        for kind in analyses.Kind:
            one = analyses.get_analysis(owner, study_id, cell.id, kind)
            if one.job is None:
                continue
            entry = {"state": one.job.state, "message": one.job.message, "outdated": one.outdated}
            if ranking := one.findings.ranking:
                entry |= {"var": ranking.var, "flaws": {law: fit.flaw or "" for law, fit in ranking.fits.items()}}
            elif outliers := one.findings.outliers:
                entry["var"] = [row.var for row in outliers]
            else:
                spliced, mixture = one.findings.spliced, one.findings.mixture
                entry["var"] = spliced.average.var if spliced else mixture.capital.var
            found[f"{cell.name}: {kind}"] = entry
    return found


def finish_the_round(owner, study_id):
    """Accepts what is pending, and closes the round. Returns how many answers that were."""
    round_, count = rounds.get_board(owner, study_id).open_round, 0
    for person in people.list_people(owner, study_id):
        while person.profile.role is Role.EXPERT and (
            pending := [x for x in questionnaire.get_questionnaire(owner, study_id, person.id).questions if x.review]
        ):
            seat = answers.Seat(study_id, person.id, round_.id, pending[0].cell_id)
            answers.accept(owner, seat, pending[0].review.pass_id, "Accepted later")
            count += 1
    rounds.close_round(owner, study_id, round_.id)
    return count


def figures(owner, study_id):
    entries = audit.audit_trail(owner, study_id)[0][::-1]
    found = {
        "head": entries[-1].digest,
        "actions": [entry.action for entry in entries],
        "versions": [
            results.get_result(owner, study_id, version.number).capital.to_dict()
            for version in results.list_versions(owner, study_id)
        ],
        "draft": draft(owner, study_id),
        "findings": findings(owner, study_id),
    }
    if rounds.get_board(owner, study_id).open_round:
        found["pending"] = finish_the_round(owner, study_id)
        found["after the round"] = draft(owner, study_id)
    return found


def main():
    assert __version__ == "0.1.0"
    write_panel()
    for case, commands in recorded.COMMANDS.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder = recorded.lay_out(Path(scratch))
            save("printed", case, {command: recorded.run(command, folder) for command in commands})
    with tempfile.TemporaryDirectory() as scratch:
        owner = User(Database(str(recorded.write_database(Path(scratch) / "studies.db"))))
        for stem, name in recorded.STUDIES.items():
            save("figures", stem, figures(owner, studies.find_study(owner, name).id))
        owner.database.engine.dispose()


if __name__ == "__main__":
    main()
