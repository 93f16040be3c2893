"""RAS Desktop: the planner's program. All of this package is internal; `solver` holds the public API."""

__version__ = "1.0.0"
APP_NAME = "RAS Desktop"
