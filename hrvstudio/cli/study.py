"""`hrvstudio study`: statistics and classifiers on a table of features."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TextIO

from hrvstudio.cli.streams import say
from hrvstudio.export.places import check_folder
from hrvstudio.study.brief import brief
from hrvstudio.study.joining import Design
from hrvstudio.study.run import run_study, write_study
from hrvstudio.study.settings import CLASSIFIERS, VALIDATIONS, StudySettings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    usual = StudySettings()
    add = parser.add_argument
    add("table", type=Path, metavar="FEATURES.csv", help="as `hrvstudio analyze` writes it, or any with a `recording`")
    add("--clinical", type=Path, metavar="TABLE", help="CSV or xlsx with a column `recording`")
    add("--from-names", metavar="PATTERN", help="columns from the recordings' names: 'subject_{subject}_{task}'")
    add("--outcome", required=True, metavar="COLUMN", help="the classes to compare: a column, `segment` or `rhythm`")
    add("--positive", metavar="VALUE", help="the class to set against the others (default: 1, yes, AFIB or the last)")
    add("--subject", metavar="COLUMN", help="who each row is (default: `subject` or `patient`, or else the recording)")
    add("--subgroup", metavar="COLUMN", help="also give results for each value of this column")
    add("--features", action="append", default=[], metavar="PATTERN,...", help="such as 'hrv,*_s2_*' (default: all)")
    add("--classifier", choices=CLASSIFIERS, default=usual.classifier, help="default: %(default)s")
    add("--select", type=int, metavar="K", help="keep at most K features, by mRMR and forward search")
    add("--validation", choices=VALIDATIONS, default=usual.validation, help="all but %(default)s are optimistic")
    add("--folds", type=int, default=usual.folds, metavar="N", help="of cross-validation (default: %(default)s)")
    add("--seed", type=int, default=usual.seed, metavar="N", help="of splits and resampling (default: %(default)s)")
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="for report.pdf, tests.csv, summary.json, ...")


def run(arguments: argparse.Namespace, output: TextIO) -> int:
    settings = StudySettings(
        classifier=arguments.classifier,
        select=arguments.select,
        validation=arguments.validation,
        folds=arguments.folds,
        seed=arguments.seed,
    )
    design = Design(
        arguments.table,
        arguments.clinical,
        arguments.outcome,
        subject=arguments.subject,
        subgroup=arguments.subgroup,
        positive=arguments.positive,
        patterns=[each.strip() for patterns in arguments.features for each in patterns.split(",") if each.strip()],
        from_names=arguments.from_names,
    )
    check_folder(arguments.output)
    study = run_study(design, settings)
    say(*study.warnings)
    report, *_ = write_study(study, arguments.output)
    output.writelines(f"{topic}: {words}\n" for topic, words in (*brief(study), ("Report", report)))
    return 0
