"""Names for the sections that a score leaves unnamed."""

from collections.abc import Iterator
from itertools import count, product
from string import ascii_uppercase


def section_letters() -> Iterator[str]:
    """A to Z, then AA, AB and so on without end."""
    return ("".join(letters) for size in count(1) for letters in product(ascii_uppercase, repeat=size))
