"""The templates of a review: found from the signal, then split and merged as the reviewer asked."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hrvstudio import text
from hrvstudio.errors import ReviewError
from hrvstudio.heartbeat.likeness import Models, aligned, average, blocks
from hrvstudio.heartbeat.shapes import Shapes, Waves, beat_shapes, spread
from hrvstudio.heartbeat.templates import find_templates, split_template
from hrvstudio.model import Beats, BoolArray, Channel, Edit, FloatArray, IntArray, Regrouping
from hrvstudio.review.steps import Step

Progress = Callable[[float], None]

# Two marks this close are on the same QRS complex.
_SAME_BEAT_S = 0.05
_EXAMPLES_TO_MATCH = 8
_OVERLAID_BEATS = 36
# With more new beats than this share, as after detecting them again, the old templates say too little.
_MOST_NEW_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Template:
    beats: Beats
    rows: IntArray
    """Each beat's row in the shapes."""
    examples: Waves
    """Some of the beats, aligned: beat, lead, sample."""


@dataclass(frozen=True, eq=False)
class Grouping:
    """Every beat seen so far with the template found for it. Deleted ones stay, so that an undo finds them."""

    channels: Sequence[Channel]
    shapes: Shapes
    found: IntArray
    """The template of each row of the shapes."""
    times_s: FloatArray
    rows: IntArray
    """Each beat's row. A beat that came later has the row of the one that it resembles most."""

    @classmethod
    def from_signal(cls, channels: Sequence[Channel], times_s: FloatArray, progress: Progress) -> Grouping:
        shapes = beat_shapes(channels, times_s, lambda done: progress(0.6 * done))
        found = find_templates(shapes, lambda done: progress(0.6 + 0.4 * done))
        return cls(channels, shapes, found, times_s, np.arange(len(times_s)))

    def including(self, times_s: FloatArray, progress: Progress) -> Grouping:
        """With these beats too. No beat that was here changes its template, unless very many are new."""
        new_s = np.setdiff1d(times_s, self.times_s, assume_unique=True)
        if not len(new_s):
            return self
        nearest, moved = _match(self.times_s, new_s)
        if (~moved).sum() > _MOST_NEW_SHARE * len(self.times_s):
            return Grouping.from_signal(self.channels, times_s, progress)
        if not moved.all():
            nearest[~moved] = self._most_alike(new_s[~moved], progress)
        places = self.times_s.searchsorted(new_s)
        rows = np.insert(self.rows, places, self.rows[nearest])
        return Grouping(self.channels, self.shapes, self.found, np.insert(self.times_s, places, new_s), rows)

    def templates(self, beats: Beats, regroupings: Sequence[Regrouping], progress: Progress) -> list[Template]:
        """Largest first as they were found; what a regrouping makes stands where its first source stood."""
        rows = self.rows[self.times_s.searchsorted(beats.times_s)]
        places = self.found[rows]
        for regrouping in regroupings:
            places = self._regroup(places, rows, beats.times_s, regrouping)
            progress(1.0)
        templates = []
        for place in np.flatnonzero(np.bincount(places)):
            members = np.flatnonzero(places == place)
            shown = rows[members[spread(len(members), _OVERLAID_BEATS)]]
            waves = self.shapes.waves(shown)
            examples = aligned(waves, self.shapes.trust[shown], np.median(waves, axis=0))
            templates.append(Template(beats[members], rows[members], examples))
            progress(1.0)
        return templates

    def split_by_shape(self, template: Template) -> Edit:
        leaving = split_template(self.shapes, template.rows)
        if not leaving.any():
            raise ReviewError("the beats of this template have one shape; select some of them to split those off")
        return split(template, leaving)

    def _most_alike(self, new_s: FloatArray, progress: Progress) -> IntArray:
        """For each new beat, the position of the most similar among some beats of every template."""
        found = self.found[self.rows]
        groups = (np.flatnonzero(found == number) for number in np.unique(found))
        examples = np.concatenate([members[spread(len(members), _EXAMPLES_TO_MATCH)] for members in groups])
        # Cut out together, because the choice of leads and their scale depend on the beats.
        times_s = np.union1d(self.times_s[examples], new_s)
        shapes = beat_shapes(self.channels, times_s, progress)
        models = Models(shapes.waves(times_s.searchsorted(self.times_s[examples])))
        return examples[_nearest_models(models, shapes, times_s.searchsorted(new_s))]

    def _regroup(self, places: IntArray, rows: IntArray, times_s: FloatArray, regrouping: Regrouping) -> IntArray:
        named_s = np.concatenate(regrouping.groups_s)
        order, count = np.argsort(named_s, kind="stable"), len(regrouping.groups_s)
        numbers = np.repeat(np.arange(count), [len(group) for group in regrouping.groups_s])[order]
        nearest, named = _match(named_s[order], times_s)
        if not named.any():
            return places
        groups = np.where(named, numbers[nearest], -1)
        # Beats added since are not named, and go along with most of their template.
        sizes = np.bincount(places)
        stragglers = ~named & (2 * np.bincount(places[named], minlength=len(sizes)) >= sizes)[places]
        if stragglers.any():
            present = np.unique(groups[named])
            models = Models(np.stack([average(self.shapes, rows[groups == number]) for number in present]))
            groups[stragglers] = present[_nearest_models(models, self.shapes, rows[stragglers])]
        first = places[named].min()
        regrouped: IntArray = np.where(groups >= 0, first + groups, places + count * (places >= first))
        return regrouped


def regroupings_in_force(history: Sequence[Step]) -> list[Regrouping]:
    in_force: list[Regrouping] = []
    for regrouping in filter(None, (step.edit.regrouping for step in history)):
        in_force = in_force[:-1] if regrouping.withdrawn else [*in_force, regrouping]
    return in_force


def split(template: Template, leaving: BoolArray) -> Edit:
    staying_s, leaving_s = template.beats.times_s[~leaving], template.beats.times_s[leaving]
    description = f"Split a template into {len(staying_s):,} and {text.count(len(leaving_s), 'beat')}"
    return Edit(description, regrouping=Regrouping((staying_s, leaving_s)))


def merge(templates: Sequence[Template]) -> Edit:
    times_s = np.sort(np.concatenate([template.beats.times_s for template in templates]))
    description = f"Merge {len(templates)} templates into one of {text.count(len(times_s), 'beat')}"
    return Edit(description, regrouping=Regrouping((times_s,)))


def _match(known_s: FloatArray, times_s: FloatArray) -> tuple[IntArray, BoolArray]:
    """The position of the nearest known time to each time, and whether it marks the same beat."""
    nearest = ((known_s[:-1] + known_s[1:]) / 2).searchsorted(times_s)
    return nearest, np.abs(known_s[nearest] - times_s) <= _SAME_BEAT_S


def _nearest_models(models: Models, shapes: Shapes, rows: IntArray) -> IntArray:
    return np.concatenate([models.to_beats(shapes, rows[block]).argmin(axis=1) for block in blocks(len(rows))])
