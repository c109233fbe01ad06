"""Signing on through the firm's OIDC provider. It ends in a short-lived link, so all else knows only links."""

import datetime as dt
import importlib.util
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlsplit

import streamlit as st
from pydantic import StringConstraints

from elicitation.errors import InputError, naming
from elicitation.language import Message, tr
from elicitation.losses.encoding import decode
from elicitation.losses.reader import read_file
from elicitation.nesting import parse_toml
from elicitation.reports.escaping import markdown
from elicitation.sections import Section, validate
from elicitation.study.access import links
from elicitation.study.access.work import Role
from elicitation.ui.server.site import site
from elicitation.ui.widgets import open_address

_SHORTEST_SECRET = 32
_INSTALL = 'pip install ".[sign-on]"'  # untranslated: a command

_ENTRA = re.compile(r"login\.(partner\.)?microsoftonline\.(com|us|cn)|sts\.windows\.net|login\.windows\.net")
_MANY_TENANTS = ("common", "organizations", "consumers")


class Provider(Section):
    """`trust_email` is for a provider that vouches for every address, and so sends no email_verified.

    It does not count for Microsoft Entra.
    """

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
            values = parse_toml(decode(read_file(path))[0])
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
        provider = validate(Provider, values)
        address = provider.server_metadata_url
        if _is_entra(address) and urlsplit(address).path.lower().strip("/").partition("/")[0] in _MANY_TENANTS:
            raise InputError(
                Message(
                    "sign-on-many-tenants",
                    "server_metadata_url lets in the accounts of any firm. Give the address that has your tenant's ID.",
                )
            )
        return provider.model_dump()


def secrets() -> dict[str, Any]:
    """As `st.login` wants them."""
    if site.provider is None:
        return {}
    settings = {name: value for name, value in site.provider.items() if name != "trust_email"}
    return {"auth": settings | {"redirect_uri": f"{site.public_url}/oauth2callback"}}


def _is_entra(address: str) -> bool:
    return bool(_ENTRA.fullmatch(urlsplit(address).hostname or ""))


def verified_email(claims: Mapping[str, Any], trust_email: bool) -> str:
    """The account's address, or nothing unless the provider vouches for it.

    Microsoft Entra does so by xms_edov. Its address is otherwise whatever an administrator or a guest has typed.
    """
    said = [str(claims[name]).lower() in ("true", "1") for name in ("email_verified", "xms_edov") if name in claims]
    verified = all(said) if said else trust_email and not _is_entra(str(claims.get("iss", "")))
    email = claims.get("email")
    return email.strip().lower() if verified and isinstance(email, str) else ""


def account_of(claims: Mapping[str, Any], trust_email: bool) -> links.Account | None:
    """None unless the provider has vouched for somebody lately. Streamlit's own cookie lasts 30 days regardless."""
    issuer, subject, issued = (claims.get(name) for name in ("iss", "sub", "iat"))
    if not (claims.get("is_logged_in") and issuer and subject and isinstance(issued, int | float)):
        return None
    vouched_at = dt.datetime.fromtimestamp(issued, dt.UTC).replace(tzinfo=None)
    account = links.Account(str(issuer), str(subject), verified_email(claims, trust_email), vouched_at)
    return account if account.time_left else None


def _place_label(place: links.Membership) -> str:
    return {
        Role.FACILITATOR: tr("{study}, as facilitator", study=place.study),
        Role.EXPERT: tr("{study}, as expert", study=place.study),
        Role.EVALUATOR: tr("{study}, as evaluator", study=place.study),
        Role.VIEWER: tr("{study}, as viewer", study=place.study),
    }[place.role]


def offer() -> None:
    """Offer the sign-on to a browser with no live link, and after it the studies that the account is in."""
    account = account_of(st.user.to_dict(), bool(site.provider and site.provider["trust_email"]))
    if account is None:
        st.button(tr("Sign in with your work account"), type="primary", on_click=st.login)
        st.caption(tr("Or open your personal link, if you were given one."))
        return
    if places := links.memberships(site.database, account):
        st.markdown(tr("You are signed in with your work account. Open a study:"))
    elif not account.address:
        st.error(tr("Your account has no verified e-mail address, so it cannot be matched to a study. Ask for a link."))
    elif links.bound_elsewhere(site.database, account):
        st.error(tr("Another account has signed in with this address before. Ask your facilitator to release it."))
    else:
        st.info(
            markdown(tr("{email} is in no study. Ask your facilitator to add this address.", email=account.address))
        )
    for place in places:
        if st.button(markdown(_place_label(place)), key=f"place-{place.participant_id}"):
            open_address(f"{site.base_path}/join/{links.sign_on(site.database, account, place.participant_id)}")
    st.button(tr("Sign out"), on_click=st.logout, type="tertiary")
