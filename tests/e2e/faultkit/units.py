# SPDX-License-Identifier: GPL-2.0-only
"""A display of any kind, as its user drives it and as its model sees it."""

import errno
import os
import posixpath
import re

from ht0610_panel import FBIOBLANK, PICTURE, pack, put_var
from input_events import read_events
from vboard.model import Model
from vboard.wait import wait_equal, wait_for

from .boards import KEY_CODE, KEY_PINS

FASTEST_REFRESH_MS = 100
EV_KEY = 1
LOST = r"(chip|display) lost"

# The models' state that a user can see, with the glass off and on
ALWAYS_SEEN = ("on", "garbage", "glass", "oscillator", "leds", "icons", "num_leds",
               "scan_outputs", "key_inputs")
SEEN_WHEN_ON = ("duty", "bias", "frame_rate_hz", "drive_current", "waveform", "blink_ms",
                "all_pixels", "external_clock", "lva", "regulator", "vop_microvolt", "scan_ms",
                "pump", "divider", "contrast", "icon_contrast_code", "scroll", "icon_only",
                "test_mode", "iva", "timer", "watchdog", "tone", "irq", "clock_source")


def look(state):
    keys = ALWAYS_SEEN + SEEN_WHEN_ON if state["on"] else ALWAYS_SEEN
    # The HT0610's icon-only mode replaces the duty, which the command that ends it sets anew.
    return {key: state[key] for key in keys
            if key in state and not (key == "duty" and state.get("icon_only"))}


def fails(call, *args, codes=(errno.EIO,)):
    """Tell whether the call failed, which it may do only with one of `codes`."""
    try:
        call(*args)
    except OSError as error:
        assert error.errno in codes, error
        return True
    return False


def load_triggers(guest):
    """Stock kernels have some as modules."""
    if guest.kernel.name != "sanitizer":
        guest.run(["modprobe", "-qa", "ledtrig-timer", "ledtrig-heartbeat"], check=False)


