# SPDX-License-Identifier: GPL-2.0-only
"""The kernel's own charlcd and line-display as references; see Documentation/parity.rst."""

import posixpath

import pytest
from scale import generator, rounds
from segkit import font
from segkit.board import fragment
from segkit.display import AN_HOUR_MS
from segkit.glass import CELLS, drawn
from vboard.model import Model
from vboard.wait import wait_equal

pytestmark = pytest.mark.sanitizer
L = "\x1b[L"
PRINTABLE = [chr(code) for code in range(0x20, 0x7f)]


def hd44780(rows, columns, buffer=None):
    data = ", ".join(f"<&pins {line} 0>" for line in range(8))
    return f"""
        pins: mainline {{
            compatible = "sim,gpio"; sim,chip = "recorder"; gpio-controller; #gpio-cells = <2>;
        }};
        charlcd {{
            compatible = "hit,hd44780";
            data-gpios = {data}; enable-gpios = <&pins 8 0>; rs-gpios = <&pins 9 0>;
            display-height-chars = <{rows}>; display-width-chars = <{columns}>;
            internal-buffer-width = <{buffer or columns}>;
        }};"""


def ours(rows, columns, kind=7):
    return fragment("ht9b95b", drawn(*["8" * columns] * rows, kind=kind, coms=8))


