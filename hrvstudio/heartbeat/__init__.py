"""From signals to labelled beats: detection, classes, templates, and what a reviewer should look at."""
