"""Signing on through the firm's OIDC provider. It ends in a short-lived link, so all else knows only links."""

import html
import importlib.util
import json
import time
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import streamlit as st
from pydantic import StringConstraints

from elicitation.errors import InputError, naming
from elicitation.language import Message, tr
from elicitation.losses.encoding import decode
from elicitation.losses.reader import read_file
from elicitation.reports.escaping import markdown
from elicitation.sections import Section, validate
from elicitation.study.access import links
from elicitation.study.access.work import Role, User
from elicitation.ui.server.site import site

_SHORTEST_SECRET = 32
_INSTALL = 'pip install ".[sign-on]"'  # untranslated: a command


class Provider(Section):
    """`trust_email` is for a provider that vouches for every address, and so sends no email_verified."""

    server_metadata_url: Annotated[str, StringConstraints(pattern=r"^(https://|http://(127\.0\.0\.1|localhost)[:/])")]
    client_id: str
    client_secret: str
    cookie_secret: str
    trust_email: bool = False


def load_provider(path: Path) -> dict[str, Any]:
    if not all(importlib.util.find_spec(name) for name in ("authlib", "httpx")):
        raise InputError(
            Message(
                "sign-on-libraries-missing",
                "--sign-on needs its libraries. In the project's folder: {command}",
                command=_INSTALL,
            )
        )
    with naming(str(path)):
        try:
            values = tomllib.loads(decode(read_file(path))[0])
        except tomllib.TOMLDecodeError as error:
            raise InputError(
                Message("sign-on-not-toml", "This is not valid TOML: {cause}. Correct that line.", cause=error)
            ) from None
        # Checked here, since the usual message would print the value.
        secret = values.get("cookie_secret")
        if not (
            isinstance(secret, str) and len(secret) >= _SHORTEST_SECRET and isinstance(values.get("client_secret"), str)
        ):
            raise InputError(
                Message(
                    "sign-on-secrets-missing",
                    "Give client_secret, and a random cookie_secret of {least} characters or more, in quotes.",
                    least=_SHORTEST_SECRET,
                )
            )
        return validate(Provider, values).model_dump()


def secrets() -> dict[str, Any]:
    """As `st.login` wants them."""
    if site.provider is None:
        return {}
    settings = {name: value for name, value in site.provider.items() if name != "trust_email"}
    return {"auth": settings | {"redirect_uri": f"{site.public_url}/oauth2callback"}}


def verified_email(claims: Mapping[str, Any], trust_email: bool) -> str | None:
    email, verified = claims.get("email"), claims.get("email_verified", trust_email)
    return email if isinstance(email, str) and verified in (True, "true") else None


def _open(address: str) -> None:
    """A whole new page, since only a response can set or clear the cookie."""
    script = f"<script>location.replace({json.dumps(address)})</script>"
    label = html.escape(tr("Continue"))
    st.html(f'<a href="{html.escape(address)}">{label}</a>{script}', unsafe_allow_javascript=True)


def _place_label(place: links.Membership) -> str:
    return {
        Role.FACILITATOR: tr("{study}, as facilitator", study=place.study),
        Role.EXPERT: tr("{study}, as expert", study=place.study),
        Role.EVALUATOR: tr("{study}, as evaluator", study=place.study),
        Role.VIEWER: tr("{study}, as viewer", study=place.study),
    }[place.role]


def offer() -> None:
    """Offer the sign-on to a browser with no live link, and after it the studies that the account is in."""
    claims: dict[str, Any] = st.user.to_dict()
    # Streamlit's own cookie lasts 30 days, whatever has become of the account.
    if not claims.get("is_logged_in") or time.time() - claims.get("iat", 0) > links.SIGN_ON.total_seconds():
        st.button(tr("Sign in with your work account"), type="primary", on_click=st.login)
        st.caption(tr("Or open your personal link, if you were given one."))
        return
    email = verified_email(claims, bool(site.provider and site.provider["trust_email"]))
    places = links.memberships(site.database, email) if email else []
    if email is None:
        st.error(tr("Your account has no verified e-mail address, so it cannot be matched to a study. Ask for a link."))
    elif not places:
        st.info(markdown(tr("{email} is in no study. Ask your facilitator to add this address.", email=email)))
    else:
        st.markdown(markdown(tr("You are signed in as {email}. Open a study:", email=email)))
    for place in places:
        if st.button(markdown(_place_label(place)), key=f"place-{place.participant_id}") and email:
            _open(f"{site.base_path}/join/{links.sign_on(site.database, email, place.participant_id)}")
    st.button(tr("Sign out"), on_click=st.logout, type="tertiary")


def leave_button(user: User) -> None:
    if site.provider and st.sidebar.button(tr("Switch study or sign out"), type="tertiary"):
        links.sign_out(user)
        _open(f"{site.base_path}/leave")
        st.stop()
