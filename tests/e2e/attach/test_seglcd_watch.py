# SPDX-License-Identifier: GPL-2.0-only
"""seglcd watch, as installed."""

import signal

import pytest
from segkit.board import on
from segkit.glass import drawn
from vboard.wait import wait_equal, wait_for

pytestmark = [pytest.mark.kernel("6.12"), pytest.mark.slow,
              on("ht9b92", drawn("8.8.8.8.8"), name="front")]


@pytest.fixture(autouse=True)
def tidy(guest):
    yield
    guest.run("rm -f /tmp/temp /tmp/rounds /tmp/fifo")


def test_a_file(guest, seglcd, display):
    def becomes(content, text):
        guest.put("/tmp/next", content)
        guest.run("mv /tmp/next /tmp/temp")
        wait_equal(display.text, text)

    guest.put("/tmp/temp", "21540\n")
    watch = guest.spawn(["seglcd", "watch", "/tmp/temp", "--scale", "1/1000", "--unit", "°C",
                         "--interval", "0.05"])
    wait_equal(display.text, "21.5°C")
    display.show("1")
    display.idle(0.5)
    assert display.text() == "1    ", "an unchanged value was written again"

    becomes("-5000\n", "-5.0°C")
    becomes("1e9\n", "-----")
    guest.run("rm /tmp/temp")
    wait_equal(display.text, "  Err")
    display.idle(0.5)
    becomes("0", "0.00°C")

    watch.signal(signal.SIGINT)
    assert watch.wait().stderr == "seglcd: /tmp/temp: No such file or directory\n"
    assert display.text() == "     "


def test_a_command_gets_no_shell(guest, seglcd, display):
    words = ["$(touch /tmp/ran)", "'\"%s", "--once", "--", ";"]
    seglcd("watch", "front", "--once", "--timeout", "600", "--", "echo", *words)
    assert display["line0/message"] == " ".join(words) and not guest.exists("/tmp/ran")

    seglcd("watch", "--count", "3", "-n", ".01", "--timeout", "600", "--",
           "sh", "-c", "echo >> /tmp/rounds; wc -l < /tmp/rounds")
    assert display.text() == "    3"


@pytest.mark.parametrize("words, complaint", [
    (["--timeout", "600", "--", "sh", "-c", "echo 1; echo broken >&2; exit 3"], "sh: broken"),
    (["--", "no\nsuch"], r"no\nsuch: No such file or directory"),
    (["--timeout", ".2", "--", "yes"], "yes: no answer in 0.2 s"),
    (["--timeout", ".2", "--", "sh", "-c", "sleep 987; :"], "sh: no answer in 0.2 s"),
    (["--timeout", ".2", "/tmp/fifo"], "/tmp/fifo: no answer in 0.2 s"),
], ids=["fails", "missing", "endless", "hangs", "stuck-file"])
def test_a_bad_source(guest, seglcd, display, words, complaint):
    guest.run("mkfifo /tmp/fifo")
    done = seglcd("watch", "--count", "3", "-n", ".01", *words, check=False)

    assert (done.returncode, done.stderr, display.text()) == (1, f"seglcd: {complaint}\n", "  Err")
    wait_for(lambda: guest.run("ps | grep 'sleep 98[7]'", check=False).returncode,
             "the command's child to end")


@on("ht9b92", drawn("88.88"))
def test_what_counts_as_a_number(seglcd, display):
    for words, text in [(["--", "echo", "09.05"], "09.05"), (["--", "echo", "9.05"], " 9.05"),
                        (["-d", "0", "--", "echo", "12.7", "80.1"], "  13"),
                        (["-d", "2", "--", "echo", "temp1=48.3'C"], "48.30"),
                        (["--", "echo", "HELP\nmore"], "HELP"),
                        (["-d", "0", "--", "echo", "1,234"], " Err")]:
        assert seglcd("watch", "--once", *words, check=False).returncode == (text == " Err")
        assert display.text() == text


def test_a_long_status_shows_its_end(guest, seglcd, display):
    display["line0/scroll_step_ms"] = 200
    display.chip.clear()
    guest.spawn(["seglcd", "watch", "--interval", "0.05", "--", "sed", "s/ .*/ UP End/",
                 "/proc/uptime"])
    wait_for(lambda: "End  " in display.history(), "the end of the status")
