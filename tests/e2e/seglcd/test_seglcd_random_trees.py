# SPDX-License-Identifier: GPL-2.0-only
"""A random device tree either probes or names its fault."""

import re
from collections import Counter
from dataclasses import dataclass, field

import pytest
from scale import generator, rounds
from segkit import font, limit
from segkit.board import fragment
from segkit.display import Display, refusal
from segkit.glass import ABSENT, CELLS
from segkit.shuffled import random_glass

CHIPS = (("ht9b92", "", limit.HT9B92), ("ht9b95a", "", limit.HT9B95A),
         ("ht9b95b", "holtek,duty = <4>;", limit.HT9B95_QUARTER),
         ("ht16lk24", "holtek,duty = <8>;", limit.ht16lk24(8)))
PIXEL_LISTS = ("segments", "dot", "colon", "corners")

# All boards of a run share one device tree, which arm64 limits to 2 MB.
TREES = min(rounds(24), 400)


@dataclass
class Node:
    """`props` maps names to lists of cells."""

    path: str
    props: dict
    children: list = field(default_factory=list)

    def source(self):
        props = "".join(f"{name} = <{' '.join(map(str, cells))}>; "
                        for name, cells in self.props.items())
        children = "\n".join(child.source() for child in self.children)
        sizes = CELLS if children else ""
        return f"{self.path.rpartition('/')[2]} {{ {sizes} {props}{children} }};"

    def below(self):
        for child in self.children:
            yield child
            yield from child.below()

    def pixels(self):
        return {pixel for name in PIXEL_LISTS for cells in [self.props.get(name, [])]
                for pixel in zip(cells[::2], cells[1::2])} - {ABSENT}


def tree_of(glass):
    def node(path, reg, children=(), **lists):
        props = {name: [cell for pixel in at for cell in pixel] for name, at in lists.items() if at}
        return Node(path, {"reg": [reg], **props}, list(children))

    lines = [node(f"lines/line@{row}", row, [
        node(f"lines/line@{row}/digit@{reg}", reg, dot=digit.dot, colon=digit.colon,
             corners=digit.corners,
             segments=[digit.segments.get(name, ABSENT) for name in font.ELEMENTS[digit.kind]])
        for reg, digit in enumerate(digits)]) for row, digits in enumerate(glass.lines)]
    icons = [node(f"icons/icon@{reg}", reg, segments=pixels)
             for reg, pixels in enumerate(glass.icons.values())]
    return Node("", {}, [Node("lines", {}, lines), Node("icons", {}, icons)])


def damage(random, root):
    node = random.choice([node for node in root.below() if node.props])
    name = random.choice(sorted(node.props))
    cells = node.props[name]
    way = random.choice(("change", "change", "shorten", "lengthen", "remove", "reorder"))
    if way == "change" and cells:
        cells[random.randrange(len(cells))] = random.choice(
            (0, 1, 3, 4, 7, 8, random.randrange(70), 255, 256, 0xffffffff))
    elif way == "shorten":
        del cells[-random.randint(1, 2):]
    elif way == "lengthen":
        cells += random.choices(range(8), k=random.choice((1, 2, 14, 600)))
    elif way == "remove":
        del node.props[name]
    else:
        random.shuffle(random.choice(root.children[0].children).children)


def faulty(root, protocol):
    """Return the path of each node that has a part in a fault."""
    owners = Counter(pixel for node in root.below() for pixel in node.pixels())
    found = set()
    for parent in root.below():
        regs = [child.props.get("reg") for child in parent.children]
        sizes = {len(child.props.get("segments", [])) for child in parent.children}
        for node, reg in zip(parent.children, regs):
            size, dot, colon, corners = (len(node.props[name]) if name in node.props else None
                                         for name in PIXEL_LISTS)
            sound = reg in ([number] for number in range(len(regs))) and regs.count(reg) == 1
            sound &= all(seg in protocol.segs and com < protocol.coms and owners[seg, com] == 1
                         for seg, com in node.pixels())
            if "digit" in node.path:
                sound &= size in (14, 28, 32) and len(sizes) == 1
                sound &= dot in (None, 2) and colon in (None, 2, 4)
                sound &= corners is None or (corners, size) == (12, 14)
            elif "icon" in node.path:
                sound &= bool(size) and size % 2 == 0
            if not sound:
                found.add(node.path)
    return found


def case(number):
    random = generator(f"tree {number}")
    chip, props, protocol = random.choice(CHIPS)
    root = tree_of(random_glass(random, protocol))
    for _ in range(random.choice((0, 1, 1, 1, 2, 3))):
        damage(random, root)
    nodes = "\n".join(child.source() for child in root.children)
    return fragment(chip, None, props, nodes=nodes), root, faulty(root, protocol)


@pytest.mark.sanitizer
@pytest.mark.parametrize("number", range(TREES))
@pytest.mark.board(lambda number: case(number)[0])
def test_a_random_tree_probes_or_names_its_fault(guest, number):
    source, root, faults = case(number)
    print(source)
    if faults:
        refusal(guest, "/({}): .".format("|".join(map(re.escape, sorted(faults)))))
        return

    display = Display(guest)
    lines = root.children[0].children
    display.guest.write(display.dev, "8.:" * 8)
    first = next(line for line in lines if line.props["reg"] == [0])
    assert display["num_lines"] == str(len(lines))
    assert display["line0/num_chars"] == str(len(first.children))
    assert display.lit() <= set().union(*(digit.pixels() for digit in first.children))
