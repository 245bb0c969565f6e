# SPDX-License-Identifier: GPL-2.0-only
"""HT0610: the module ht0610-drm, and how its clients share the glass with the framebuffer."""

import errno
import fcntl
import os
import struct

import pytest
from ht0610_card import DPMS_OFF, DPMS_ON, MODE, NONBLOCK, TEST_ONLY, Client, node_of
from ht0610_panel import (EVERYTHING, KD_GRAPHICS, KD_TEXT, KDSETMODE, PICTURE, POWERED, Panel,
                          fails_with, fragment, noise, pack, wired)
from vboard.agent import Sys
from vboard.handles import File
from vboard.model import Model
from vboard.wait import wait_equal

pytestmark = wired()
FRAME_PACKED_STEREO = 1 << 14
BELOW = noise("framebuffer")


@pytest.fixture
def drm(guest):
    guest.modprobe("ht0610-drm")
    yield
    if not guest.halted:
        guest.tidy()
        guest.rmmod("ht0610-drm")


@pytest.fixture
def panel(guest, drm):
    panel = Panel(guest)
    panel.draw(BELOW)
    return panel


@pytest.fixture
def client(panel):
    return Client(panel)


def within(picture, *clips):
    return {(x, y) for x, y in picture
            if any(x1 <= x < x2 and y1 <= y < y2 for x1, y1, x2, y2 in clips)}


@pytest.mark.board(fragment(name="early"), fragment(name="late"), plug=False)
@pytest.mark.userland("kmod")
def test_cards_come_and_go_only_with_the_module(guest, boards):
    boards[0].plug()
    early = Panel(guest, "early")
    early.draw(PICTURE)
    assert not guest.glob("/dev/dri/*") and "ht0610_drm" not in guest.modules()

    early.chip.clear()
    guest.modprobe("ht0610-drm")
    boards[1].plug()
    assert [guest.read(f"/sys/class/drm/card{n}/device/label") for n in (0, 1)] == [
        "early\n", "late\n"]
    assert guest.glob("/dev/fb*") == ["/dev/fb0", "/dev/fb1"]
    with Client(early) as client:
        assert (client.driver(), client.width, client.height, client.hz) == ("ht0610", 120, 33, 64)

    # The real modprobe also unloads what a module needed.
    guest.run("(exec -a modprobe /usr/bin/kmod -r ht0610-drm)")
    assert not guest.glob("/dev/dri/*") and guest.exists(early.node)
    early.expect(gpio_calls=0)


@pytest.mark.home("6.1", "6.12")
def test_the_connector_is_known_before_any_probe(guest, panel):
    folder, = guest.glob(f"{panel.sysfs}/drm/card*/card*-Unknown-*")
    assert [guest.read(f"{folder}/{name}") for name in ("status", "modes")] == [
        "connected\n", "120x33\n"]
    # The kernel does not probe for one who is not the master, such as Plymouth.
    with guest.open(node_of(panel)), Client(panel) as onlooker:
        assert (onlooker.width, onlooker.height) == (120, 33)


@pytest.mark.home("6.1")
def test_a_client_covers_the_framebuffer_until_it_leaves(guest, panel, client):
    client.show(PICTURE)
    assert panel.lit() == PICTURE

    panel.chip.clear()
    panel.draw(noise(1))
    panel.set_depth(8)
    panel.draw(noise(2), bpp=8)
    panel.expect(gpio_calls=0)
    assert guest.read_bytes(panel.node) == pack(noise(2), 8)

    client.close()
    assert panel.lit() == noise(2)
    assert 0x28 not in panel.commands()


@pytest.mark.parametrize("fourcc", [b"XR24", b"AR24"])
def test_legacy_calls(panel, client, fourcc):
    front, back = (client.buffer(picture, fourcc=fourcc) for picture in (PICTURE, noise(1)))
    client.set_crtc(front.id)
    assert panel.lit() == PICTURE
    front.draw(noise(2))
    client.dirty(front.id)
    assert panel.lit() == noise(2)
    client.flip(back.id)
    assert panel.lit() == noise(1)
    client.call("remove_fb", back.id)
    assert panel.lit() == BELOW


def test_flips_come_no_faster_than_frames(panel, client):
    buffer = client.show(PICTURE)
    times = [client.flip(buffer.id) for _ in range(20)]
    # The first event may have come late in its frame.
    assert times[-1] - times[0] > 15 / 64


