# SPDX-License-Identifier: GPL-2.0-only
"""Boards, pictures and framebuffer calls for the HT0610's tests.

A picture is the set of its driven pixels, each (x, y).
"""

import random
import struct
from contextlib import contextmanager

import pytest
from segkit.board import unrefreshed
from vboard.model import Model
from vboard.wait import wait_for

DRIVER = "/sys/bus/platform/drivers/ht0610"
FBIOGET_VSCREENINFO = 0x4600
FBIOPUT_VSCREENINFO = 0x4601
FBIOGET_FSCREENINFO = 0x4602
FBIOPAN_DISPLAY = 0x4606
FBIOPUT_CON2FBMAP = 0x4610
FBIOBLANK = 0x4611
KDSETMODE = 0x4b3a
KD_TEXT, KD_GRAPHICS = 0, 1
VAR_FIELDS = ("xres yres xres_virtual yres_virtual xoffset yoffset bpp grayscale "
              "red_offset red_length red_msb green_offset green_length green_msb "
              "blue_offset blue_length blue_msb transp_offset transp_length transp_msb "
              "nonstd activate height width accel_flags pixclock left_margin right_margin "
              "upper_margin lower_margin hsync_len vsync_len sync vmode rotate").split()
EVERYTHING = {(x, y) for x in range(120) for y in range(33)}
# An F, which has no symmetry, and the ends of the last two rows
PICTURE = ({(3, y) for y in range(2, 13)} | {(x, 2) for x in range(3, 11)}
           | {(x, 7) for x in range(3, 8)} | {(119, 31), (0, 32), (117, 32)})
ICONS = """
    icons {
        #address-cells = <1>;
        #size-cells = <0>;
        icon@0 { reg = <0>; label = "bell"; };
        icon@1 { reg = <1>; };
        icon@2 { reg = <2>; };
        icon@3 { reg = <3>; };
    };
"""
SUPPLIES = """
    vdd: vdd { compatible = "sim,regulator"; sim,microvolt = <3300000>; };
    vlcd: vlcd { compatible = "sim,regulator"; sim,microvolt = <9000000>; };
    osc: osc { compatible = "sim,clock"; #clock-cells = <0>; clock-frequency = <38400>; };
    light: light { compatible = "sim,backlight"; };
"""


def lines(*numbers):
    return ", ".join(f"<&pins {number} 0>" for number in numbers)


def fragment(extra="", model="", before="", chips=0, name="lcd", depth=1, **gpios):
    """Return a board. `gpios` replace the usual wiring; an empty one is left out.

    Its depth is that of pack(), whose frames are the smallest; None leaves it to the driver.
    """
    wiring = {"data": lines(*range(8)), "strobe": lines(8), "dc": lines(9), "rw": lines(10),
              "reset": "<&pins 11 1>", "enable": lines(*range(12, 12 + chips)), **gpios}
    properties = "".join(f"{key}-gpios = {value};" for key, value in wiring.items() if value)
    properties += f"bits-per-pixel = <{depth}>;" if depth else ""
    count = f"sim,chips = <{chips}>;" if chips else ""
    return f"""
        {before}
        pins: {name} {{
            compatible = "sim,gpio";
            sim,chip = "ht0610";
            gpio-controller;
            #gpio-cells = <2>;
            {count} {model}
        }};
        {name}-display {{
            compatible = "holtek,ht0610";
            label = "{name}";
            {properties} {unrefreshed(extra)}
        }};
    """


def wired(*args, plug=True, **kwargs):
    return pytest.mark.board(fragment(*args, **kwargs), plug=plug)


POWERED = fragment(
    'vdd-supply = <&vdd>; vlcd-supply = <&vlcd>; clocks = <&osc>; backlight = <&light>;'
    'holtek,charge-pump = "off";' + ICONS,
    model="sim,vdd = <&vdd>; sim,vlcd = <&vlcd>; sim,clock = <&osc>;", before=SUPPLIES)


def noise(seed, width=120, height=33):
    rng = random.Random(seed)
    return {(x, y) for x in range(width) for y in range(height) if rng.getrandbits(1)}


def pack(picture, bpp=1, width=120, height=33):
    frame = bytearray(width * height * bpp // 8)
    for x, y in picture:
        index = y * width + x
        if bpp == 1:
            frame[index // 8] |= 1 << index % 8
        else:
            frame[index * bpp // 8:(index + 1) * bpp // 8] = b"\xff" * (bpp // 8)
    return bytes(frame)


def get_var(file):
    data = file.ioctl(FBIOGET_VSCREENINFO, bytes(160))
    return dict(zip(VAR_FIELDS, struct.unpack("<40I", data)))


def put_var(file, **changes):
    values = [*{**get_var(file), **changes}.values()]
    data = struct.pack("<40I", *values, *[0] * (40 - len(values)))
    return dict(zip(VAR_FIELDS, struct.unpack("<40I", file.ioctl(FBIOPUT_VSCREENINFO, data))))


def pan(file, row):
    var = file.ioctl(FBIOGET_VSCREENINFO, bytes(160))
    file.ioctl(FBIOPAN_DISPLAY, var[:20] + struct.pack("<I", row) + var[24:])


def get_fix(file):
    name, _, size, visual, pitch = file.layout("16sLI8xI8xI").unpack_from(
        file.ioctl(FBIOGET_FSCREENINFO, bytes(80)))
    return {"id": name.rstrip(b"\0").decode(), "size": size, "visual": visual, "pitch": pitch}


@contextmanager
def fails_with(code):
    with pytest.raises(OSError) as caught:
        yield
    assert caught.value.errno == code


def let_pass(guest, seconds):
    """Give the guest time to do something that it must not."""
    end = guest.now() + seconds
    wait_for(lambda: guest.now() > end)


class Panel:
    """A display, found by its label, and the model behind it."""

    def __init__(self, guest, name="lcd"):
        self.guest = guest
        self.chip = Model(guest, name)
        self.sysfs, = (guest.realpath(path.removesuffix("/label"))
                       for path in guest.glob(f"{DRIVER}/*/label")
                       if guest.read(path) == f"{name}\n")
        self.device = self.sysfs.rpartition("/")[2]

    @property
    def node(self):
        return "/dev/" + self.guest.listdir(f"{self.sysfs}/graphics")[0]

    def open(self):
        return self.guest.open(self.node)

    def draw(self, picture, **shape):
        self.guest.write(self.node, pack(picture, **shape))

    def lit(self):
        return self.chip.glass().lit

    def get(self, attribute):
        return self.guest.read(f"{self.sysfs}/{attribute}").strip()

    def set(self, attribute, value):
        self.guest.write(f"{self.sysfs}/{attribute}", f"{value}\n")

    def set_depth(self, bpp):
        with self.open() as file:
            put_var(file, bpp=bpp)

    def blank(self, level):
        with self.open() as file:
            file.ioctl(FBIOBLANK, level)

    def icon(self, name, value):
        self.guest.write(f"/sys/class/leds/{self.chip.name}:{name}/brightness", str(value))

    def take_console(self):
        with self.open() as file:
            file.ioctl(FBIOPUT_CON2FBMAP, struct.pack("<II", 1, int(self.node[7:])))

    def unbind(self):
        self.guest.write(f"{DRIVER}/unbind", self.device)

    def bind(self):
        self.guest.write(f"{DRIVER}/bind", self.device)

    def commands(self):
        return bytes(byte for kind, byte in self.chip.cycles() if kind == "cmd")

    def expect(self, **expected):
        state = self.chip.state()
        assert {key: state[key] for key in expected} == expected
