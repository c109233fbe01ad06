"""All that a validated version's pack shows, as plain values that can be compared. Names are kept apart."""

from dataclasses import replace

import pytest

from elicitation.capital.model.model_file import dump_model
from elicitation.reports.pack import history_chapters, method_chapters, panel_chapters
from elicitation.reports.pack.parts import filled
from elicitation.reports.table import Table
from elicitation.study.results import blending, dossier, versions


def evidence(user, study_id, version):
    found = dossier.get_dossier(user, study_id, version=version)
    unsigned = [replace(one, signature=one.signature and replace(one.signature, name="")) for one in found.experts]
    shown = replace(found, roll=[""] * len(found.roll), experts=unsigned)
    chapters = (
        history_chapters.data_parts,
        history_chapters.fit_parts,
        panel_chapters.panel_parts,
        panel_chapters.round_parts,
        method_chapters.override_parts,
    )
    parts = filled(
        [*(part for chapter in chapters for part in chapter(shown)), panel_chapters.simulations_table(shown)]
    )
    whole, experts = blending.influence(user, study_id, version)
    study = found.showing.study
    return {
        "figures": found.showing.result.capital.to_dict(),
        "texts": [part for part in parts if isinstance(part, str)],
        "tables": {part.title: part.texts() for part in parts if isinstance(part, Table)},
        "influence": (whole, [(one.cells, one.var) for one in experts]),
        "study": (study.name, study.currency, study.period, study.level, study.options),
        "signature": replace(found.showing.result.version.signature, name="", address=""),
        "head": found.signing.digest,
    }


def evidence_of_each(user, study_id):
    return [evidence(user, study_id, one.number) for one in versions.list_versions(user, study_id)]


def names_in(user, study_id, version):
    """Who signed, in the version and in the trail, and who the experts were."""
    found = dossier.get_dossier(user, study_id, version=version)
    experts = {one.expert for one in blending.influence(user, study_id, version)[1]}
    return found.showing.result.version.signature.name, found.signing.actor, experts


def assert_each_version_replays(user, study_id):
    """The evidence that is read back from the trail must lead to the figure that was stored."""
    signed = [one.var for one in versions.list_versions(user, study_id)]
    assert [one["influence"][0] for one in evidence_of_each(user, study_id)] == pytest.approx(signed, rel=2e-5)


def to_be_signed(user, study_id):
    """What a draft's digest covers, less the trail's last entry, which an erasure or an import moves."""
    draft = blending.get_draft(user, study_id)
    return draft.model, dump_model(draft.model), draft.replies
