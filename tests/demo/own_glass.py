# SPDX-License-Identifier: GPL-2.0-only
"""The user's own glass, for make shell."""

import re
import shlex
import sys
from pathlib import Path

from seglcd_glass.chips import CHIPS, plain_name
from vboard import cache, host

from .board import CLOCK, Unit, segment_unit

SHIPPED = cache.ROOT / "dts/glass"


def _read_fragment(path: Path) -> str:
    source = path.read_text(encoding="utf-8-sig", errors="replace")
    if not re.search(r"^#\s*(include|define)", source, re.M):
        # Compiled alone, so that a syntax error has the line number of the user's file.
        host.run("dtc", "-q", "-o", "/dev/null",
                 stdin=f'/dts-v1/; / {{ lcd {{\n# 1 "{path.name}"\n{source}\n}}; }};')
    return source


def _fragment(glass: str, chip: str, options: str) -> str:
    path = Path(glass).expanduser()
    if not path.is_file():
        path = SHIPPED / f"{glass}.dtsi"
    if not path.is_file():
        raise host.SetupError(f"GLASS={glass} is neither a file nor one of " +
                              ", ".join(sorted(each.stem for each in SHIPPED.glob("*.dtsi"))))
    if path.suffix in (".dts", ".dtso", ".dtbo"):
        raise host.SetupError("GLASS takes a pin table or a .dtsi, not a whole overlay; "
                              "seglcd-glass table --dtsi writes one")
    if path.suffix == ".dtsi":
        return _read_fragment(path)
    host.install(*host.tool_packages())
    # What the tool understood, and its notes, come before the fragment.
    said = host.run(cache.ROOT / "tools/seglcd-glass", "table", path.absolute(), "--chip", chip,
                    "--dtsi", *shlex.split(options), merge=True)
    start = said.rindex("/*\n * Written by")
    print(said[:start], end="", file=sys.stderr)
    return said[start:]


def unit(glass: str, chip: str, options: str) -> Unit:
    """Return a display to stand in for the first. Its duty is the lowest that fits."""
    chip = plain_name(chip)
    if chip not in CHIPS:
        raise host.SetupError(f"CHIP={chip} is not one of {', '.join(CHIPS)}")
    source = _fragment(glass, chip, options)
    duties = CHIPS[chip].segs
    if len(duties) > 1 and not re.search(r"^\s*holtek,duty", source, re.M):
        commons = [int(com) for com in re.findall(r"<\s*\d+\s+(\d)\s*>", source)]
        duty = next((duty for duty in duties if duty > max(commons, default=0)), max(duties))
        source = f"holtek,duty = <{duty}>;\n{source}"
    return segment_unit(CLOCK.name, "own", chip, Path(glass).stem[:24], source)
