# SPDX-License-Identifier: GPL-2.0-only
"""The harness must notice what goes wrong, or no other test means anything."""

import textwrap

import pytest

from vboard import cache, devicetree, host, kernels
from vboard.fetch import debian, linux
from vboard.results import Result
from vboard.run import kunit, matrix, runner

KTAP = """\
KTAP version 1
1..1
    KTAP version 1
    # Subtest: suite
    1..3
    ok 1 plain
        KTAP version 1
        # Subtest: table
        ok 1 first
    # table: EXPECTATION FAILED
        not ok 2 second
    not ok 2 table
    ok 3 later # SKIP no hardware
not ok 1 suite
"""

FAULTY_TESTS = """
    import pytest

    def test_warning(guest):
        guest.write("/dev/kmsg", "<4>unexpected\\n")

    @pytest.mark.board("node { this is no syntax };")
    def test_bad_board(guest):
        pass

    @pytest.mark.board('''
        lcd { compatible = "sim,i2c"; sim,chip = "ht9b92"; };
    ''')
    def test_record(guest):
        guest.modprobe("i2c-dev")
        with guest.open(guest.glob("/dev/i2c-*")[0]) as bus:
            bus.ioctl(0x0703, 0x3e)
            bus.write(b"\\x7f")

    def test_crash(guest):
        guest.write("/proc/sysrq-trigger", "c")

    def test_hang(guest):
        from vboard.agent import Sys
        guest.agent.syscall(Sys.PPOLL, 0, 0, 0, 0, timeout=0.2)

    def test_healthy_again(guest):
        assert guest.exists("/sys")
"""


def statuses(results):
    return {result.name.rpartition(":")[2].strip(): result.status for result in results}


def run_tests(folder, source):
    (folder / "test_sample.py").write_text(textwrap.dedent(source))
    (folder / "conftest.py").write_text('pytest_plugins = ["vboard.plugin"]\n')
    (folder / "pytest.ini").write_text(f'[pytest]\npythonpath = "{cache.ROOT}/tests"\n')
    return runner.run_pytest(folder)


@pytest.mark.heavy
def test_each_kind_of_fault_fails_its_own_test_only(tmp_path):
    results = {result.name.partition("::")[2]: result
               for result in run_tests(tmp_path, FAULTY_TESTS)}
    assert results.pop("test_healthy_again").status == "passed"
    assert [name for name in results if results[name].status != "failed"] == []
    assert "kernel log: unexpected" in results["test_warning"].detail
    assert "this is no syntax" in results["test_bad_board"].detail
    assert "model record: lcd" in results["test_record"].detail
    assert "Kernel panic" in results["test_crash"].detail
    assert "no answer in 0.2 s" in results["test_hang"].detail


def test_a_pytest_that_dies_is_a_failure(tmp_path):
    results = run_tests(tmp_path, "import os\ndef test_exit():\n    os._exit(1)\n")
    assert statuses(results) == {"pytest": "failed"}


def test_a_test_swallowed_by_its_marker_is_a_failure(tmp_path):
    results = run_tests(tmp_path, """
        import pytest

        def fragment(size):
            return ""

        @pytest.mark.board(fragment)
        def test_lost():
            pass
    """)
    assert "test_lost: give board() a lambda" in results[0].detail


@pytest.mark.parametrize("results, status, last_line", [
    ([Result("a", "passed")], 0, "1 passed, 0 failed"),
    ([Result("a", "passed"), Result("b", "skipped")], 0, "1 passed, 0 failed, 1 skipped"),
    ([Result("a", "passed"), Result("b", "failed")], 1, "1 passed, 1 failed"),
    ([], 1, "0 passed, 1 failed"),
])
def test_summary_and_exit_status(capsys, results, status, last_line):
    assert runner.execute({"job": lambda: results}) == status
    assert capsys.readouterr().out.splitlines()[-1] == last_line


def test_a_job_that_raises_is_a_failure(capsys):
    assert runner.execute({"job": lambda: 1 / 0}) == 1
    assert "ZeroDivisionError" in capsys.readouterr().out


def test_ktap_counts_each_case_once():
    results = kunit.parse_ktap("suite", KTAP)
    assert statuses(results) == {
        "plain": "passed", "first": "passed", "second": "failed", "later": "skipped"}
    assert "EXPECTATION FAILED" in results[2].detail


@pytest.mark.parametrize("text", ["    ok 1 case\n", "    ok 1 case\nnot ok 1 suite\n"])
def test_ktap_of_a_suite_that_broke_off(text):
    assert statuses(kunit.parse_ktap("suite", text)) == {"case": "passed", "suite": "failed"}


