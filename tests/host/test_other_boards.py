# SPDX-License-Identifier: GPL-2.0-only
"""The commands of boards.rst, on the device trees of Debian's kernel."""

import re
import shutil
import textwrap

import pytest
from vboard import cache, fdt, host

PAGE = (cache.ROOT / "Documentation/boards.rst").read_text()


def commands(section):
    block = re.search(rf"(?ms)^{section}\n[-=]+\n.*?code-block:: sh\n\n(.*?\n)\n", PAGE)[1]
    return textwrap.dedent(block)


@pytest.mark.parametrize("board, section, groups", [
    ("meson-g12b-a311d-khadas-vim3", "Pin multiplexing", ["i2c3-sda-a", "i2c3-sck-a"]),
    ("rk3399-rockpro64", "A tree without labels", ["i2c8-xfer"]),
])
def test_the_overlay_applies_and_its_bus_has_pins(kernel, tmp_path, board, section, groups):
    shutil.copy(next(kernel.root.rglob(f"{board}.dtb")), tmp_path / "board.dtb")
    script = "".join(map(commands, ["Making an overlay", section, "Trying it"]))
    host.run("sh", "-ec", f'PATH="$0:$PATH"\n{script}', cache.ROOT / "tools", cwd=tmp_path)

    tree = fdt.read(tmp_path / "merged.dtb")
    bus, = (node for _, node in tree.walk() if node.get("lcd@3e"))
    assert bus.text("status") == "okay"
    assert bus["lcd@3e"].text("compatible") == "holtek,ht9b92"
    assert [tree.by_phandle(group).name for group in bus.numbers("pinctrl-0")] == groups
