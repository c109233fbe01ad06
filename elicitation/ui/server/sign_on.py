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
from elicitation.losses.encoding import decode
from elicitation.losses.reader import read_file
from elicitation.reports.escaping import markdown
from elicitation.sections import Section, validate
from elicitation.study.access import links
from elicitation.study.access.work import User
from elicitation.ui.server.site import site

_SHORTEST_SECRET = 32


class Provider(Section):
    """`trust_email` is for a provider that vouches for every address, and so sends no email_verified."""

    server_metadata_url: Annotated[str, StringConstraints(pattern=r"^(https://|http://(127\.0\.0\.1|localhost)[:/])")]
    client_id: str
    client_secret: str
    cookie_secret: str
    trust_email: bool = False


def load_provider(path: Path) -> dict[str, Any]:
    if not all(importlib.util.find_spec(name) for name in ("authlib", "httpx")):
        raise InputError('--sign-on needs its libraries. In the project\'s folder: pip install ".[sign-on]"')
    with naming(str(path)):
        try:
            values = tomllib.loads(decode(read_file(path))[0])
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"This is not valid TOML: {error}. Correct that line.") from None
        # Checked here, since the usual message would print the value.
        secret = values.get("cookie_secret")
        if not (
            isinstance(secret, str) and len(secret) >= _SHORTEST_SECRET and isinstance(values.get("client_secret"), str)
        ):
            raise InputError(
                f"Give client_secret, and a random cookie_secret of {_SHORTEST_SECRET} characters or more, in quotes."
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
    st.html(f'<a href="{html.escape(address)}">Continue</a>{script}', unsafe_allow_javascript=True)


def offer() -> None:
    """For a browser with no live link."""
    claims: dict[str, Any] = st.user.to_dict()
    # Streamlit's own cookie lasts 30 days, whatever has become of the account.
    if not claims.get("is_logged_in") or time.time() - claims.get("iat", 0) > links.SIGN_ON.total_seconds():
        st.button("Sign in with your work account", type="primary", on_click=st.login)
        st.caption("Or open your personal link, if you were given one.")
        return
    email = verified_email(claims, bool(site.provider and site.provider["trust_email"]))
    places = links.memberships(site.database, email) if email else []
    if email is None:
        st.error("Your account has no verified e-mail address, so it cannot be matched to a study. Ask for a link.")
    elif not places:
        st.info(markdown(f"{email} is in no study. Ask your facilitator to add this address."))
    else:
        st.markdown(markdown(f"You are signed in as {email}. Open a study:"))
    for place in places:
        if st.button(markdown(f"{place.study}, as {place.role}"), key=f"place-{place.participant_id}") and email:
            _open(f"{site.base_path}/join/{links.sign_on(site.database, email, place.participant_id)}")
    st.button("Sign out", on_click=st.logout, type="tertiary")


def leave_button(user: User) -> None:
    if site.provider and st.sidebar.button("Switch study or sign out", type="tertiary"):
        links.sign_out(user)
        _open(f"{site.base_path}/leave")
        st.stop()
