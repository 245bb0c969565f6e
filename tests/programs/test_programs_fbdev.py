# SPDX-License-Identifier: GPL-2.0-only
"""Debian's programs on /dev/fbN, started as the manual says."""

import pytest
from ht0610_panel import get_var
from programkit import FIRST, SECOND, at, console_text, png
from recipes import follows
from vboard.wait import wait_equal

# Two letters of Terminus, in its cells of 6 x 12
L = {(0, y) for y in range(2, 10)} | {(x, 9) for x in range(5)}
F = {(0, y) for y in range(2, 10)} | {(x, 2) for x in range(5)} | {(x, 5) for x in range(4)}


@pytest.fixture
def film(guest):
    """Two pictures in turn, at twice the glass's size; to lose every other frame is to lose one."""
    guest.put("/tmp/1.png", png(FIRST))
    guest.put("/tmp/2.png", png(SECOND))
    guest.run("ffmpeg -y -loop 1 -framerate 2 -i /tmp/%d.png -frames:v 20 "
              "-vf scale=240:66:flags=neighbor -c:v png film.avi")


def depth_of(panel):
    with panel.open() as file:
        return get_var(file)["bpp"]


@follows("Xorg with fbdev")
@at(1, 16, 32)
def test_xorg_fbdev(guest, start, panel, depth):
    text = console_text(guest, panel)
    xorg = start(("-nocursor", "-nocursor -depth 24")) if depth == 1 else start()
    xorg.shows(FIRST)
    assert depth_of(panel) == (16 if depth == 16 else 32)

    xorg.stop()
    assert "Server terminated successfully" in xorg.messages()
    assert depth_of(panel) == depth
    wait_equal(panel.lit, text)


@follows("ffmpeg", whole=False)
@at(16, 32)
def test_ffmpeg(start, film, depth):
    ffmpeg = start(("bgra", "rgb565le")) if depth == 16 else start()
    for picture in FIRST, SECOND, FIRST:
        ffmpeg.shows(picture)


@follows("MPlayer", "ffmpeg", whole=False)
@at(1, 16, 32)
@pytest.mark.parametrize("output", ["fbdev", "fbdev2"])
def test_mplayer(guest, start, panel, film, depth, output):
    console_text(guest, panel)
    mplayer = start(("fbdev", output))
    for picture in FIRST, SECOND, FIRST:
        mplayer.shows(picture)
    assert f"VO: [{output}] 120x33" in mplayer.messages()


@follows("GStreamer")
@at(16, 32)
def test_gstreamer(start, depth):
    start().shows(FIRST)


@follows("fbterm", whole=False)
@at(16, 32)
def test_fbterm(guest, start, panel, depth):
    # The first line scrolls away.
    guest.put("/tmp/shell", "#!/bin/sh\nprintf '\\033[?25lgone\\nL\\n%19s' F; sleep 999\n", 0o755)
    console_text(guest, panel)
    fbterm = start(("fbterm", "SHELL=/tmp/shell fbterm"))
    fbterm.shows(L | {(x + 18 * 6, y + 12) for x, y in F})

    fbterm.stop()
    wait_equal(lambda: panel.get("show_console"), "1")


@follows("Qt")
@at(16, 32)
def test_qt(start, depth):
    start().shows(FIRST)


@follows("luma.core")
@at(16, 32)
def test_luma(start, panel, depth):
    assert start().ends() == 0
    assert panel.lit() == FIRST


@follows("Pillow")
@at(1, 32)
def test_pillow(start, panel, depth):
    pillow = start(('"RGB"', '"1"'), ('"BGRX"', '"1;R"')) if depth == 1 else start()
    assert pillow.ends() == 0
    assert panel.lit() == FIRST
