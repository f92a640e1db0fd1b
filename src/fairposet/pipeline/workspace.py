"""The former name of `active_core`, until its importers have moved."""

from fairposet.pipeline.active_core import ActiveCore

Workspace = ActiveCore
