# SPDX-License-Identifier: GPL-2.0-only
"""HT0610: the framebuffer device, the attributes and the icons."""

import errno

import pytest
from ht0610_panel import (EVERYTHING, ICONS, PICTURE, Panel, fails_with, fragment, get_fix, get_var,
                          noise, pack, pan, put_var, wired)
from vboard.wait import wait_equal

pytestmark = wired(ICONS)
FB_VISUAL_MONO10 = 1
FB_VISUAL_TRUECOLOR = 2
FB_ACTIVATE_TEST = 2


@pytest.fixture
def panel(guest):
    return Panel(guest)


@wired(depth=None)
def test_default_mode(panel):
    with panel.open() as file:
        assert get_fix(file) == {
            "id": "ht0610", "size": 15840, "visual": FB_VISUAL_TRUECOLOR, "pitch": 480}
        assert [get_var(file)[key] for key in ("xres", "yres", "bpp")] == [120, 33, 32]
        file.write(bytes.fromhex("00000000 ffffff00"))
    assert panel.lit() == {(1, 0)}


def test_bit_order(panel):
    with panel.open() as file:
        assert get_fix(file) == {
            "id": "ht0610", "size": 15840, "visual": FB_VISUAL_MONO10, "pitch": 15}
        assert [get_var(file)[key] for key in ("xres", "yres", "bpp")] == [120, 33, 1]
        file.write(b"\x01\x80")
        file.lseek(9 * 15)
        file.write(b"\x02")
        file.lseek(32 * 15)
        file.write(b"\x04")
        assert panel.lit() == {(0, 0), (15, 0), (1, 9), (2, 32)}
    ram = panel.chip.ram()
    assert (ram[0], ram[15], ram[121], ram[482]) == (0x01, 0x01, 0x02, 0xff)


@pytest.mark.parametrize("bpp", [1, 8, 16, 32])
def test_write_read_mmap_and_fsync(guest, panel, bpp):
    panel.set_depth(bpp)
    first, second = noise(1), noise(2)
    panel.draw(first, bpp=bpp)
    assert panel.lit() == first
    assert guest.read_bytes(panel.node) == pack(first, bpp)

    with panel.open() as file, file.mmap(495 * bpp) as memory:
        assert memory.load(0, 495 * bpp) == pack(first, bpp)
        memory.store(0, pack(second, bpp))
        wait_equal(panel.lit, second)
        memory.store(0, pack(PICTURE, bpp))
        file.fsync()
        assert panel.lit() == PICTURE


@pytest.mark.home("6.1")
def test_the_last_close_shows_a_mapped_frame(panel):
    for seed in range(5):
        with panel.open() as file, file.mmap(495) as memory:
            memory.store(0, pack(noise(seed)))
        assert panel.lit() == noise(seed)


@pytest.mark.parametrize("bpp, fields, dark, light", [
    (8, [1, 0, 8, 0, 8, 0, 8], "7f", "80"),
    (16, [0, 11, 5, 5, 6, 0, 5], "1ff8", "e007"),
    (32, [0, 16, 8, 8, 8, 0, 8], "ff6000ff", "0060ff00"),
])
def test_pixel_formats(panel, bpp, fields, dark, light):
    with panel.open() as file:
        var = put_var(file, bpp=bpp)
        assert [var["grayscale"]] + [var[f"{color}_{part}"] for color in ("red", "green", "blue")
                                     for part in ("offset", "length")] == fields
        assert get_fix(file) == {
            "id": "ht0610", "size": 15840, "visual": FB_VISUAL_TRUECOLOR, "pitch": 15 * bpp}
        file.write(bytes.fromhex(dark + light))
    assert panel.lit() == {(1, 0)}


def test_modes_are_rounded_up_or_refused(panel):
    panel.draw(PICTURE)
    with panel.open() as file:
        before = get_var(file)
        for asked, given in ((0, 1), (2, 8), (4, 8), (15, 16), (24, 32)):
            assert put_var(file, bpp=asked, activate=FB_ACTIVATE_TEST)["bpp"] == given
        assert put_var(file, xres=64, yres=8, xres_virtual=0, yoffset=5) == before
        for wrong in ({"xres": 121}, {"yres": 34}, {"bpp": 33}, {"bpp": 2**32 - 1}, {"rotate": 1},
                      {"rotate": 2}, {"nonstd": 1}, {"vmode": 1}, {"vmode": 2},
                      {"grayscale": int.from_bytes(b"YUYV", "little")}):
            with fails_with(errno.EINVAL):
                put_var(file, **wrong)
        assert get_var(file) == before
        assert panel.lit() == PICTURE

        put_var(file, bpp=8)
        assert panel.lit() == set()


