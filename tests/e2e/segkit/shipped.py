# SPDX-License-Identifier: GPL-2.0-only
"""The glass of dts/glass/, wired here a second time, pin by pin, to check those files."""

from .glass import Digit, Glass


def _digit(kind, pins, dot=None, colon=None):
    """`pins` maps a SEG to the elements on its COM0, COM1, ...; "x" is something else."""
    segments = {name: (seg, com) for seg, names in pins.items()
                for com, name in enumerate(names.split()) if name != "x"}
    return Digit(kind, segments, (dot,) if dot else (), (colon,) if colon else ())


def _bars(seg):
    return tuple((seg, com) for com in range(4))


def _singles(seg, names):
    return {name: ((seg, com),) for com, name in enumerate(names.split())}


GDC04212 = Glass(include="gdc04212", lines=[[
    _digit(7, {s: "d c b a", s + 1: "x e g f"}, dot, colon)
    for s, dot, colon in ((6, (7, 0), None), (4, (3, 0), (5, 0)), (2, (1, 0), None),
                          (0, None, None))]])

FEATHERWING = Glass(
    include="lcd-featherwing",
    lines=[[_digit(7, {2: "x x g"})] + [
        _digit(7, {s: "a f x e", s + 1: "b c g d"}, dot=(s + 2, 2) if s < 10 else None,
               colon=(0, 3) if s == 4 else None) for s in (2, 4, 6, 8, 10)]],
    icons=_singles(0, "am pm battery") | _singles(1, "bell wifi data moon"))

FOUR_AND_A_HALF = Glass(include="four-and-a-half", lines=[[
    Digit(7, {"b": (8, 2), "c": (8, 2)}, dot=((7, 3),)),
    _digit(7, {6: "a b c d", 7: "f g e"}, dot=(5, 3)),
    _digit(7, {4: "a b c d", 5: "f g e"}, dot=(2, 3)),
    _digit(7, {2: "f g e", 3: "a b c d"}, dot=(0, 3)),
    _digit(7, {0: "f g e", 1: "a b c d"})]])

UBIBOT_LD1 = Glass(
    include="ubibot-ld1",
    lines=[[_digit(7, {s: "a f e d", s - 1: "b g c"}, dot=(31, 3) if s == 32 else None)
            for s in (36, 34, 32, 30, 28)],
           [_digit(7, {s: "x c g b", s + 1: "d e f a"}, dot=(4, 0) if s == 4 else None)
            for s in (8, 6, 4, 2, 0)],
           [_digit(7, {s: "d e f a", s - 1: "x c g b"}) for s in (26, 24)]],
    icons={"wifi": _bars(11), "mobile": _bars(13),
           **_singles(12, "no-wifi no-internet internet sending"),
           **_singles(14, "sim bluetooth access-point ethernet")})

PDC_6X1 = Glass(
    include="pdc-6x1",
    lines=[[_digit(7, {s: "x c b a", s + 1: "d e g f"}, dot=(s - 2, 0) if s in (6, 4, 2) else None)
            for s in (10, 8, 6, 4, 2, 0)]],
    icons={"battery": ((6, 0), (8, 0), (10, 0))})

R58X_PRO = Glass(include="r58x-pro", lines=[[
    _digit(7, {s: "c g b", s + 1: "d e f a"}) for s in (16, 14, 12, 10, 8, 6)]])

_VIM_PINS = ((25, 26, 23, 24), (27, 28, 21, 22), (29, 30, 19, 20), (31, 32, 17, 18),
             (7, 6, 15, 16), (5, 4, 13, 14), (3, 2, 11, 12), (1, 0, 9, 10))

VIM_878 = Glass(
    include="vim-878",
    lines=[[_digit(14, {w: "d e f", x: "m g2 j i", y: "x c b a", z: "l k g1 h"}, dot=(y, 0))
            for w, x, y, z in _VIM_PINS]],
    icons={f"apostrophe{n}": ((pins[0], 3),) for n, pins in enumerate(_VIM_PINS, start=1)})


def _alnum16x10(include, first):
    return Glass(include=include, lines=[[
        _digit(16, {first + 18 - 2 * n: "a1 h f g1 k l e d1",
                    first + 19 - 2 * n: "a2 i b j g2 m c d2"},
               dot=(first + 20 + n // 3, 5 + n % 3) if n < 9 else None) for n in range(10)]])


ALNUM16X10 = _alnum16x10("alnum16x10", 0)
ALNUM16X10_SEG4 = _alnum16x10("alnum16x10-seg4", 4)
# Another name of ALNUM16X10, so not in ALL
DM8BA10 = _alnum16x10("dm8ba10", 0)

ALL = (GDC04212, FEATHERWING, FOUR_AND_A_HALF, UBIBOT_LD1, PDC_6X1, R58X_PRO, VIM_878, ALNUM16X10,
       ALNUM16X10_SEG4)
