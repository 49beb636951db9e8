"""What each feature means, for the data dictionary."""

MEANINGS = {
    "sg?": "The mean of log2 S2 over a group of scales: how much the intervals' swings at the first time scale wax "
    "and wane over the longer ones, relative to their size.",
    "slope_*": "The least-squares slope of log2 S1, the size of the intervals' swings, on log2 time scale. −0.5 for "
    "uncorrelated intervals and 0 for 1/f noise.",
    "s1_*": "S1(j) is the mean absolute wavelet coefficient of the intervals, in seconds, at a time scale of 2^j / 2 "
    "s: the size of their swings. Given as log2.",
    "s2_*": "S2(j1, j2) is how much the intervals' swings at a time scale of 2^j1 / 2 s wax and wane over 2^j2 / 2 s,"
    " relative to their size S1(j1). Given as log2.",
}