class Unit:
    """operations() maps names to functions that take 0 or 1 and change the chip to match."""

    # The operations whose call returns before the bus is used
    DEFERRED = ("icon", "led", "dimmed led", "mapping", "depth")

    def __init__(self, guest, spec):
        self.guest = guest
        self.spec = spec
        self.name = spec.name
        self.chip = Model(guest, spec.name)
        self.device = self._find_device()
        assert self.bound, f"{self.name} did not probe: {guest.log.lines()}"
        self.log_name = re.escape(posixpath.basename(self.device))
        self.driver = guest.realpath(f"{self.device}/driver")
        self.find()

    def __repr__(self):
        return self.name

    @property
    def bound(self):
        return self.guest.exists(f"{self.device}/driver")

    def unbind(self):
        self.guest.write(f"{self.driver}/unbind", posixpath.basename(self.device))

    def bind(self, fail_nth=0):
        self.guest.write(f"{self.driver}/bind", posixpath.basename(self.device), fail_nth)

    def interfaces(self):
        """Return the class devices that the driver has made."""
        return [path for kind in ("seglcd", "graphics", "leds", "input")
                for path in self.guest.glob(f"{self.device}/{kind}/*")]

    def _find_device(self):
        if self.spec.on_gpios:
            device, = self.guest.glob(f"/sys/bus/platform/devices/*:{self.name}-display")
            return device
        bus = self.chip["bus"]
        if not self.spec.on_i2c:
            return f"/sys/bus/spi/devices/spi{bus}.0"
        return f"/sys/bus/i2c/devices/{bus}-{0x3d if self.spec.has_leds else 0x3e:04x}"

    def sources(self):
        """Return the names of the board's supplies and clock."""
        roles = ["vdd", "vlcd"]
        if self.spec.kind in ("ht9b92", "ht0610"):
            roles.append("clock")
        return [f"{self.name}-{role}" for role in roles]

    def parts_on(self):
        """Return those of the board's supplies, clock and backlight that are on."""
        names = [*self.sources(), f"{self.name}-backlight"] if self.spec.supplies else []
        return [name for name in names if Model(self.guest, name)["on"]]

    def set(self, attribute, value):
        self.guest.write(f"{self.folder}/{attribute}", f"{value}\n")

    def get(self, attribute):
        return self.guest.read(f"{self.folder}/{attribute}").strip()

    def led(self, name):
        return f"{self.device}/leds/{self.name}:{name}"

    def light(self, name, brightness):
        self.guest.write(f"{self.led(name)}/brightness", str(brightness))

    def look(self):
        return look(self.chip.state())

    def is_dark(self):
        state = self.chip.state()
        return not (state["on"] or state.get("icons") or any(state.get("leds", ())))

    def interrupts(self):
        line, = (line for line in self.guest.read("/proc/interrupts").splitlines()
                 if re.search(self.log_name, line))
        return sum(map(int, line.split()[1:3]))

    def animate(self):
        """Start everything that updates the display by itself."""
        load_triggers(self.guest)
        self.set("refresh_ms", FASTEST_REFRESH_MS)
        for name, value in (("trigger", "timer"), ("delay_on", "20"), ("delay_off", "20")):
            self.guest.write(f"{self.led('bell')}/{name}", value)

    def stand_still(self):
        """Undo animate(), back to the look of furnish()."""
        self.set("refresh_ms", 0)
        self.guest.write(f"{self.led('bell')}/trigger", "none")
        self.light("bell", 1)
        self.show(1)

    def barrier(self):
        """Return once an update that is under way has ended, since reading needs the lock."""
        self.get("refresh_ms")

    def wait_look(self, wanted):
        wait_equal(self.look, wanted)
        self.barrier()

    def wait_set_up(self, wanted):
        """Wait for a reset since chip.clear(), and for all to be restored after it."""
        self.chip.wait(lambda state: state["resets"], "reset")
        self.barrier()
        self.wait_look(wanted)

    def furnish(self):
        """Leave as little as possible at its default, and return the look."""
        self.show(1)
        operations = self.operations()
        for name in self.FURNISHED[1:]:
            if name in operations:
                self.change(name, 1)
        assert self.shown() == 1
        return self.look()

    def change(self, name, value):
        """Run an operation on a healthy bus, and return the new look, which must differ."""
        before = self.look()
        self.operations()[name](value)
        wait_for(lambda: self.look() != before, f"{name} to change {self.name}")
        self.barrier()
        return self.look()

    def _attribute(self, attribute, *values):
        return lambda value: self.set(attribute, values[value])


class Segments(Unit):
    TEXTS = ("56:78", "12:34")
    FURNISHED = ("message", "drive_current", "icon", "dimmed led")
    CURRENT, WAVEFORM = {"drive_current": ("normal", "low1")}, {"waveform": "ab"}
    BLINK, CONTRAST = {"blink_ms": (0, 1000)}, {"contrast": (0, 1)}
    # Two values of each setting that a chip has in hardware
    SETTINGS = {
        "ht9b92": {**CURRENT, "frame_rate_hz": (64, 71), **WAVEFORM, **BLINK},
        "ht9b95": {**CURRENT, "frame_rate_hz": (64, 71), **WAVEFORM, **CONTRAST},
        "ht16lk24": {**CURRENT, "frame_rate_hz": (64, 85), **BLINK, **CONTRAST},
        "ht16c23": {"frame_rate_hz": (80, 160), **BLINK, **CONTRAST},
    }

    @property
    def hides_faults(self):
        """A GPIO that cannot sleep is taken not to fail, but for CS."""
        return self.spec.kind == "ht1622"

    def find(self):
        self.folder, = self.guest.glob(f"{self.device}/seglcd/*")
        self.node = f"/dev/{posixpath.basename(self.folder)}"

    def show(self, which):
        self.set("line0/message", self.TEXTS[which])

    def text(self, row=0):
        return self.spec.glass.read(self.chip.glass().lit, row)

    def shown(self):
        text = self.text()
        return self.TEXTS.index(text) if text in self.TEXTS else text

    def show_command(self):
        return f"echo {self.TEXTS[0]} > {self.folder}/line0/message"

    def scroll(self):
        self.set("line1/scroll_step_ms", 20)
        self.set("line1/message", "0123456789")

    def wait_scrolling(self):
        seen = set()
        wait_for(lambda: seen.add(self.text(1)) or len(seen) > 2, f"{self} to scroll")

    def stop_scrolling(self):
        self.set("line1/message", "")

    def animate(self):
        super().animate()
        self.scroll()

    def stand_still(self):
        self.stop_scrolling()
        super().stand_still()

    def operations(self):
        def typed(value):
            self.guest.write(self.node, "\x1b[H" + ("56:78\n9012", "12:34\n3.456")[value])

        operations = {
            "message": self.show,
            "character device": typed,
            "pixel": self._attribute("pixel", "30 1 0", "30 1 1"),
            "blank": self._attribute("blank", 0, 1),
            "lamp_test": self._attribute("lamp_test", 0, 1),
            "icon": lambda value: self.light("bell", value),
        }
        if self.spec.has_leds:
            operations["led"] = lambda value: self.light("spare", 255 * value)
            operations["dimmed led"] = lambda value: self.light("lamp", 20 * value)
        for name, values in self.SETTINGS.get(self.spec.kind.partition("-")[0], {}).items():
            if name != "contrast" or self.spec.supplies:
                operations[name] = self._attribute(name, *values)
        # Last, since it wipes the icon. Its two ends are too far apart for one transfer.
        gap = " 00" * 26
        operations["pixels"] = self._attribute("pixels", f"01{gap} 02", f"02{gap} 01")
        return operations


