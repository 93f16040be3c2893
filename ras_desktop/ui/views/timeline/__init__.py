"""The day as a Gantt chart on clock time."""

from ras_desktop.ui.views.timeline.panel import Timeline

__all__ = ["Timeline"]
