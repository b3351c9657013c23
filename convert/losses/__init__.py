"""A writer lists the kinds of content that it keeps, and every other kind that a score has is reported."""

from cnconvert.losses.inventory import Inventory
from cnconvert.losses.kinds import Feature, Kind, features
from cnconvert.losses.report import Keeping, keeping_of, keeps, place_of, report_kinds, report_losses

__all__ = [
    "Feature",
    "Inventory",
    "Keeping",
    "Kind",
    "features",
    "keeping_of",
    "keeps",
    "place_of",
    "report_kinds",
    "report_losses",
]
