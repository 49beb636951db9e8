"""What each feature means, for the data dictionary."""

MEANINGS = {
    "vlf2": "The sample entropy of the intervals after averaging in blocks, as a mean over all block lengths in this "
    "range. Higher is less predictable.",
    "at_*": "The sample entropy of the intervals after averaging in blocks of this length: −ln of the chance that two"
    " runs that match for m blocks also match at the next. Higher is less predictable.",
}
