"""From a recording's ticks to the beats and bars that a listener would count, for all its players together."""
