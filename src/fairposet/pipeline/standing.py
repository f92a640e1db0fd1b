"""The former names, until every caller uses `state` and `progress`."""

from fairposet.pipeline.progress import Progress as Progress
from fairposet.pipeline.state import RunState

Standing = RunState
