"""Most formats have no place for a verse's number, so people type it before the first syllable."""

import re

# "1. Rain", "1.Rain", "[2.] Sun", "1.-3. Oh", "Chorus: Oh"
VERSE_LABEL = re.compile(
    r"(\[?(?:\d\d?\.? ?[-–,&] ?)?\d\d?[.)]\]?|(?:Chorus|Refrain|Verse ?\d?):)(?:[\s‿]+|(?=[^\W\d]))(?=.*[^\W\d])"
)