class Hd44780:
    """/dev/lcd, and what its bus cycles make an HD44780 in two-line mode show."""

    def __init__(self, guest, rows, columns):
        self.guest = guest
        self.pins = Model(guest, "mainline")
        self.size = rows, columns
        self.on, self.address, self.shift, self.ram = True, 0, 0, {}
        self.type("\f")

    def _command(self, byte):
        if byte & 0x80:
            self.address = byte & 0x7f
        elif byte & 0x40:
            self.address = 0x100
        elif byte & 0xf8 == 0x18:
            self.shift += -1 if byte & 4 else 1
        elif byte & 0xf8 == 0x10:
            self.address += 1 if byte & 4 else -1
        elif byte & 0xf8 == 0x08:
            self.on = bool(byte & 4)
        elif byte == 0x01:
            self.address, self.shift, self.ram = 0, 0, {}

    def type(self, data):
        self.pins.clear()
        self.guest.write("/dev/lcd", data)
        for kind, byte in self.pins.cycles():
            if kind == "cmd":
                self._command(byte)
            else:
                self.ram[self.address] = chr(byte)
                self.address += 1
        rows, columns = self.size
        return ["".join(
            self.ram.get(row % 2 * 0x40 + (row // 2 * columns + column + self.shift) % 40, " ")
            if self.on else " " for column in range(columns)) for row in range(rows)]


class Ours:
    """/dev/seglcdN with a font that has a different pattern for each character."""

    def __init__(self, display):
        self.display = display
        for row in range(len(display.glass.lines)):
            display[f"line{row}/map_seg7"] = bytes(code ^ 0x20 for code in range(128))

    def type(self, data):
        self.display.guest.write(self.display.dev, data)
        return [bytes(bits ^ 0x20 for bits in row).decode() for row in patterns(self.display)]


def patterns(display):
    """Return each digit's lit elements as a number, in the bit order of the fonts."""
    lit = display.lit()
    return [[sum(1 << bit for bit, name in enumerate(font.ELEMENTS[digit.kind])
                 if digit.segments[name] in lit) for digit in digits]
            for digits in display.glass.lines]


def random_code(random, rows, columns):
    x, y = random.randint(0, columns), random.randrange(rows)
    if random.random() < 0.4:
        return "".join(random.choices(PRINTABLE, k=random.randint(1, columns)))
    if random.random() < 0.05:
        return random.choice(("\f", "\x1b[2J", f"{L}I\x1b[H", f"{L}d{L}C{L}D", f"{L}d"))
    shifts = (f"{L}L", f"{L}R") if rows == 2 else ()
    return random.choice((
        *"\b\b\n\n\r\t", "\x1b[H", *(L + code for code in "DDllrrkCcBbFf+-"), *shifts,
        f"{L}x{x};", f"{L}y{y};", f"{L}x{x}y{y};", f"{L}y{y}x0{x};", f"{L}x;", f"{L}y1z;",
        f"{L}G1{'0a' * 8};\r", "\x1b[?25h\n", f"{L}Q" + "x" * 21))


@pytest.mark.parametrize("rows, columns", [(2, 16), (4, 9)])
@pytest.mark.board(lambda rows, columns: ours(rows, columns),
                   lambda rows, columns: hd44780(rows, columns))
def test_seeded_streams_show_as_on_charlcd(display, guest, rows, columns):
    random = generator(f"charlcd {rows}")
    mainline, seglcd = Hd44780(guest, rows, columns), Ours(display)
    stream = "".join(random_code(random, rows, columns) for _ in range(rounds(600)))
    # CR LF is one of the intended differences, also with codes in between that move nothing.
    stream = stream.replace("\r", f"{L}x0;\r")
    position = 0
    while position < len(stream):
        end = position + random.randint(1, 40)
        piece = stream[position:end]
        assert seglcd.type(piece) == mainline.type(piece), repr(stream[max(end - 120, 0):end])
        position = end


@pytest.mark.board(ours(2, 16), hd44780(2, 16, buffer=40))
def test_lcdprocs_stream_shows_as_on_charlcd(display, guest):
    random = generator("lcdproc")
    mainline, seglcd = Hd44780(guest, 2, 16), Ours(display)
    assert seglcd.type(f"{L}I") == mainline.type(f"{L}I") == [" " * 16] * 2
    for _ in range(rounds(10)):
        frame = ["".join(random.choices(PRINTABLE, k=16)) for _ in range(2)]
        for piece in ("\x1b[H", *(row + "\n" for row in frame)):
            shown = seglcd.type(piece)
            assert shown == mainline.type(piece)
        assert shown == frame


@pytest.mark.board(ours(2, 4), hd44780(2, 4, buffer=40))
def test_the_intended_differences_from_charlcd(display, guest):
    mainline, seglcd = Hd44780(guest, 2, 4), Ours(display)
    for stream, theirs, mine in (
            ("a€b", "a\xe2\x82\xac", "a b "),
            (f"{L}y4;ab", "ab  ", "    "),
            ("abcd\b", "ab d", "abc "),
            ("ab\r\n", "    ", "ab  "),
            ("a\x1b[1mb\n", "a   ", "ab  "),
            (f"ab{L}Iabcd", "ab  ", "abcd")):
        assert (mainline.type("\f" + stream)[0], seglcd.type("\f" + stream)[0]) == (theirs, mine)


def line_display(kind):
    compatible = {7: '"maxim,max6959"', 14: '"adafruit,3130", "holtek,ht16k33"'}[kind]
    return f"""mainline {{
        compatible = "sim,i2c"; sim,chip = "recorder"; {CELLS}
        display@70 {{ compatible = {compatible}; reg = <0x70>; }};
    }};"""


class LineDisplay:
    """A MAX6959 or an HT16K33, with four digits."""

    def __init__(self, guest, kind):
        self.guest = guest
        self.kind = kind
        self.bus = Model(guest, "mainline")
        message, = guest.glob(f"/sys/bus/i2c/devices/{self.bus['bus']}-0070/linedisp*/message")
        self.path = posixpath.dirname(message)
        self.shown = None

    def __setitem__(self, attribute, value):
        self.bus.clear()
        self.guest.write(f"{self.path}/{attribute}", value)

    def patterns(self):
        for data in self.bus.writes():
            if self.kind == 7 and len(data) == 5:
                self.shown = [int(f"{byte:07b}"[::-1], 2) for byte in data[1:]]
            elif len(data) == 9:
                self.shown = [int.from_bytes(data[at:at + 2], "little") for at in (1, 3, 5, 7)]
        return self.shown


@pytest.mark.parametrize("kind", [7, 14])
@pytest.mark.board(lambda kind: ours(1, 4, kind), lambda kind: line_display(kind))
def test_seeded_writes_show_as_on_line_display(display, guest, kind):
    random = generator(f"line-display {kind}")
    mainline = LineDisplay(guest, kind)
    assert display["line0/scroll_step_ms"] + "\n" == guest.read(f"{mainline.path}/scroll_step_ms")

    # The changelog's way back to the kernel's font
    table = bytearray(guest.read_bytes(f"{display.path}/line0/map_seg{kind}"))
    for letter, old_shape in zip(b"BDGgKkNQRY", b"8099HhM0A4") if kind == 7 else ():
        table[letter] = table[old_shape]
    assert table == guest.read_bytes(f"{mainline.path}/map_seg{kind}")
    display[f"line0/map_seg{kind}"] = bytes(table)

    def write(attribute, value):
        display[f"line0/{attribute}"] = mainline[attribute] = value

    def message():
        text = "".join(random.choices(PRINTABLE, k=random.choice((0, 4, 4, 5, 6, 9))))
        # With a gap of its own, and no place to keep
        text += " " if len(text) > 4 else ""
        display["line0/message"] = "\n"
        write("message", text + random.choice(("\n", "" if text else "\n")))
        if text:
            assert guest.read(f"{mainline.path}/message") == display["line0/message"] + "\n"

    write("scroll_step_ms", "0")
    message()
    for _ in range(rounds(80)):
        wait_equal(mainline.patterns, patterns(display)[0])
        choice = random.random()
        if choice < 0.1:
            write(f"map_seg{kind}", b"".join(
                (0 if code == 0x20 else random.getrandbits(kind)).to_bytes(kind // 7, "big")
                for code in range(128)))
        if choice < 0.35:
            message()
        else:
            write("scroll_step_ms", str(random.choice((0, AN_HOUR_MS, AN_HOUR_MS))))


@pytest.mark.board(ours(1, 4), line_display(7))
def test_the_intended_differences_from_line_display(display, guest):
    one, two = 0x06, 0x5b
    mainline = LineDisplay(guest, 7)
    display["line0/scroll_step_ms"] = mainline["scroll_step_ms"] = "0"
    for text, theirs, mine in (("12", [one, two, one, two], [one, two, 0, 0]),
                               ("2\r\n", [two, 0, two, 0], [two, 0, 0, 0])):
        display["line0/message"] = mainline["message"] = text
        wait_equal(mainline.patterns, theirs)
        assert patterns(display) == [mine]

    display["line0/message"] = mainline["message"] = "\n"
    assert (guest.read(f"{mainline.path}/message"), display["line0/message"]) == ("(null)\n", "")
    mainline["scroll_step_ms"] = "1"
    display.refuses("line0/scroll_step_ms", "1")