def test_only_the_damage_is_read(panel, client):
    buffer = client.show(set())
    buffer.draw(EVERYTHING)
    clips = [(3, 2, 9, 11), (100, 30, 500, 500)]
    client.commit(FB_ID=buffer.id, clips=clips)
    assert panel.lit() == within(EVERYTHING, *clips)
    client.dirty(buffer.id, (50, 0, 51, 1))
    assert panel.lit() == within(EVERYTHING, *clips) | {(50, 0)}

    # There is nothing for the first damage to add to.
    client.call("remove_fb", buffer.id)
    client.enable(client.buffer(PICTURE).id, clips=[(0, 0, 1, 1)])
    assert panel.lit() == PICTURE


@pytest.mark.home("sanitizer")
def test_a_window_on_a_larger_buffer(panel, client):
    """Xorg's screen is at least 320 x 200."""
    desk = noise(1, 320, 200)

    def window(left, top):
        return {(x, y) for x, y in EVERYTHING if (x + left, y + top) in desk}

    buffer = client.buffer(desk, 320, 200)
    client.set_crtc(buffer.id, 200, 167)
    assert panel.lit() == window(200, 167)
    client.commit(SRC_X=(7 << 16) + 0x8000, SRC_Y=(5 << 16) + 0x8000)
    assert panel.lit() == window(7, 5)
    buffer.draw(set())
    client.dirty(buffer.id, (0, 0, 17, 200))
    assert panel.lit() == within(window(7, 5), (10, 0, 120, 33))


@pytest.mark.home("sanitizer")
def test_a_plane_smaller_than_the_glass_moves_about(panel, client):
    """As modetest and video players ask for."""
    sprite = noise(1, 60, 17)
    buffer = client.buffer(sprite, 60, 17)
    client.show(EVERYTHING)
    client.commit(FB_ID=buffer.id, CRTC_W=60, CRTC_H=17, SRC_W=60 << 16, SRC_H=17 << 16)
    assert panel.lit() == sprite
    for left, top in ((30, 8), (100, 25), (-20, -5), (500, 0), (1, 2)):
        client.commit(CRTC_X=left % 2**64, CRTC_Y=top % 2**64, clips=[(0, 0, 1, 1)])
        assert panel.lit() == {(x + left, y + top) for x, y in sprite} & EVERYTHING
    buffer.draw(set())
    client.dirty(buffer.id, (0, 0, 10, 17))
    assert panel.lit() == {(x + 1, y + 2) for x, y in sprite if x >= 10}


@pytest.mark.home("sanitizer")
def test_a_buffer_with_an_odd_pitch_and_offset(panel, client):
    buffer = client.buffer(width=128, height=40)
    frame = pack(PICTURE, 32)
    buffer.memory.store(3, b"\xff".join(frame[480 * y:480 * (y + 1)] for y in range(33)))
    client.enable(client.add(buffer.handle, 120, 33, 481, offset=3))
    assert panel.lit() == PICTURE


@pytest.mark.board(fragment(), fragment(name="other"))
def test_a_buffer_of_another_card(guest, panel, client):
    other = Client(Panel(guest, "other"))
    fd = other.call("export", other.buffer(PICTURE).handle, os.O_CLOEXEC)[2]
    with File(guest.agent, [], fd, "dma-buf"):
        client.enable(client.add(client.call("import", 0, 0, fd)[0], 120, 33, 480))
    assert (panel.lit(), Panel(guest, "other").lit()) == (PICTURE, set())


def test_what_cannot_be_shown_is_refused(panel, client):
    client.show(PICTURE)
    big = client.buffer(EVERYTHING, 240, 66)
    for wrong in ({"SRC_W": 240 << 16}, {"SRC_W": (120 << 16) - 1}, {"SRC_X": 200 << 16}):
        with pytest.raises(OSError, match="Invalid argument|out of range|No space"):
            client.commit(FB_ID=big.id, **wrong)
    for width, flags in ((240, 0), (120, FRAME_PACKED_STEREO)):
        mode = struct.pack(f"<{MODE}", 253, *[width] * 4, 0, *[33] * 4, 0, 64, flags, 0, b"odd")
        with fails_with(errno.EINVAL):
            client.set_crtc(big.id, mode=mode)
    with fails_with(errno.EINVAL):
        client.set_crtc(client.buffer(fourcc=b"RG16").id)
    client.commit(TEST_ONLY, FB_ID=big.id)
    assert panel.lit() == PICTURE