def test_rotate_is_refused(guest, panel):
    path = f"/sys/class/graphics/{panel.node[5:]}/rotate"
    for turns in "123":
        with fails_with(errno.EINVAL):
            guest.write(path, turns)
    guest.write(path, "0")
    assert guest.read(path) == "0\n"


@pytest.mark.home("sanitizer")
def test_a_mapping_outlasts_a_change_of_depth(panel):
    panel.set_depth(32)
    with panel.open() as file, file.mmap(15840) as memory:
        panel.set_depth(1)
        memory.store(15839, b"\xff")
        memory.store(0, pack(PICTURE))
        file.fsync()
        assert panel.lit() == PICTURE


@pytest.mark.parametrize("chips", [pytest.param(n, marks=wired(chips=n)) for n in (1, 4)])
def test_a_program_maps_first_and_chooses_the_depth_later(guest, panel, chips):
    """As Xorg does."""
    picture = noise(1, 120 * chips)
    with panel.open() as file, file.mmap(get_fix(file)["size"]) as memory:
        assert get_fix(file)["size"] == 15840 * chips
        put_var(file, bpp=32)
        memory.store(0, pack(picture, 32, 120 * chips))
        file.fsync()
        assert panel.lit() == picture
        put_var(file, bpp=16)
        assert len(guest.read_bytes(panel.node)) == 7920 * chips


@pytest.mark.parametrize("bpp", [1, 32])
def test_a_program_that_asks_for_more_buffers_gets_one(panel, bpp):
    """As mplayer does."""
    panel.set_depth(bpp)
    panel.draw(PICTURE, bpp=bpp)
    with panel.open() as file:
        before = get_var(file)
        for more in ({"yres_virtual": 66}, {"yres_virtual": 4096}, {"xres_virtual": 128},
                     {"yres_virtual": 99, "yoffset": 33}):
            assert put_var(file, **more) == before
        pan(file, 0)
        with fails_with(errno.EINVAL):
            pan(file, 33)
    assert panel.lit() == PICTURE


@pytest.mark.parametrize("bpp, rows", [(8, 132), (16, 66)])
def test_a_program_pans_among_the_frames_that_fit(guest, panel, bpp, rows):
    tall = noise(1, height=rows)
    with panel.open() as file, file.mmap(15840) as memory:
        assert put_var(file, bpp=bpp, yres_virtual=1000)["yres_virtual"] == rows
        memory.store(0, pack(tall, bpp, height=rows))
        for top in (33, 0, 5, rows - 33):
            pan(file, top)
            wait_equal(panel.lit, {(x, y - top) for x, y in tall} & EVERYTHING)
        with fails_with(errno.EINVAL):
            pan(file, rows - 32)
        assert len(guest.read_bytes(panel.node)) == 495 * bpp

        var = put_var(file, bpp=32)
        assert (var["yres_virtual"], var["yoffset"]) == (33, 0)
    panel.draw(PICTURE, bpp=32)
    assert panel.lit() == PICTURE


@pytest.mark.board(lambda bpp: fragment(depth=bpp))
@pytest.mark.parametrize("bpp", [1, 8, 16, 32])
def test_a_program_takes_the_depth_that_it_finds(panel, bpp):
    """As ffmpeg, Qt and most others do."""
    with panel.open() as file:
        assert (get_var(file)["bpp"], get_fix(file)["pitch"]) == (bpp, 15 * bpp)
    panel.draw(PICTURE, bpp=bpp)
    assert panel.lit() == PICTURE


@pytest.mark.home("sanitizer")
def test_past_the_end(panel):
    with panel.open() as file:
        file.lseek(494)
        assert file.write(b"\x80\xff\xff") == 1
        with fails_with(errno.ENOSPC):
            file.write(b"\xff")
        assert file.read(1) == b""
        file.lseek(496)
        with fails_with(errno.EFBIG):
            file.write(b"\xff")
        with file.mmap(20480) as memory, fails_with(errno.EFAULT):
            memory.store(16384, b"\xff")
    assert panel.lit() == {(119, 32)}


