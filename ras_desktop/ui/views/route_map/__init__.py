"""The day's routes on a map."""

from ras_desktop.ui.views.route_map.panel import RouteMap

__all__ = ["RouteMap"]
