"""The same analyses on many recordings, for the window and the command alike. See docs/command-line.md."""

from hrvstudio.study.batch.inputs import Input, collect
from hrvstudio.study.batch.request import Answer, Request, feature_table
from hrvstudio.study.batch.running import run_batch

__all__ = ["Answer", "Input", "Request", "collect", "feature_table", "run_batch"]
