# SPDX-License-Identifier: GPL-2.0-only
"""A small DRM client for the HT0610's tests, in bare ioctls."""

import struct
from typing import NamedTuple

from ht0610_panel import pack

PAGE_FLIP_EVENT, TEST_ONLY, NONBLOCK, ALLOW_MODESET = 0x1, 0x100, 0x200, 0x400
DPMS_ON, DPMS_OFF = 0, 3
MODE = "I10H3I32s"
SCRATCH_BYTES = 1 << 20
# Name: the number and the layout in <drm/drm.h> and <drm/drm_mode.h>
CALLS = {
    "version": (0x00, "2i7L"), "set_client_cap": (0x0d, "2Q"), "set_master": (0x1e, ""),
    "drop_master": (0x1f, ""), "export": (0x2d, "2Ii"), "import": (0x2e, "2Ii"),
    "resources": (0xa0, "4Q8I"), "get_crtc": (0xa1, "Q7I68s"), "set_crtc": (0xa2, "Q7I68s"),
    "connector": (0xa7, "4Q12I"), "property": (0xaa, "2Q2I32s2I"), "remove_fb": (0xaf, "I"),
    "flip": (0xb0, "4IQ"), "dirty": (0xb1, "4IQ"), "create_dumb": (0xb2, "6IQ"),
    "map_dumb": (0xb3, "2IQ"), "planes": (0xb5, "QI4x"), "add_fb": (0xb8, "3I4s13I4x4Q"),
    "properties": (0xb9, "2Q3I4x"), "set_property": (0xba, "Q3I4x"), "atomic": (0xbc, "2I6Q"),
    "create_blob": (0xbd, "Q2I"), "close_fb": (0xd0, "2I"),
}


class Buffer(NamedTuple):
    id: int
    handle: int
    memory: object
    width: int
    height: int

    def draw(self, picture):
        self.memory.store(0, pack(picture, 32, self.width, self.height))


def node_of(panel):
    name, = [name for name in panel.guest.listdir(f"{panel.sysfs}/drm") if name.startswith("card")]
    return f"/dev/dri/{name}"


class Client:
    """The first to open a card is its master."""

    def __init__(self, panel):
        with panel.guest.open("/dev/zero") as zero:
            self._scratch = zero.mmap(SCRATCH_BYTES)
        self._used = 0
        self.file = panel.guest.open(node_of(panel))
        self._mappings = []

        self.call("set_client_cap", 3, 1)
        ids, mode = self._put(bytes(12)), self._put(bytes(68))
        self.call("resources", 0, ids, ids + 4, 0, 0, 1, 1)
        self.call("planes", ids + 8, 1)
        self.crtc, self.connector, self.plane = struct.unpack("<3I", self._get(ids, 12))
        for room in (0, 1):
            self.call("connector", 0, mode, 0, 0, room, 0, 0, 0, self.connector)
        self.mode = self._get(mode, 68)
        fields = struct.unpack(f"<{MODE}", self.mode)
        self.width, self.height, self.hz = fields[1], fields[6], fields[11]
        self._properties = {name: (owner, number)
                            for owner in (self.connector, self.crtc, self.plane)
                            for name, number in self._list_properties(owner)}

    def _put(self, data):
        offset = self._used
        self._used += len(data) + -len(data) % 8
        self._scratch.store(offset, data)
        return self._scratch._address + offset

    def _get(self, address, size):
        return self._scratch.load(address - self._scratch._address, size)

    def _array(self, code, values):
        return self._put(struct.pack(f"<{len(values)}{code}", *values))

    def _list_properties(self, owner):
        numbers = self._put(bytes(1024))
        count = self.call("properties", numbers, numbers + 256, 64, owner)[2]
        for number in struct.unpack(f"<{count}I", self._get(numbers, 4 * count)):
            name = self.call("property", 0, 0, number)[4].rstrip(b"\0").decode()
            yield "output" if (name, owner) == ("CRTC_ID", self.connector) else name, number

    def call(self, name, *fields):
        """Make an ioctl whose further fields are zero, and return them all as it left them."""
        number, codes = CALLS[name]
        layout = self.file.layout(codes)
        zeros = layout.unpack(bytes(layout.size))
        request = 3 << 30 | layout.size << 16 | ord("d") << 8 | number
        return layout.unpack(self.file.ioctl(request, layout.pack(*fields, *zeros[len(fields):])))

    def driver(self):
        name = self._put(bytes(32))
        size = self.call("version", 0, 0, 0, 32, name, 32, name + 8, 0)[3]
        return self._get(name, size).decode()

    def add(self, handle, width, height, pitch, fourcc=b"XR24", offset=0):
        return self.call("add_fb", 0, width, height, fourcc, 0, handle, 0, 0, 0, pitch, 0, 0, 0,
                         offset)[0]

    def buffer(self, picture=(), width=0, height=0, fourcc=b"XR24"):
        width, height = width or self.width, height or self.height
        *_, handle, pitch, size = self.call("create_dumb", height, width, 32)
        assert pitch == 4 * width
        self._mappings.append(self.file.mmap(size, self.call("map_dumb", handle)[2]))
        buffer = Buffer(self.add(handle, width, height, pitch, fourcc), handle, self._mappings[-1],
                        width, height)
        buffer.draw(picture)
        return buffer

    def blob(self, data):
        return self.call("create_blob", self._put(data), len(data))[2]

    def commit(self, flags=ALLOW_MODESET, clips=None, **values):
        if clips:
            values["FB_DAMAGE_CLIPS"] = self.blob(b"".join(struct.pack("<4i", *c) for c in clips))
        owners, numbers = zip(*(self._properties[name] for name in values))
        self.call("atomic", flags, len(values), self._array("I", owners),
                  self._array("I", [1] * len(values)), self._array("I", numbers),
                  self._array("Q", list(values.values())))

    def enable(self, fb, **changes):
        self.commit(**{"output": self.crtc, "MODE_ID": self.blob(self.mode), "ACTIVE": 1,
                       "FB_ID": fb, "CRTC_ID": self.crtc, "CRTC_W": self.width,
                       "CRTC_H": self.height, "SRC_W": self.width << 16,
                       "SRC_H": self.height << 16, **changes})

    def disable(self):
        self.commit(output=0, MODE_ID=0, ACTIVE=0, FB_ID=0, CRTC_ID=0)

    def show(self, picture):
        buffer = self.buffer(picture)
        self.enable(buffer.id)
        return buffer

    def set_crtc(self, fb, x=0, y=0, mode=None):
        self.call("set_crtc", self._array("I", [self.connector]), 1, self.crtc, fb, x, y, 0, 1,
                  mode or self.mode)

    def dirty(self, fb, *clips):
        corners = [value for clip in clips for value in clip]
        self.call("dirty", fb, 0, 0, len(clips), self._array("H", corners) if clips else 0)

    def flip(self, fb):
        """Return the time in the flip's event, in seconds."""
        self.call("flip", self.crtc, fb, PAGE_FLIP_EVENT)
        assert self.file.poll(60)
        seconds, microseconds = struct.unpack_from("<2I", self.file.read(32), 16)
        return seconds + microseconds / 1e6

    def dpms(self, level):
        self.call("set_property", level, self._properties["DPMS"][1], self.connector)

    def close(self):
        for handle in (*self._mappings, self.file, self._scratch):
            handle.close()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()
