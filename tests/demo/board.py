# SPDX-License-Identifier: GPL-2.0-only
"""The virtual board: its device tree, and what can be seen and touched on it."""

import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from seglcd_glass.chips import CHIPS
from seglcd_glass.devicetree import read_glass
from seglcd_glass.glass import Glass, Icon, Pixel
from vboard import host, kernels
from vboard.guest import Guest
from vboard.machine import Machine
from vboard.model import Frame, Model
from vboard.wait import wait_for

from . import landscape
from .picture import Lamp, View

LANDSCAPE = "/root/landscape.raw"
# The keypad, row by row: what is printed on each key, and its evdev code.
KEYPAD = ({"1": 2, "2": 3, "3": 4}, {"4": 5, "5": 6, "6": 7}, {"7": 8, "8": 9, "9": 10},
          {"esc": 1, "0": 11, "enter": 28})
KEYS = {name: (row, column) for row, keys in enumerate(KEYPAD) for column, name in enumerate(keys)}
KEY_NAMES = {code: f"KEY_{name.upper()}" for keys in KEYPAD for name, code in keys.items()}
# On LED1 onwards; LED0 is the backlight.
LAMPS = {"red": (255, 64, 48), "green": (72, 240, 96), "blue": (72, 150, 255)}
STATIC_ICONS = ("battery", "wifi", "bell", "moon")

INPUT_EVENT = struct.Struct("<16xHHi")
EV_KEY = 1
FBIOPUT_CON2FBMAP = 0x4610
CELLS = "#address-cells = <1>; #size-cells = <0>;"


@dataclass(frozen=True)
class Unit:
    """A display. Its name is that of its device, its board and its model."""

    name: str
    chip: str
    title: str
    fragment: str


def segment_unit(name: str, label: str, chip: str, glass: str, body: str) -> Unit:
    """`chip` is as seglcd-glass names it; `body` goes into the driver's node."""
    part = CHIPS[chip]
    title = f"{part.name.upper()} / {glass}"
    model = f'compatible = "sim,{part.bus}"; sim,chip = "{part.original}";'
    compatibles = ", ".join(f'"{each}"' for each in part.compatibles)
    node = f'compatible = {compatibles}; label = "{label}";'
    if part.bus == "gpio":
        return Unit(name, part.name, title, f"""
            wires: {name} {{ {model} gpio-controller; #gpio-cells = <2>; }};
            {name}-display {{
                {node} cs-gpios = <&wires 0 1>; wr-gpios = <&wires 1 0>; data-gpios = <&wires 2 0>;
                {body}
            }};""")
    if part.name == "ht16lk24":
        model += "interrupt-controller; #interrupt-cells = <2>;"
    if part.bus == "spi":
        node += "spi-max-frequency = <1000000>; spi-cpol; spi-cpha;"
    address = part.address or 0
    return Unit(name, part.name, title, f"""
        {name} {{
            {model} {CELLS}
            display@{address:x} {{
                {node} reg = <{address}>;
                {body}
            }};
        }};""")


def _numbered(node: str, labels: list[str]) -> str:
    children = "".join(f'{node}@{index} {{ reg = <{index}>; label = "{label}"; }};'
                       for index, label in enumerate(labels))
    return f"{node}s {{ {CELLS} {children} }};"


def _keymap() -> str:
    return " ".join(f"{row << 24 | column << 16 | KEYPAD[row][name]:#x}"
                    for name, (row, column) in KEYS.items())


CLOCK = segment_unit("seglcd0", "clock", "ht9b92", "LCD FeatherWing",
                     '#include "glass/lcd-featherwing.dtsi"')
WEATHER = segment_unit("seglcd1", "weather", "ht9b95b", "UbiBot LD1",
                       'holtek,duty = <4>;\n#include "glass/ubibot-ld1.dtsi"')
DESK = segment_unit("seglcd2", "desk", "ht16lk24", "VIM-878", f"""
    holtek,duty = <4>; interrupts = <0 8>;
    keypad,num-rows = <4>; keypad,num-columns = <3>; linux,keymap = <{_keymap()}>;
    {_numbered("led", ["backlight", *LAMPS])}
    #include "glass/vim-878.dtsi"
    """)
METER = segment_unit("seglcd3", "meter", "ht1621", "PDC-6X1", '#include "glass/pdc-6x1.dtsi"')
MATRIX = Unit("fb0", "ht0610", "HT0610 / 120 x 33", f"""
    pins: fb0 {{
        compatible = "sim,gpio"; sim,chip = "ht0610"; gpio-controller; #gpio-cells = <2>;
    }};
    display {{
        compatible = "holtek,ht0610"; label = "matrix";
        data-gpios = {", ".join(f"<&pins {line} 0>" for line in range(8))};
        strobe-gpios = <&pins 8 0>; dc-gpios = <&pins 9 0>; reset-gpios = <&pins 11 1>;
        {_numbered("icon", list(STATIC_ICONS))}
    }};""")