@pytest.mark.board(lambda chips, duty, extra:
                   fragment(f"holtek,duty = <{duty}>; {extra}", chips=chips))
@pytest.mark.parametrize("chips, duty, extra", [
    (1, 16, "holtek,row-flip;"), (2, 32, ""), (4, 33, "holtek,column-flip;")])
def test_any_glass_looks_and_costs_as_through_the_framebuffer(guest, chips, duty, extra, drm):
    panel = Panel(guest)
    shape = {"width": 120 * chips, "height": duty}
    first = noise(1, **shape)
    frames = [first, first, first ^ {(100, 9)}, noise(2, **shape), set()]

    def play(draw):
        # So that the chips' pointers start alike
        for frame in (set(), {(120 * chip, 0) for chip in range(chips)}):
            draw(frame)
        for frame in frames:
            panel.chip.clear()
            draw(frame)
            yield panel.lit(), panel.chip.cycles()

    expected = list(play(lambda frame: panel.draw(frame, **shape)))
    assert [bool(cycles) for _, cycles in expected] == [True, False, True, True, True]
    client = Client(panel)
    assert list(play(client.show)) == expected


def test_dither_invert_and_scroll_apply_at_once(panel, client):
    buffer = client.show(set())
    buffer.memory.store(0, b"\x80" * 15840)
    client.dirty(buffer.id)
    assert panel.lit() == EVERYTHING
    panel.set("dither", 1)
    assert panel.lit() == {(x, y) for x, y in EVERYTHING if (x + y) % 2 == 0}
    panel.set("invert", 1)
    assert panel.lit() == {(x, y) for x, y in EVERYTHING if (x + y) % 2}
    client.close()
    assert panel.lit() == EVERYTHING - BELOW


BLANKING = {
    "dpms": (lambda client: client.dpms(DPMS_OFF), lambda client, fb: client.dpms(DPMS_ON)),
    "active": (lambda client: client.commit(ACTIVE=0), lambda client, fb: client.commit(ACTIVE=1)),
    "as-weston-does": (Client.disable, Client.enable),
}


@pytest.mark.board(POWERED)
@pytest.mark.parametrize("way", BLANKING)
def test_blanking(guest, panel, client, way):
    off, on = BLANKING[way]
    light = Model(guest, "light")
    buffer = client.show(PICTURE)
    panel.chip.clear()
    off(client)
    assert panel.chip.cycles() == [("cmd", byte) for byte in bytes.fromhex("28 2e 2c 7e")]
    assert not light["on"]

    buffer.draw(noise(1))
    on(client, buffer.id)
    assert (panel.lit(), light["on"]) == (noise(1), True)

    off(client)
    with Client(panel):
        client.close()
        assert (panel.lit(), light["on"]) == (BELOW, True)


@pytest.mark.board(POWERED)
def test_the_framebuffers_blanking_is_its_own(guest, panel, client):
    light = Model(guest, "light")
    panel.blank(1)
    client.show(PICTURE)
    assert (panel.lit(), light["on"]) == (PICTURE, True)
    client.dpms(DPMS_OFF)
    panel.blank(0)
    assert (panel.lit(), light["on"]) == (set(), False)
    client.dpms(DPMS_ON)
    panel.blank(1)
    assert (panel.lit(), light["on"]) == (PICTURE, True)
    client.close()
    assert (panel.lit(), light["on"]) == (set(), False)


def test_a_desktop_that_does_not_use_the_output_leaves_it_alone(panel, client):
    panel.chip.clear()
    client.disable()
    client.commit(ACTIVE=0)
    panel.expect(gpio_calls=0)


