"""Flat containers of C integers. Uncompiled, they hold Python lists."""

from __future__ import annotations

import cython

if cython.compiled:
    from cython.cimports.cpython.mem import PyMem_Free, PyMem_Realloc
    from cython.cimports.libc.string import memcpy

_MAX_INTS = cython.declare(cython.int, 1 << 30)


@cython.final
@cython.cclass
class Ints:
    """A growing array. Growth moves `data`, so a copy of that pointer must not outlive a `push`."""

    data: cython.p_int
    size: cython.int
    _room: cython.int

    def __init__(self, size: cython.int = 0, value: cython.int = 0) -> None:
        if not cython.compiled:
            self.data = []
        self.size = self._room = 0
        self.resize(size, value)

    def __dealloc__(self) -> None:
        PyMem_Free(self.data)

    @cython.cfunc
    @cython.inline
    def push(self, value: cython.int) -> None:
        if self.size == self._room:
            self._reserve(self.size + 1)
        self.data[self.size] = value
        self.size += 1

    @cython.cfunc
    def resize(self, size: cython.int, value: cython.int) -> None:
        """New places get `value`."""
        if size > self._room:
            self._reserve(size)
        data = self.data
        for place in range(self.size, size):
            data[place] = value
        self.size = size

    @cython.cfunc
    def assign(self, other: Ints) -> None:
        if other.size > self._room:
            self._reserve(other.size)
        self.size = other.size
        if cython.compiled:
            memcpy(self.data, other.data, other.size * cython.sizeof(cython.int))
        else:
            self.data[: other.size] = other.data[: other.size]

    @cython.cfunc
    def as_list(self) -> list[int]:
        return [self.data[place] for place in range(self.size)]

    @cython.cfunc
    def _reserve(self, size: cython.int) -> None:
        if size >= _MAX_INTS:
            raise MemoryError
        room: cython.int = max(size, self._room + self._room // 2 + 8)
        if cython.compiled:
            moved = cython.cast(cython.p_int, PyMem_Realloc(self.data, room * cython.sizeof(cython.int)))
            if not moved:
                raise MemoryError
            self.data = moved
        else:
            self.data += [0] * (room - self._room)
        self._room = room


@cython.final
@cython.cclass
class Lists:
    """Many growing lists in one array. List n is `items[start[n]:stop[n]]`."""

    items: Ints
    start: Ints
    stop: Ints
    _limit: Ints

    def __init__(self, count: cython.int = 0) -> None:
        self.items, self.start, self.stop, self._limit = Ints(), Ints(count), Ints(count), Ints(count)

    @cython.cfunc
    def add_list(self) -> None:
        self.start.push(0)
        self.stop.push(0)
        self._limit.push(0)

    @cython.cfunc
    def append(self, owner: cython.int, item: cython.int) -> None:
        if self.stop.data[owner] == self._limit.data[owner]:
            self._widen(owner)
        self.items.data[self.stop.data[owner]] = item
        self.stop.data[owner] += 1

    @cython.cfunc
    def remove(self, owner: cython.int, item: cython.int) -> None:
        """The last item takes its place."""
        items, last = self.items.data, self.stop.data[owner] - 1
        for place in range(last, self.start.data[owner] - 1, -1):
            if items[place] == item:
                items[place], self.stop.data[owner] = items[last], last
                return

    @cython.cfunc
    def contains(self, owner: cython.int, item: cython.int) -> cython.bint:
        for place in range(self.start.data[owner], self.stop.data[owner]):
            if self.items.data[place] == item:
                return True
        return False

    @cython.cfunc
    def _widen(self, owner: cython.int) -> None:
        items, start = self.items, self.start.data[owner]
        length, end = self.stop.data[owner] - start, items.size
        if start + length == end:
            items.push(0)
        else:
            items.resize(end + 2 * length + 1, 0)
            for offset in range(length):
                items.data[end + offset] = items.data[start + offset]
            self.start.data[owner], self.stop.data[owner] = end, end + length
        self._limit.data[owner] = items.size


@cython.final
@cython.cclass
class Heap:
    """A binary heap. The least key is at place 0, and of equal keys the least item."""

    keys: Ints
    items: Ints

    def __init__(self) -> None:
        self.keys, self.items = Ints(), Ints()

    @cython.cfunc
    def clear(self) -> None:
        self.keys.size = self.items.size = 0

    @cython.cfunc
    def push(self, key: cython.int, item: cython.int) -> None:
        place = self.keys.size
        self.keys.push(key)
        self.items.push(item)
        keys, items = self.keys.data, self.items.data
        while place:
            above: cython.int = (place - 1) >> 1
            if keys[above] < key or (keys[above] == key and items[above] < item):
                break
            keys[place], items[place] = keys[above], items[above]
            place = above
        keys[place], items[place] = key, item

    @cython.cfunc
    def pop(self) -> None:
        size: cython.int = self.keys.size - 1
        self.keys.size = self.items.size = size
        keys, items = self.keys.data, self.items.data
        key, item = keys[size], items[size]
        place: cython.int = 0
        below: cython.int = 1
        while below < size:
            if below + 1 < size and (
                keys[below + 1] < keys[below]
                or (keys[below + 1] == keys[below] and items[below + 1] < items[below])
            ):
                below += 1
            if key < keys[below] or (key == keys[below] and item < items[below]):
                break
            keys[place], items[place] = keys[below], items[below]
            place, below = below, 2 * below + 1
        keys[place], items[place] = key, item
