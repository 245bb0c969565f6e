# SPDX-License-Identifier: GPL-2.0-only
"""The pytest plugin: one guest for many tests, each with boards of its own."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest

from . import cache, devicetree, kernels
from .agent import GuestDead
from .guest import Guest
from .host import SetupError
from .machine import MEMORY_MIB, Machine

MARKERS = (
    "board(*fragments, plug=True): device-tree fragments, or lambdas of the test's "
    "parameters that return one",
    "kernel(*names): run on these kernels only",
    "sanitizer: run on the sanitizer kernel only",
    "stock: do not run on the sanitizer kernel",
    "home(*names): the kernels that can show its fault, on which --once runs it",
    "userland(*packages, whole=False): Debian's packages that the guest needs",
)
# The slow tests of the tools name one kernel. These differ from it in what the tools can see.
ALSO_RUNS = {"6.18": "6.12", "6.12-armhf": "6.12"}
# Packages stay for the later tests, and whole ones take hundreds of MiB each.
WHOLE_MEMORY_MIB = 3072


@dataclass(frozen=True)
class Wanted:
    """A board as a marker asks for it."""

    name: str
    fragment: str
    plug: bool


@dataclass(frozen=True)
class Board:
    guest: Guest
    name: str

    @property
    def plugged(self) -> bool:
        return self.name in self.guest.plugged

    def plug(self) -> None:
        self.guest.plug(self.name)

    def unplug(self) -> None:
        self.guest.unplug(self.name)


WANTED = pytest.StashKey[list[Wanted]]()


class Rig:
    """Keeps a healthy guest at hand, booting another when one is spoilt."""

    def __init__(self, machine: Machine, faults: dict[str, str]) -> None:
        self.machine = machine
        self.faults = faults
        self._guest: Guest | None = None
        self._boot_error: SetupError | None = None

    def guest(self) -> Guest:
        if self._boot_error:
            raise self._boot_error
        if not self._guest:
            try:
                self._guest = self.machine.start()
            except SetupError as error:
                self._boot_error = error
                raise
            self._guest.log.clear()
        return self._guest

    def discard(self) -> None:
        self.machine.stop()
        self._guest = None

    def inspect(self, guest: Guest) -> list[str]:
        """Tidy up after a test, and return what is wrong."""
        spoilt = True
        try:
            guest.tidy()
            if lines := guest.log.lines():
                print("kernel log:", *lines[-200:], sep="\n")
            complaints = guest.complaints()
            guest.log.forget_seen()
            guest.records.forget_seen()
            if guest.halted:
                return complaints + self.last_look()
            # lockdep, for one, reports only once a boot.
            spoilt = bool(guest.taints()) or any("WARNING:" in line for line in complaints)
            return complaints
        except (GuestDead, OSError) as error:
            return [str(error)]
        finally:
            if spoilt:
                self.discard()

    def last_look(self) -> list[str]:
        """Return what all tests on this guest have leaked, and any late warnings."""
        if not self._guest:
            return []
        leaks = self._guest.leaks() if self.machine.kernel.name == "sanitizer" else ""
        return [*leaks.splitlines(), *self._guest.log.unclaimed()]


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("vboard")
    group.addoption("--kernel", default="6.12", help="such as 6.1, 6.12-16k, sanitizer or sid")
    group.addoption("--drivers", type=Path, help="a folder of prebuilt driver modules")
    group.addoption("--cpus", type=int, default=2, help="the shared guest's CPUs")
    group.addoption("--memory", type=int, metavar="MIB", help="the shared guest's memory")
    group.addoption("--once", action="store_true",
                    help="leave out the tests that make test gives to another kernel")
    group.addoption("--shard", default="1/1", metavar="I/N", help="run the Ith of N shares")


def pytest_configure(config: pytest.Config) -> None:
    for marker in MARKERS:
        config.addinivalue_line("markers", marker)


def pytest_pycollect_makeitem(name: str, obj: object) -> None:
    # pytest takes board(function) for a decoration of that function, and would lose the test.
    if name.startswith("test_") and isinstance(obj, (str, pytest.MarkDecorator)):
        pytest.fail(f"{name}: give board() a lambda, not a named function", pytrace=False)


def _runs_on(item: pytest.Item, kernel: str) -> bool:
    if item.get_closest_marker("stock" if kernel == "sanitizer" else "sanitizer"):
        return False
    return all({kernel, ALSO_RUNS.get(kernel)} & {*marker.args}
               for marker in item.iter_markers("kernel"))


def _belongs_to(item: pytest.Item, kernel: str) -> bool:
    if home := item.get_closest_marker("home"):
        return kernel in home.args
    return kernel == next((name for name in kernels.TESTED if _runs_on(item, name)), None)


def _fragment(item: pytest.Item, source: str | Callable[..., str]) -> str:
    if isinstance(source, str):
        return source
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    names = inspect.signature(source).parameters
    return source(**{name: parameters[name] for name in names if name in parameters})


def _wanted(item: pytest.Item) -> list[Wanted]:
    """Return the boards of the nearest markers: a test's own hide its module's."""
    found = list(item.iter_markers_with_node("board"))
    markers = [marker for node, marker in reversed(found) if node is found[0][0]]
    boards: list[Wanted] = []
    for marker in markers:
        for source in marker.args:
            fragment = _fragment(item, source)
            twins = sum(board.fragment == fragment for board in boards)
            name = "b" + cache.digest(fragment, str(twins))[:8]
            boards.append(Wanted(name, fragment, marker.kwargs.get("plug", True)))
    return boards


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    share, shares = map(int, config.getoption("shard").split("/"))
    kernel = config.getoption("kernel")
    chosen = [item for item in items if _runs_on(item, kernel)]
    if config.getoption("once"):
        chosen = [item for item in chosen if _belongs_to(item, kernel)]
    chosen = chosen[share - 1::shares]
    config.hook.pytest_deselected(items=list(set(items) - set(chosen)))
    items[:] = chosen


@pytest.fixture(scope="session")
def kernel(pytestconfig: pytest.Config) -> kernels.Kernel:
    """The kernel of this run."""
    return kernels.get(pytestconfig.getoption("kernel"))


@pytest.fixture(scope="session")
def rig(request: pytest.FixtureRequest, kernel: kernels.Kernel) -> Iterator[Rig]:
    """The machine that this run's tests share."""
    # Not while collecting, since a fragment may need a kernel's device trees, or run a command.
    for item in request.session.items:
        item.stash[WANTED] = _wanted(item)
    fragments = {board.name: board.fragment
                 for item in request.session.items for board in item.stash[WANTED]}
    faults = devicetree.faults(kernel, fragments)
    sound = {name: text for name, text in fragments.items() if name not in faults}
    option = request.config.getoption
    whole = any(marker.kwargs.get("whole")
                for item in request.session.items for marker in item.iter_markers("userland"))
    memory = option("memory") or (WHOLE_MEMORY_MIB if whole else MEMORY_MIB)
    rig = Rig(Machine(kernel, sound, drivers=option("drivers"), memory=memory,
                      qemu_options=("-smp", str(option("cpus")))), faults)
    try:
        yield rig
        if findings := rig.last_look():
            pytest.fail("\n".join(["after all tests of this run:", *findings]), pytrace=False)
    finally:
        rig.discard()


@pytest.fixture
def _checked_guest(rig: Rig) -> Iterator[Guest]:
    guest = rig.guest()
    yield guest
    if complaints := rig.inspect(guest):
        pytest.fail("\n".join(complaints[:200]), pytrace=False)


@pytest.fixture
def guest(request: pytest.FixtureRequest, rig: Rig, _checked_guest: Guest) -> Guest:
    """The guest, with the test's boards plugged in and its packages installed."""
    for marker in request.node.iter_markers("userland"):
        _checked_guest.install(*marker.args, **marker.kwargs)
    for wanted in request.node.stash[WANTED]:
        if wanted.name in rig.faults:
            pytest.fail(rig.faults[wanted.name], pytrace=False)
        if wanted.plug:
            _checked_guest.plug(wanted.name)
    return _checked_guest


@pytest.fixture
def boards(request: pytest.FixtureRequest, guest: Guest) -> list[Board]:
    """The test's boards, in the order of its markers."""
    return [Board(guest, wanted.name) for wanted in request.node.stash[WANTED]]


@pytest.fixture
def board(boards: list[Board]) -> Board:
    """The test's first board."""
    return boards[0]