UNITS = [CLOCK, WEATHER, DESK, METER, MATRIX]


class Board:
    def __init__(self, guest: Guest, units: list[Unit]) -> None:
        self.guest = guest
        self.units = {unit.name: unit for unit in units}
        self._glass: dict[str, Glass] = {}
        guest.log.clear()
        for unit in units:
            # One at a time, so that the devices get their numbers in this order.
            guest.plug(unit.name)
            if not guest.exists(f"/dev/{unit.name}"):
                raise host.SetupError("\n".join([f"no /dev/{unit.name}; the kernel says:",
                                                 *guest.log.unclaimed()]))
        guest.put(LANDSCAPE, landscape.frame())

    def model(self, name: str) -> Model:
        return Model(self.guest, name)

    def view(self, name: str, frame: Frame | None = None) -> View:
        """The device tree gives the artwork. What is lit comes from the chip model alone."""
        unit, model = self.units[name], self.model(name)
        state = model.state()
        lit = {Pixel(*pixel) for pixel in (frame or model.glass()).lit}
        if unit is MATRIX:
            # The static icons have pins of their own, here a column beside the matrix.
            size = state["num_segs"], state["num_coms"]
            icons = [Icon(label, [Pixel(size[0], n)]) for n, label in enumerate(STATIC_ICONS)]
            lit |= {icon.pixels[0] for n, icon in enumerate(icons) if state["icons"] >> n & 1}
            return View(unit.title, Glass([], icons), lit, matrix=size)
        if name not in self._glass:
            self._glass[name] = read_glass(self.guest, f"/sys/class/seglcd/{name}/device/of_node")
        if unit is not DESK:
            return View(unit.title, self._glass[name], lit)
        backlight, *lights = (level / state["pwm_steps"] for level in state["leds"])
        return View(unit.title, self._glass[name], lit, backlight=backlight,
                    lamps=tuple(map(Lamp, LAMPS, LAMPS.values(), lights)))

    def _pins(self, names: list[str]) -> list[tuple[int, int]]:
        state = self.model(DESK.name).state()
        first = state["num_leds"] + state["scan_outputs"]
        return [(KEYS[name][0], first + KEYS[name][1]) for name in names]

    def hold(self, names: list[str]) -> None:
        self.model(DESK.name).press(*self._pins(names))

    def release(self, names: list[str]) -> None:
        self.model(DESK.name).release(*self._pins(names))

    def press(self, name: str) -> list[str]:
        """Press and release a key, and return what evdev reported."""
        device = self.guest.glob(f"/sys/class/seglcd/{DESK.name}/device/input/*/event*")[0]
        events: list[str] = []
        with self.guest.open(f"/dev/input/{os.path.basename(device)}", os.O_RDONLY) as evdev:
            for move, wanted in (self.hold, 1), (self.release, 0):
                move([name])
                # A key that is held already, or a ghost, gives no event.
                while evdev.poll(10):
                    kind, code, value = INPUT_EVENT.unpack(evdev.read(INPUT_EVENT.size))
                    if kind == EV_KEY:
                        events.append(f"{KEY_NAMES.get(code, code)} {'down' if value else 'up'}")
                        if value == wanted:
                            break
        return events

    def attach_console(self) -> None:
        """Do what `con2fbmap 1 0` does: put the kernel's first console on /dev/fb0."""
        with self.guest.open("/dev/fb0") as framebuffer:
            framebuffer.ioctl(FBIOPUT_CON2FBMAP, struct.pack("<II", 1, 0))

    def settled(self, name: str) -> Frame:
        """Return the glass once it has stood still for a moment."""
        model = self.model(name)
        start = self.guest.now()

        def still() -> Frame | None:
            now, last = self.guest.now(), model.history()[-1]
            return last if now > max(start, last.time_ns / 1e9) + 0.3 else None

        frame = wait_for(still, "the glass to settle")
        assert frame
        return frame


@contextmanager
def boot(units: list[Unit], kernel: str, interactive: bool = False) -> Iterator[Board]:
    machine = Machine(kernels.get(kernel), {unit.name: unit.fragment for unit in units},
                      command_line="fbcon=font:VGA8x8", interactive=interactive)
    host.progress(f"booting Linux {machine.kernel.release} in QEMU")
    with machine as guest:
        yield Board(guest, units)
