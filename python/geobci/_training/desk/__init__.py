"""The experimenter's page: what it may do, what it is shown, and its report."""

from .actions import Actions
from .report import ReportPage
from .views import live_view, records_view

__all__ = ["Actions", "ReportPage", "live_view", "records_view"]
