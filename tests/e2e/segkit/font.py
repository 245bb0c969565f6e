# SPDX-License-Identifier: GPL-2.0-only
"""The elements that characters light. Of those that look alike, the glass reads as the first."""

ELEMENTS = {
    7: "a b c d e f g".split(),
    14: "a b c d e f g1 g2 h i j k l m".split(),
    16: "a1 a2 b c d1 d2 e f g1 g2 h i j k l m".split(),
}

SEVEN = {
    " ": "", "0": "a b c d e f", "1": "b c", "2": "a b d e g", "3": "a b c d g",
    "4": "b c f g", "5": "a c d f g", "6": "a c d e f g", "7": "a b c", "8": "a b c d e f g",
    "9": "a b c d f g", "-": "g", "_": "d", "°": "a b f g", "A": "a b c e f g",
    "b": "c d e f g", "C": "a d e f", "d": "b c d e g", "E": "a d e f g", "F": "a e f g",
    "H": "b c e f g", "L": "d e f", "n": "c e g", "o": "c d e g", "P": "a b e f g", "r": "e g",
    "U": "b c d e f", ".": "e", ",": "e", ":": "d g", "G": "a c d e f", "K": "a c e f g",
    "M": "a b c e f", "q": "a b c f g", "y": "b c d f g", "B": "c d e f g", "D": "b c d e g",
    "N": "c e g", "Q": "a b c f g", "R": "e g", "Y": "b c d f g",
}

FOURTEEN = {
    " ": "", "0": "a b c d e f j k", "1": "b c j", "2": "a b d e g1 g2", "3": "a b c d g2",
    "4": "b c f g1 g2", "5": "a d f g1 m", "6": "a c d e f g1 g2", "7": "a j l",
    "8": "a b c d e f g1 g2", "9": "a b c d f g1 g2", "-": "g1 g2", "_": "d",
    "°": "a b f g1 g2", "+": "g1 g2 i l", "*": "h i j k l m", "A": "a b c e f g1 g2",
    "B": "a b c d g2 i l", "C": "a d e f", "D": "a b c d i l", "E": "a d e f g1",
    "F": "a e f g1", "G": "a c d e f g2", "H": "b c e f g1 g2", "I": "a d i l", "J": "b c d",
    "K": "e f g1 j m", "L": "d e f", "M": "b c e f h j", "N": "b c e f h m", "O": "a b c d e f",
    "P": "a b e f g1 g2", "Q": "a b c d e f m", "R": "a b e f g1 g2 m", "S": "a c d f g1 g2",
    "T": "a i l", "U": "b c d e f", "V": "e f j k", "W": "b c e f k m", "X": "h j k m",
    "Y": "h j l", "Z": "a d j k", ".": "m", ",": "k", ":": "i l",
}

SIXTEEN = {char: names.replace("a", "a1 a2").replace("d", "d1 d2")
           for char, names in FOURTEEN.items()}

GLYPHS = {kind: {char: frozenset(names.split()) for char, names in font.items()}
          for kind, font in ((7, SEVEN), (14, FOURTEEN), (16, SIXTEEN))}

# The bars that touch each corner, in the order of the property
CORNERS = [set(bars) for bars in ("af", "ab", "fge", "bgc", "ed", "cd")]

MARKS = {".": "dot", ",": "dot", ":": "colon"}


def read(kind, lit):
    """Return the character that the lit elements form, or their names as in "{d g}".

    The glyph of a mark reads as its elements, so that "." is always a real point.
    """
    for char, glyph in GLYPHS[kind].items():
        if glyph == lit and char not in MARKS:
            return char
    return "{" + " ".join(name for name in ELEMENTS[kind] if name in lit) + "}"
