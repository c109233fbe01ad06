"""Who will read what is typed in a field. Every field whose text is kept says so beneath it."""

import streamlit as st

from elicitation.language import Phrase, word

EVALUATORS = Phrase("Read by facilitators and evaluators only.")
VIEWERS = Phrase("Read by facilitators and evaluators, and by viewers with participants' names hidden.")
EXPERTS = Phrase("Read by facilitators and evaluators, and by experts with participants' names hidden.")
EVERYONE = Phrase("Read by everyone in the study, by experts and viewers with participants' names hidden.")
NAMES = Phrase("Facilitators and evaluators read names. Viewers read only that of whoever validates a result.")


def say(readers: str) -> None:
    st.caption(word(readers))
