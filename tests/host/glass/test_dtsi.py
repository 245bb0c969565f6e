# SPDX-License-Identifier: GPL-2.0-only
"""Glass in a fragment of device tree source, as seglcd attach reads it."""

import pytest

from seglcd_cli import Error, dtsi

ICON = "icons {\n\ticon@0 {\n\t\treg = <0>;\n\t\tsegments = <1 2>, <3 0>;\n\t\t%s\n\t};\n};\n"
SEGMENTS = {"segments": [1, 2, 3, 0]}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "secret").write_text('label = "secret";\n')

    def read(source, codec="utf-8"):
        (tmp_path / "a.dtsi").write_bytes(source.encode(codec))
        return dtsi.read("a.dtsi")
    return read


@pytest.mark.parametrize("statement, properties", [
    ("pointer; wakeup-source;", {"pointer": True, "wakeup-source": True}),
    ("pointer = <1>;", {"pointer": [1]}),
    ("a = <010 0x1F 0XFFFFFFFF>;", {"a": [8, 31, 0xffffffff]}),
    (r'label = "\"\x41\101\t°\\";', {"label": '"AA\t°\\'}),
    ('label = "a;b}{ // c: /* &d"; // "', {"label": "a;b}{ // c: /* &d"}),
    ('label = "/include/ \\"secret\\"";', {"label": '/include/ "secret"'}),
    ('/* /include/ "secret" */ #size-cells = <0>;', {}),
    ('status = "okay";', {}),
    # dtc alone would refuse or misread these.
    ("segments = <4 0> <5, 1>;", {"segments": [4, 0, 5, 1]}),
    ("\xa0name = <1>; phandle = <0>;", {"name": [1], "phandle": [0]}),
    (r'label = "a\d";', {"label": r"a\d"}),
])
def test_statements(read, statement, properties):
    assert read(ICON % statement) == {"icons": {"icon@0": SEGMENTS | properties}}


def test_a_property_may_follow_a_node(read):
    assert read(ICON % "" + "holtek,duty = <4>;")["holtek,duty"] == [4]


def test_a_node_goes_by_its_reg_unless_it_is_disabled(read):
    icons = "".join(f'a: icon@0 {{ reg = <{reg}>; status = "{status}"; }};'
                    for reg, status in [(10, "ok"), (1, "disabled"), (1, "okay")])
    assert read(f"icons {{ {icons} }};") == {"icons": {"icon@a": {}, "icon@1": {}}}


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_windows_saves_it(read, capsys, codec):
    source = (ICON % 'label = "°C";').replace("\n", "\r\n")
    assert read(source, codec)["icons"]["icon@0"]["label"] == "°C"
    assert ('"°C": read as cp1252' in capsys.readouterr().err) == (codec == "cp1252")


@pytest.mark.parametrize("statement, said", [
    ('/include/ "secret"', "includes cannot be read"),
    ('label = /incbin/("secret");', "includes cannot be read"),
    ('#include "secret"', "includes cannot be read"),
    # Where dtc and a simpler reader would disagree on what is within quotes
    ("""a = <'"'>; /include/ "secret" b = <'"'>;""", "includes cannot be read"),
    ('a = "\n"; /include/ "secret" b = "\n";', "includes cannot be read"),
    ("}; }; }; / { a { b {", "this is not what"),
    ("}; }; }; a { b { c {", "this is not what"),
    ("/delete-property/ reg;", "this is not what"),
    ("a = <&gpio 1>;", "references"),
    (".. = <1>;", "this is not what"),
    ("a = <1> b = <2>;", "syntax error"),
    ("a = <KEY_A>;", "a must be plain numbers"),
    ("a = <>;", "a must be numbers"),
    ('a = "abc";', "a must be numbers"),
    ("label = <0x41424300>;", "label must be a string"),
    ('label = "a", "b";', "label must be a string"),
    (r'label = "\xff";', "utf-8"),
    ("segments;", "segments must be numbers"),
    ("pointer", "a ; is missing"),
    ("segments = <1 2 3>;", "segments must be <SEG COM> pairs"),
    ("icons { };", "icons does not belong here"),
    ("digits { };", "this is not what"),
])
def test_a_fault_is_named_with_its_line(read, statement, said):
    with pytest.raises(Error, match=f"^a.dtsi: line 7: .*{said}.*$"):
        read("/* Two\n lines */\n" + ICON % statement)


def test_a_number_is_not_cut_short(read):
    with pytest.raises(Error, match="out of range|truncated"):
        read(ICON % "a = <0x100000001>;")


def test_a_node_that_is_left_open_is_named(read):
    with pytest.raises(Error, match="line 8: leds is not closed"):
        read(ICON % "" + "leds {\n\tled@0 { };\n")


@pytest.mark.parametrize("source, said", [
    ("a;" * 10_001, "more than 10000 statements"), ("leds{" * 4000 + "};" * 4000, "line 1: "),
    ('"' + '\\"' * 400_000, "line 1: "), ("a =" + "<" * 900_000, "line 1: ")],
    ids=["long", "deep", "quotes", "brackets"])
def test_an_outsize_fragment_is_refused(read, source, said):
    with pytest.raises(Error, match=said):
        read(source)
