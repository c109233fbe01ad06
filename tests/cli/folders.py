"""What lies in a folder, to hold against what lay there before."""

import hashlib


def contents(folder):
    """The index of a log is left out of the hashes: even a reader marks its place there."""
    return {
        path.relative_to(folder).as_posix(): path.is_file()
        and not path.name.endswith("-shm")
        and hashlib.sha256(path.read_bytes()).hexdigest()
        for path in folder.rglob("*")
    }
