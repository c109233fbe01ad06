"""`elicitation remind`."""

from typing import Annotated

import typer

from elicitation.cli import smtp_options as smtp
from elicitation.cli.output import AsJson, print_json, print_report, progress
from elicitation.cli.studies import DatabaseOption, LinkDays, PublicUrl, StudyName, database_warnings
from elicitation.errors import InputError
from elicitation.language import Message, Phrase, tr
from elicitation.limits import LINK_DAYS


def remind(
    study: StudyName,
    dry_run: Annotated[bool, typer.Option("--dry-run", help=Phrase("Say who is due one, and send nothing."))] = False,
    public_url: PublicUrl = None,
    link_days: LinkDays = LINK_DAYS,
    smtp_host: smtp.SmtpHost = None,
    smtp_from: smtp.SmtpFrom = None,
    smtp_port: smtp.SmtpPort = None,
    smtp_tls: smtp.SmtpTls = None,
    smtp_user: smtp.SmtpUser = None,
    smtp_ca_file: smtp.SmtpCaFile = None,
    smtp_timeout: smtp.SmtpTimeout = smtp.SECONDS,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Send the reminders that are due. The exit status is 1 if one failed, or is in doubt."""
    from elicitation.reports.panel import mail_views
    from elicitation.study.access.work import User
    from elicitation.study.remote.outbox import MailState, get_outbox
    from elicitation.study.remote.sending import PostOffice, send_due_reminders
    from elicitation.study.storage.database import Database
    from elicitation.study.studies import find_study
    from elicitation.ui.server.site import checked_url

    server = smtp.server(smtp_host, smtp_from, smtp_port, smtp_tls, smtp_user, smtp_ca_file, smtp_timeout)
    if not (dry_run or (server and public_url)):
        raise InputError(
            Message(
                "remind-not-set-up",
                "To send reminders, give --smtp-host, --smtp-from and the app's --public-url. "
                "To see who is due one, add --dry-run.",
            )
        )
    base = public_url and checked_url(public_url)
    post = PostOffice(server, lambda token: f"{base}/join/{token}", link_days) if server and not dry_run else None
    with progress() as report, Database(database, create=False) as opened:
        report(tr("Sending the reminders"))
        user = User(opened)
        study_id = find_study(user, study).id
        before = get_outbox(user, study_id)
        receipts = send_due_reminders(user, study_id, post)
    warnings = [*mail_views.schedule_warnings(before), *database_warnings(database)]
    if as_json:
        lists: dict[str, list[dict[str, str]]] = {key: [] for key in ("sent", "failed", "unknown", "skipped", "due")}
        for one in receipts:
            lists[("skipped" if one.reason else "due") if one.state is MailState.UNSENT else one.state].append(
                one.to_dict()
            )
        deadline = before.deadline and f"{before.deadline.at.isoformat()}Z"
        print_json({"round": before.round_number, "deadline": deadline, **lists, "warnings": warnings})
    else:
        print_report([mail_views.receipts_table(receipts) if receipts else tr("No reminder is due.")], warnings)
    raise typer.Exit(int(any(one.state in (MailState.FAILED, MailState.UNKNOWN) for one in receipts)))
