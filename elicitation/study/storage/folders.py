"""Folders in which SQLite is not safe: a network's locks can fail, and a synchroniser copies its files one by one."""

import re
from contextlib import suppress
from pathlib import Path, PurePath

import psutil

from elicitation.language import Message

_NETWORK = re.compile(
    r"nfs\d?|cifs|smb\w*|afpfs|afs|webdav|davfs|ceph|lustre|glusterfs|sshfs|vboxsf|vmhgfs-fuse|gvfsd-fuse"
    r"|rclone|s3fs|gcsfuse|blobfuse2?|curlftpfs"
)
# untranslated: the names that these products give their folders
_SYNCHRONISED = {
    "OneDrive": r"OneDrive( ?- ?.+)?",
    "Dropbox": r"Dropbox( \(.+\)|-.+)?|.+ Dropbox",
    "Google Drive": r"Google ?Drive(-.+)?|My Drive|Mon Drive|Shared drives|Drive partagés",
    "iCloud": r"iCloud ?Drive|Mobile Documents",
    "Nextcloud": r"Nextcloud(\d|-.+)?",
    "ownCloud": r"ownCloud\d?",
    "Box": r"Box Sync|Box-Box",
    "Seafile": r"Seafile",
    "pCloud": r"pCloud ?Drive",
    "Synology Drive": r"Synology ?Drive(-.+)?",
    "Proton Drive": r"Proton ?Drive(-.+)?",
}
# untranslated: the files that they keep at the top of a folder of any name
_MARKERS = {".dropbox.cache": "Dropbox", ".stfolder": "Syncthing", ".nextcloudsync.log": "Nextcloud"}


def _network_kind(path: PurePath) -> str | None:
    if path.drive.upper().startswith("\\\\?\\UNC") or re.match(r"\\\\[^?.]", path.drive):
        return "SMB"
    with suppress(OSError):
        mounts = [one for one in psutil.disk_partitions(all=True) if path.is_relative_to(one.mountpoint)]
        # Of two at one place, such as an automounter's and the share, the later covers the earlier.
        if mount := max(reversed(mounts), key=lambda one: len(one.mountpoint), default=None):
            kind = mount.fstype.removeprefix("fuse.")
            return kind if _NETWORK.fullmatch(kind) else "SMB" if "remote" in mount.opts.split(",") else None
    return None


def _synchroniser(path: PurePath) -> str | None:
    for folder in path.parents:
        for product, names in _SYNCHRONISED.items():
            if re.fullmatch(names, folder.name, re.IGNORECASE):
                return product
        for marker, product in _MARKERS.items():
            with suppress(OSError):
                if Path(folder, marker).exists():
                    return product
    return None


def folder_warnings(path: PurePath) -> list[str]:
    """For a database at this path, whose links have been resolved."""
    if kind := _network_kind(path):
        return [
            Message(
                "database-on-network",
                "{database} is on a network drive ({kind}), where a database in use can be damaged. "
                "Work on a local disk or in PostgreSQL, and keep only backups there.",
                database=path,
                kind=kind,
            )
        ]
    if product := _synchroniser(path):
        return [
            Message(
                "database-synchronised",
                "{database} is in a folder that {product} synchronises, where a database in use can be damaged, and "
                "every name and answer is copied elsewhere. Work in a folder that is not synchronised.",
                database=path,
                product=product,
            )
        ]
    return []
