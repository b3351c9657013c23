"""How far two places in a sequence go on alike, by polynomial hashes and binary search."""

from collections.abc import Sequence

_MODULUS = (1 << 61) - 1
_BASE = 1_000_000_007


class Matcher:
    def __init__(self, items: Sequence[int]) -> None:
        self._hashes, self._powers = [0], [1]
        for item in items:
            self._hashes.append((self._hashes[-1] * _BASE + item + 1) % _MODULUS)
            self._powers.append(self._powers[-1] * _BASE % _MODULUS)

    def length(self, one: int, other: int, most: int) -> int:
        """How many items, up to `most`, are the same from these two indexes on."""
        low, high = 0, min(most, len(self._hashes) - 1 - max(one, other))
        while low < high:
            middle = (low + high + 1) // 2
            if self.same(one, other, middle):
                low = middle
            else:
                high = middle - 1
        return low

    def same(self, one: int, other: int, length: int) -> bool:
        return self._hash(one, length) == self._hash(other, length)

    def _hash(self, start: int, length: int) -> int:
        return (self._hashes[start + length] - self._hashes[start] * self._powers[length]) % _MODULUS