class Panel(Unit):
    PICTURES = ({(x + 50, y) for x, y in PICTURE if x < 50}, PICTURE)
    FURNISHED = ("write", "contrast", "icon")

    @property
    def hides_faults(self):
        """Before Linux 6.15 a driver cannot learn that setting a GPIO failed."""
        return not self.chip["set_reports_errors"]

    def find(self):
        self.folder = self.device
        self.node = "/dev/" + self.guest.listdir(f"{self.device}/graphics")[0]

    def show(self, which):
        self.guest.write(self.node, pack(self.PICTURES[which]))

    def shown(self):
        lit = self.chip.glass().lit
        return self.PICTURES.index(lit) if lit in self.PICTURES else lit

    def show_command(self):
        return f"echo x > {self.node}"

    def operations(self):
        def blank(value):
            with self.guest.open(self.node) as file:
                file.ioctl(FBIOBLANK, value)

        def mapping(value):
            with self.guest.open(self.node) as file, file.mmap(495) as memory:
                memory.store(300, bytes([0x81 * value]))

        def depth(value):
            with self.guest.open(self.node) as file:
                put_var(file, bpp=(1, 16)[value])
                if not value:
                    fails(self.show, 1)

        return {
            "write": self.show,
            "mapping": mapping,
            "depth": depth,
            "blank": blank,
            "invert": self._attribute("invert", 0, 1),
            "contrast": self._attribute("contrast", 8, 12),
            "scroll": self._attribute("scroll", 0, 5),
            "icon_only": self._attribute("icon_only", 0, 1),
            "icon_contrast": self._attribute("icon_contrast", 1, 3),
            "icon": lambda value: self.light("bell", value),
        }


class Keypad:
    """An open event device, and one of its keys."""

    def __init__(self, unit):
        self.chip = unit.chip
        path, = unit.guest.glob(f"{unit.device}/input/*/event*")
        self.file = unit.guest.open(f"/dev/input/{posixpath.basename(path)}",
                                    os.O_RDONLY | os.O_NONBLOCK)
        self.events = []

    def read(self):
        """Return every (code, value) so far."""
        while self.file.poll():
            for _, kind, *event in read_events(self.file):
                if kind == EV_KEY:
                    self.events.append(tuple(event))
        return self.events

    def is_down(self):
        return self.read()[-1:] == [(KEY_CODE, 1)]

    def press(self):
        self.chip.press(KEY_PINS)
        wait_for(self.is_down, "the key to go down")

    def release(self):
        self.chip.release()
        wait_for(lambda: not self.is_down(), "the key to come up")

    def check(self):
        """The key works, and no other has ever been reported."""
        self.press()
        self.release()
        assert {code for code, _ in self.events} == {KEY_CODE}


def attach(guest, spec):
    return (Panel if spec.kind == "ht0610" else Segments)(guest, spec)