def test_labels_are_renamed_outside_strings_only():
    fragment = 'vdd: vdd { label = "vdd: &vdd"; a = <&vdd &gic>; };'
    assert devicetree.localise_labels(fragment, "b0_") == (
        'b0_vdd: vdd { label = "vdd: &vdd"; a = <&b0_vdd &gic>; };')


def test_options_that_kconfig_drops_are_found():
    config = "CONFIG_A=y\n# CONFIG_B is not set\nCONFIG_C=y\nCONFIG_D=y\n"
    wanted = ["CONFIG_A=y", "CONFIG_B=y", "CONFIG_C=m", "CONFIG_D=n", "CONFIG_E=n"]
    assert kernels.dropped_options(wanted, config) == ["CONFIG_B=y", "CONFIG_C=m", "CONFIG_D=n"]


class Mirror(debian.Archive):
    """Its meta package names the headers of 6.12.99."""

    def __init__(self, *packages):
        super().__init__("arm64", "bookworm")
        self.packages = ["linux-headers-6.12-arm64", *packages]

    def apt(self, tool, command, *arguments):
        if command == "pkgnames":
            return "\n".join(name for name in self.packages if name.startswith(arguments[0]))
        if arguments[-1] == self.packages[0]:
            return "Version: 6.12.99-1\nDepends: linux-headers-6.12.99+deb12-arm64 (= 6.12.99-1)\n"
        return "Version: 1\n"


@pytest.mark.parametrize("releases, chosen", [
    (["6.12.99+deb12-arm64", "6.12.100+deb12-arm64"], "6.12.99+deb12-arm64"),
    (["6.12.98+deb12-arm64", "6.12.100+deb12-arm64", "6.12.101+deb12-rt-arm64",
      "6.12.101+deb12-common", "6.13.1+deb12-arm64"], "6.12.100+deb12-arm64"),
])
def test_headers_are_found_while_the_meta_package_lags(releases, chosen):
    mirror = Mirror(*(f"linux-headers-{release}" for release in releases))
    assert kernels.headers_package(mirror, "6.12") == f"linux-headers-{chosen}"


def test_a_mirror_without_headers_is_named():
    with pytest.raises(host.SetupError, match="bookworm has neither linux-headers-6.12.99"):
        kernels.headers_package(Mirror(), "6.12")


def test_an_unsigned_image_stands_in_for_a_signed_one():
    signed, unsigned = "linux-image-6.12.1-arm64", "linux-image-6.12.1-arm64-unsigned"
    assert kernels.image_package(Mirror(unsigned, signed), "6.12.1-arm64") == signed
    assert kernels.image_package(Mirror(unsigned), "6.12.1-arm64") == unsigned
    assert kernels.image_package(Mirror(), "6.12.1-arm64") is None


@pytest.fixture
def sources(monkeypatch):
    listed = {"old": ("6.1.176-1", "6.1.4-1", "6.5.10-1~bpo12+1"),
              "new": ("6.18.15-1~bpo13+1", "6.18.5-1~bpo13+1", "7.2.7-1", "7.3~rc7-1~exp1")}
    monkeypatch.setattr(debian, "suites", lambda: listed)
    monkeypatch.setattr(debian.Archive, "apt", lambda archive, *_: "".join(
        f"     linux | {version:>10} | file:/debian {archive.suite}/main Sources\n"
        for version in listed[archive.suite]))
    return linux.sources()


def test_the_matrix_has_the_oldest_release_and_each_series_without_headers(sources):
    packaged = ["6.1.0-59-arm64", "7.2.13+deb14-arm64"]
    assert matrix.only_as_source(sources, packaged) == ["6.1.4", "6.5", "6.18"]


def test_a_series_means_its_last_release(sources):
    assert [linux.find(name).version for name in ("6.1", "6.1.4", "6.18")] == [
        "6.1.176-1", "6.1.4-1", "6.18.15-1~bpo13+1"]
    with pytest.raises(host.SetupError, match="no Linux 6.6, only 6.1, 6.5, 6.18, 7.2$"):
        linux.find("6.6")


def test_an_interrupted_cache_entry_is_made_again(tmp_path, monkeypatch):
    def interrupted(folder):
        (folder / "half").touch()
        raise KeyboardInterrupt

    monkeypatch.setattr(cache, "CACHE", tmp_path)
    with pytest.raises(KeyboardInterrupt):
        cache.entry("entry", interrupted)
    folder = cache.entry("entry", lambda folder: (folder / "whole").touch())
    assert [path.name for path in folder.glob("[a-z]*")] == ["whole"]
    assert cache.entry("entry", interrupted) == folder


def test_other_systems_are_told_what_is_needed(monkeypatch):
    monkeypatch.setattr("platform.freedesktop_os_release", lambda: {"ID": "fedora"})
    with pytest.raises(host.SetupError, match="needs Debian 12 or 13.*qemu-system-arm"):
        kernels.get("6.12")
