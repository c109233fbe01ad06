"""How a signer came in, which says how sure a reader can be that it was them."""

from elicitation.language import Phrase
from elicitation.study.access.signatures import Signature, Way

_WAYS = {
    Way.LINK: Phrase("through a link that the facilitator made"),
    Way.SIGN_ON: Phrase("signed in with their work account"),
    Way.IN_ROOM: Phrase("entered by the facilitator"),
    Way.UNRECORDED: Phrase("how they came in was not recorded"),
}


def way_in(signature: Signature) -> str:
    """As it stands in brackets after their name."""
    if signature.beside_facilitator:
        return Phrase("{way}, in a browser that also held a facilitator's link", way=_WAYS[signature.way])
    return _WAYS[signature.way]


def way_in_full(signature: Signature) -> str | None:
    """What a validator needs beyond that."""
    if not signature.sealed:
        return Phrase("The release that took this signature did not seal names in the audit trail.")
    if signature.link_made:
        return Phrase("The link was made on {day}.", day=signature.link_made)
    return Phrase("The account's address was {address}.", address=signature.address) if signature.address else None
