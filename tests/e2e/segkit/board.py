# SPDX-License-Identifier: GPL-2.0-only
"""Device-tree fragments with one segment chip."""

import pytest

from .glass import CELLS

UNKNOWN = 0
"""In place of microvolts: a supply that cannot tell its voltage."""

SPI = "spi-max-frequency = <4000000>; spi-cpol; spi-cpha;"
NO_REFRESH = "holtek,refresh-ms = <0>;"
ADDRESSES = {"ht16lk24": 0x3d, "ht16c21": 0x38, "ht16c24": 0x3d}


def unrefreshed(props):
    """Keep the default refresh out of the traffic that a test looks at."""
    return props if "holtek,refresh-ms" in props else NO_REFRESH + props


class Fragment(str):
    """Device-tree source that remembers what it describes."""

    name = glass = None


def fragment(chip="ht9b92", glass=None, props="", *, name="lcd", labelled=True, model=None,
             bus="i2c", sim="", nodes="", vdd=None, vlcd=None, clock=False, backlight=False):
    """Return a board with `chip` and `glass`; its model and its label are `name`.

    props, nodes: more properties and children of the chip's node; sim: properties of the model's
    bus: "i2c" or "spi"; an HT162x is on GPIOs anyway
    model: the chip that is really there, if it is another
    vdd, vlcd (microvolts), clock, backlight: these get the models "<name>-vdd" and so on
    """
    parts = []

    def part(role, compatible, own, consumer):
        parts.append(f'{role}: {name}-{role} {{ compatible = "sim,{compatible}"; {own} }};')
        return f" {consumer} = <&{role}>;"

    for role, microvolt in (("vdd", vdd), ("vlcd", vlcd)):
        if microvolt is not None:
            voltage = f"sim,microvolt = <{microvolt}>;" if microvolt else ""
            props += part(role, "regulator", voltage, f"{role}-supply")
            sim += f" sim,{role} = <&{role}>;"
    if clock:
        props += part("clock", "clock", "#clock-cells = <0>;", "clocks")
        sim += " sim,clock = <&clock>;"
    if backlight:
        props += part("backlight", "backlight", "", "backlight")
    if labelled:
        props += f' label = "{name}";'
    compatible = f"{'rohm' if chip == 'bu9796' else 'holtek'},{chip}"
    body = f"""{unrefreshed(props)}
        {glass.source() if glass else ""}
        {nodes}"""
    if chip.startswith("ht162"):
        parts.append(f"""
            pins: {name} {{
                compatible = "sim,gpio"; sim,chip = "{model or chip}"; {sim}
                gpio-controller; #gpio-cells = <2>;
            }};
            {name}-display {{
                compatible = "{compatible}";
                cs-gpios = <&pins 0 1>; wr-gpios = <&pins 1 0>; data-gpios = <&pins 2 0>; {body}
            }};""")
    else:
        address = 0 if bus == "spi" else ADDRESSES.get(chip, 0x3e)
        parts.append(f"""
            {name} {{
                compatible = "sim,{bus}"; sim,chip = "{model or chip}"; {CELLS} {sim}
                display@{address:x} {{
                    compatible = "{compatible}"; reg = <{address}>; {SPI if bus == "spi" else ""}
                    {body}
                }};
            }};""")
    source = Fragment("\n".join(parts))
    source.name, source.glass = name, glass
    return source


def on(*args, plug=True, **kwargs):
    """Return the `board` marker for fragment(*args, **kwargs)."""
    return pytest.mark.board(fragment(*args, **kwargs), plug=plug)


def each(**sources):
    """Run a test once on each of the named fragments."""
    return pytest.mark.parametrize("variant", [
        pytest.param(name, marks=pytest.mark.board(source)) for name, source in sources.items()])