def test_the_console_returns_when_a_client_gives_up_its_terminal(guest, panel, client):
    def switch_to_text():
        for mode in (KD_GRAPHICS, KD_TEXT):
            tty.ioctl(KDSETMODE, mode)
        with panel.open() as file:
            file.fsync()
        return panel.lit()

    panel.take_console()
    tty = guest.open("/dev/tty1", os.O_RDWR | os.O_NOCTTY)
    tty.write("\033[?25l\033[2J\033[HL")
    text = switch_to_text()
    assert 0 < len(text) < 64

    buffer = client.show(PICTURE)
    assert switch_to_text() == PICTURE
    client.call("drop_master")
    assert panel.lit() == PICTURE
    assert switch_to_text() == text
    client.call("set_master")
    client.set_crtc(buffer.id)
    assert panel.lit() == PICTURE


def test_nothing_stays_on_after_a_client(guest, panel, client):
    buffer = client.show(PICTURE)
    # Before Linux 6.8 a client cannot leave its buffer behind.
    if not guest.kernel.release.startswith("6.1."):
        client.call("close_fb", buffer.id)
    client.call("drop_master")
    Client(panel).close()
    assert panel.lit() == PICTURE

    client.call("set_master")
    onlooker = Client(panel)
    client.close()
    assert panel.lit() == BELOW
    assert onlooker.call("get_crtc", 0, 0, onlooker.crtc)[7] == 0


@pytest.mark.home("sanitizer")
@wired(model="sim,sleeping;")
@pytest.mark.kernel("6.12", "sanitizer")
def test_a_client_is_killed_in_the_middle_of_a_commit(guest, panel, client):
    client.show(PICTURE)
    last = client.buffer(noise(1))
    guest.agent.syscall(Sys.FCNTL, client.file.fd, fcntl.F_SETFD, 0)
    with guest.spawn(["sleep", "1000"]):
        panel.chip.dead(ms=300)
        client.commit(NONBLOCK, FB_ID=last.id)
        client.call("close_fb", last.id)
        client.close()
    guest.log.expect("display lost", count=1)
    panel.chip.heal()
    wait_equal(panel.lit, BELOW)


@pytest.mark.board(POWERED)
def test_suspend(guest, panel, client):
    buffer = client.show(PICTURE)
    with guest.suspended():
        panel.expect(vdd=False, lines=0)
    assert panel.lit() == PICTURE

    client.dpms(DPMS_OFF)
    guest.suspend()
    panel.expect(display=False)
    buffer.draw(noise(1))
    client.dpms(DPMS_ON)
    assert panel.lit() == noise(1)


@wired(model="sim,sleeping;")
def test_a_dead_bus_holds_up_no_client(guest, panel, client):
    client.show(PICTURE)
    panel.chip.dead()
    for seed in range(3):
        client.flip(client.buffer(noise(seed)).id)
    guest.log.expect("display lost", count=1)
    panel.chip.heal()
    wait_equal(panel.lit, noise(2))


@pytest.mark.home("sanitizer")
@pytest.mark.parametrize("how", ["unbind", "rmmod", "unplug"])
def test_the_display_goes_under_a_client(guest, board, panel, client, how):
    first, second = client.show(PICTURE), client.buffer(noise(1))
    client.commit(NONBLOCK, FB_ID=second.id)
    {"unbind": panel.unbind, "rmmod": lambda: guest.rmmod("ht0610"), "unplug": board.unplug}[how]()
    assert not guest.glob("/dev/dri/*")
    with fails_with(errno.ENODEV):
        client.flip(first.id)
    if how != "unplug":
        panel.expect(display=False, oscillator=False)
    with fails_with(errno.EWOULDBLOCK):
        guest.rmmod("ht0610-drm")

    {"unbind": panel.bind, "rmmod": lambda: guest.modprobe("ht0610"), "unplug": board.plug}[how]()
    panel = Panel(guest)
    Client(panel).show(noise(2))
    client.close()
    assert panel.lit() == noise(2)


@pytest.mark.home("sanitizer")
def test_the_card_alone_goes_under_a_client(guest, panel, client):
    client.show(PICTURE)
    child, = guest.glob(f"{panel.sysfs}/ht0610-drm.*")
    guest.write(f"{child}/driver/unbind", child.rpartition("/")[2])
    assert panel.lit() == BELOW
    client.close()
    panel.set("invert", 1)
    assert panel.lit() == EVERYTHING - BELOW


@pytest.mark.stock
@wired("retain-state-shutdown;")
def test_a_clients_picture_outlasts_shutdown(guest, panel, client):
    client.show(PICTURE)
    guest.shut_down()
    assert panel.lit() == PICTURE
