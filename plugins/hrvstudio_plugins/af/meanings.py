"""What each feature means, for the data dictionary."""

MEANINGS = {
    "burden_pct": "The percentage of the judged time that the detector calls AF, from the intervals alone and "
    "unreviewed.",
    "episodes": "The number of episodes of AF that the detector found.",
    "longest_s": "The length of the longest episode that the detector found; 0 if there is none.",
    "time_s": "The judged time that the detector calls AF: the numerator of the burden.",
    "judged_s": "The time that the detector could judge, without gaps and excluded spans: the denominator of the "
    "burden.",
    "rate_in_bpm": "60 divided by the mean interval in seconds, over the beats that the detector calls AF.",
    "rate_out_bpm": "60 divided by the mean interval in seconds, over the judged beats that the detector does not "
    "call AF.",
    "confirmed_burden_pct": "The percentage of the usable time that the reviewer or the file marks as AF. Missing if "
    "no rhythm is marked at all.",
    "confirmed_episodes": "The number of episodes, of any length, that the reviewer or the file marks as AF.",
    "confirmed_longest_s": "The length of the longest episode that the reviewer or the file marks as AF.",
}
