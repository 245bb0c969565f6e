# SPDX-License-Identifier: GPL-2.0-only
"""The work: the same writes for every driver of a kind."""

import random
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from . import mainline

WIDTH, HEIGHT = 120, 32
FRAME_BYTES = WIDTH * HEIGHT // 8
HOUR_S = 3600
MINUTE_MS = 60_000
SEED = 1
TEXT = "the quick brown fox jumps over the lazy dog 0123456789 "


@dataclass(frozen=True)
class Work:
    """`target` is what is written to: the display, or its icon, pixels or console."""

    name: str
    writes: list[bytes]
    target: str = "display"
    before: bytes = b""         # written first, and not counted
    pause_ms: int = 0           # after each write
    linger_ms: int = 0          # at the end, while the driver is left to itself
    batch: int = 800            # so many updates fit the history of a model

    @property
    def plain(self) -> bool:
        """Tell whether it is nothing but writes to the display."""
        return self.target == "display" and not self.linger_ms


def _encoded(texts: Iterable[str]) -> list[bytes]:
    return [text.encode() for text in texts]


def segment_work() -> list[Work]:
    """Return the work for four digits."""
    dice = random.Random(SEED)
    return [
        Work("clock", _encoded(f"{s // 60:02}{s % 60:02}" for s in range(HOUR_S))),
        Work("counter", _encoded(f"{n:4}" for n in range(1000))),
        Work("scroll", [TEXT.encode()], linger_ms=MINUTE_MS),
        Work("icon", [b"1", b"0"] * 60, "icon"),
        Work("sprite", _encoded(f"{'-':>{1 + abs(n % 6 - 3)}}" for n in range(120))),
        Work("console", _encoded(word[:4] for word in TEXT.split() * 12), "console"),
        Work("noise", _encoded(f"{dice.randrange(10000):04}" for _ in range(200))),
        Work("same again", [b"1234"] * 100, before=b"1234"),
        Work("idle", [], before=b"1234", linger_ms=MINUTE_MS),
    ]


def pixel_noise(segs: range, coms: int) -> Work:
    """Return changes to a random quarter of all SEGs, far beyond the four digits."""
    dice = random.Random(SEED)
    image = bytes(segs.stop)
    writes = []
    for _ in range(100):
        image = bytes(old ^ dice.randrange(1, 1 << coms) if seg in segs and dice.random() < 0.25
                      else old for seg, old in enumerate(image))
        writes.append(image.hex(" ").encode())
    return Work("pixel noise", writes, "pixels")


@cache
def _glyphs() -> list[list[int]]:
    """Return each character's rows at twice the size, the left pixel in bit 0."""
    font = mainline.font()
    return [[sum(3 << 2 * x for x in range(8) if font[8 * code + y // 2] & 0x80 >> x)
             for y in range(16)] for code in range(128)]


def picture(text: str, x: int, y: int) -> bytes:
    """Return a frame with text in letters of 16 x 16, cut off at the sides."""
    rows = [0] * HEIGHT
    for index, character in enumerate(text):
        left = x + 16 * index
        for row, bits in enumerate(_glyphs()[ord(character)], y):
            rows[row] |= bits << left if left >= 0 else bits >> -left
    return b"".join((row % (1 << WIDTH)).to_bytes(WIDTH // 8, "little") for row in rows)


def columns(frame: bytes) -> tuple[int, ...]:
    """Return a frame as a model's glass has it."""
    bits = int.from_bytes(frame, "little")
    return tuple(sum((bits >> WIDTH * y + x & 1) << y for y in range(HEIGHT)) for x in range(WIDTH))


def _bounce(step: int, room: int) -> int:
    return room - abs(step % (2 * room) - room)


@cache
def panel_work() -> list[Work]:
    """Return the work for 120 x 32 pixels."""
    dice = random.Random(SEED)
    still = picture("12:34", 20, 8)
    return [
        Work("clock", [picture(f"{s // 60:02}:{s % 60:02}", 20, 8) for s in range(HOUR_S)],
             batch=150),
        Work("counter", [picture(f"{n:4}", 28, 8) for n in range(1000)], batch=150),
        Work("scroll", [picture(TEXT, -n, 8) for n in range(120)], batch=30),
        Work("icon", [picture("12:34\x0e", 20, 8), still] * 60, before=still, batch=120),
        Work("sprite", [picture("\x02", _bounce(2 * n, 104), _bounce(n, 16)) for n in range(120)],
             batch=120),
        Work("console", _encoded(f"{word} " for word in TEXT.split() * 6), "console",
             before=b"\x1b[?25l\x1b[2J\x1b[H", pause_ms=100, batch=15),
        Work("noise", [dice.randbytes(FRAME_BYTES) for _ in range(30)], batch=15),
        Work("same again", [still] * 100, before=still),
        Work("idle", [], before=still, linger_ms=MINUTE_MS),
    ]