def test_blank_is_standby_and_keeps_drawing(panel):
    for level in (1, 2, 3, 4):
        panel.chip.clear()
        panel.blank(level)
        panel.draw(noise(level))
        panel.expect(on=False, display=False, oscillator=False, pump="off")
        assert panel.commands().startswith(bytes.fromhex("28 2e 2c 2a 7e"))

        panel.chip.clear()
        panel.blank(0)
        assert panel.commands() == bytes.fromhex("7f 2b 2d 2f 29")
        assert panel.lit() == noise(level)


def test_icons(guest, panel):
    assert guest.read("/sys/class/leds/lcd:bell/max_brightness") == "1\n"
    panel.chip.clear()
    for name, value, shown in (("bell", 1, 1), ("icon1", 1, 3), ("icon2", 1, 7),
                               ("icon3", 1, 15), ("icon1", 0, 13)):
        panel.icon(name, value)
        panel.chip.wait_for(icons=shown)
    assert panel.commands() == bytes.fromhex("61 63 65 67 62")


def test_lit_icons_keep_the_oscillator_on_while_blanked(panel):
    panel.icon("bell", 1)
    panel.chip.wait_for(icons=1)
    panel.blank(4)
    panel.expect(display=False, oscillator=True, icons=1)
    panel.icon("bell", 0)
    panel.chip.wait_for(oscillator=False, icon_bits=0)
    panel.icon("icon3", 1)
    panel.chip.wait_for(display=False, oscillator=True, icons=8)


@pytest.mark.parametrize("attribute, default, value, commands", [
    ("contrast", 8, 0, "10"), ("contrast", 8, 15, "1f"), ("scroll", 0, 31, "5f"),
    ("icon_contrast", 1, 0, "0f"), ("icon_contrast", 1, 3, "0c"), ("icon_only", 0, 1, "3e 6b"),
])
def test_settings_send_only_their_commands(panel, attribute, default, value, commands):
    assert panel.get(attribute) == str(default)
    panel.chip.clear()
    panel.set(attribute, value)
    panel.set(attribute, value)
    assert panel.chip.cycles() == [("cmd", byte) for byte in bytes.fromhex(commands)]
    assert panel.get(attribute) == str(value)


def test_bad_values_change_nothing(panel):
    assert panel.get("max_contrast") == "15"
    panel.chip.clear()
    for attribute, too_much in (("contrast", 16), ("scroll", 32), ("icon_contrast", 4),
                                ("icon_only", 2), ("invert", 2), ("dither", 2),
                                ("show_console", 2), ("refresh_ms", 99), ("refresh_ms", 3600001)):
        before = panel.get(attribute)
        for value in (too_much, -1, 2**32, "", "x", "1 1"):
            with fails_with(errno.EINVAL):
                panel.set(attribute, value)
        assert panel.get(attribute) == before
    panel.expect(gpio_calls=0)


@wired("holtek,no-internal-contrast;")
def test_one_contrast_step_without_the_internal_control(panel):
    assert (panel.get("contrast"), panel.get("max_contrast")) == ("0", "0")
    with fails_with(errno.EINVAL):
        panel.set("contrast", 1)


def test_contrast_set_while_blanked(panel):
    panel.blank(1)
    panel.set("contrast", 2)
    panel.blank(0)
    panel.expect(contrast=2)


def test_scroll_wraps_and_spares_the_icon_line(panel):
    panel.draw({(5, 0), (6, 10), (7, 32)})
    panel.set("scroll", 3)
    assert panel.lit() == {(5, 29), (6, 7), (7, 32)}


def test_icon_only(panel):
    panel.draw(PICTURE)
    panel.set("icon_only", 1)
    assert panel.lit() == {(0, 32), (117, 32)}
    panel.set("icon_only", 0)
    assert panel.lit() == PICTURE
    panel.expect(idd_reduction=False)


def test_invert(guest, panel):
    panel.draw(PICTURE)
    panel.set("invert", 1)
    assert (panel.get("invert"), panel.lit()) == ("1", EVERYTHING - PICTURE)
    assert guest.read_bytes(panel.node) == pack(PICTURE)
    panel.set("invert", 0)
    assert panel.lit() == PICTURE


def test_dither(guest, panel):
    panel.set_depth(8)
    guest.write(panel.node, b"\x80" * 3960)
    assert (panel.get("dither"), panel.lit()) == ("0", EVERYTHING)
    panel.set("dither", 1)
    assert panel.lit() == {(x, y) for x, y in EVERYTHING if (x + y) % 2 == 0}
