"""The lock files agree with pyproject.toml and with each other. `make lock` mends a failure here."""

import tomllib
from importlib import metadata
from itertools import product
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
RUNTIME, DEVELOPMENT, LOWEST = "requirements.txt", "requirements-dev.txt", "requirements-lowest.txt"
EXTRAS = {RUNTIME: [], DEVELOPMENT: ["dev"], LOWEST: ["dev"]}
USERS_EXTRAS = PROJECT["optional-dependencies"].keys() - {"dev", "bench"}

SYSTEMS = [
    {"sys_platform": "linux", "platform_system": "Linux", "os_name": "posix"},
    {"sys_platform": "darwin", "platform_system": "Darwin", "os_name": "posix"},
    {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt"},
]
PYTHONS = [{"python_version": f"3.{minor}", "python_full_version": f"3.{minor}.0"} for minor in range(11, 16)]
MACHINES = [system | python for system, python in product(SYSTEMS, PYTHONS)]
LOWEST_MACHINE = SYSTEMS[0] | PYTHONS[0]


def applies(requirement, machine, extras=()):
    marker = requirement.marker
    return marker is None or any(marker.evaluate(machine | {"extra": extra}) for extra in ("", *extras))


def declared(extras):
    """What pyproject.toml asks for with these extras, which may name others of its own."""
    for line in PROJECT["dependencies"] + [
        line for extra in extras for line in PROJECT["optional-dependencies"][extra]
    ]:
        requirement = Requirement(line)
        yield from declared(requirement.extras) if requirement.name == PROJECT["name"] else [requirement]


def pins(lock, machine):
    """Only `name==version` may stand in a lock: an index or a path would tie it to the machine that made it."""
    found = {}
    for line in (ROOT / lock).read_text("utf-8").splitlines():
        if not line.startswith("#") and applies(requirement := Requirement(line), machine):
            assert [one.operator for one in requirement.specifier] == ["=="], line
            assert requirement.name not in found, line
            found[requirement.name] = Version(next(iter(requirement.specifier)).version)
    return found


def needs(requirement, version):
    """What a package asks for in turn, which is known only if this very version is installed."""
    installed = next(iter(metadata.distributions(name=requirement.name)), None)
    lines = installed.requires if installed and Version(installed.version) == version else None
    return [one for one in map(Requirement, lines or []) if applies(one, {}, requirement.extras)]


@pytest.mark.parametrize("lock", EXTRAS)
def test_a_lock_satisfies_pyproject(lock):
    for machine in [LOWEST_MACHINE] if lock == LOWEST else MACHINES:
        pinned = pins(lock, machine)
        for requirement in declared(EXTRAS[lock]):
            if applies(requirement, machine):
                version = pinned.get(canonicalize_name(requirement.name))
                assert version, f"{lock} lacks {requirement}"
                assert version in requirement.specifier, f"{lock} has {version} for {requirement}"


@pytest.mark.parametrize("lock", [RUNTIME, DEVELOPMENT])
def test_a_lock_holds_what_its_packages_need(lock):
    pinned, seen = pins(lock, {}), set()
    wanted = {requirement for requirement in declared(EXTRAS[lock]) if applies(requirement, {})}
    while wanted:
        seen.add(requirement := wanted.pop())
        version = pinned.get(canonicalize_name(requirement.name))
        assert version, f"{lock} lacks {requirement}"
        wanted |= set(needs(requirement, version)) - seen


def test_users_run_the_versions_that_are_tested():
    for machine in MACHINES:
        assert pins(RUNTIME, machine).items() <= pins(DEVELOPMENT, machine).items()


def test_the_lowest_lock_sits_on_every_lower_bound():
    pinned = pins(LOWEST, LOWEST_MACHINE)
    bounds = {
        canonicalize_name(requirement.name): Version(one.version)
        for requirement in declared(USERS_EXTRAS)
        for one in requirement.specifier
        if one.operator == ">="
    }
    assert bounds.keys() == {canonicalize_name(requirement.name) for requirement in declared(USERS_EXTRAS)}
    assert {name: pinned.get(name) for name in bounds} == bounds
