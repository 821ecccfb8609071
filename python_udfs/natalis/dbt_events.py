"""dbt formats every debug event, a dozen for each model, before it finds that no log keeps it."""

from typing import Any

from dbt_common.events.base_types import BaseEvent, EventLevel
from dbt_common.events.event_manager import EventManager
from dbt_common.events.event_manager_client import ctx_set_event_manager, get_event_manager


class _FrugalEventManager(EventManager):
    def fire_event(
        self, e: BaseEvent, level: EventLevel | None = None, *args: Any, **kwargs: Any
    ) -> None:
        if (level or e.level_tag()) != EventLevel.DEBUG or self._has_debug_reader():
            super().fire_event(e, level, *args, **kwargs)

    def _has_debug_reader(self) -> bool:
        """A program that runs dbt itself may listen for any event."""
        origins = (str(getattr(callback, "__module__", "")) for callback in self.callbacks)
        return any(logger.level == EventLevel.DEBUG for logger in self.loggers) or not all(
            origin.startswith(("dbt.", "natalis.")) for origin in origins
        )


def skip_unread_events() -> None:
    frugal = _FrugalEventManager()
    vars(frugal).update(vars(get_event_manager()))
    ctx_set_event_manager(frugal)
