"""All of a station's sensors: who wears what, what is handled, and which one steers the game."""

from care.channel import HELD_ROLES, Channel, Finding, Role
from devices.readings import LinkState
from motion.handling import Handling, HandlingMatcher
from motion.windows import WindowFeatures


class Sensors:
    def __init__(self, channels: list[Channel], *, live: bool = False) -> None:
        """`live` sensors run in real time, whatever time they are handed."""
        self.channels, self.live = channels, live
        self.objects = [channel for channel in channels if channel.role in HELD_ROLES]
        self.wearer = self.first(Role.WRIST)
        self.controller = self.first(Role.DUMBBELL, Role.WRIST, Role.OBJECT)
        # Activity level is best measured on the trunk, and on the dumbbell only for want of better.
        self.body = self.first(Role.CHEST, Role.WRIST, Role.FOOT, Role.DUMBBELL, Role.OBJECT)
        self.handling: Handling | None = None
        self._matcher = HandlingMatcher(channel.name for channel in self.objects)

    def first(self, *roles: Role) -> Channel | None:
        return next((channel for role in roles for channel in self.channels if channel.role is role), None)

    @property
    def simulated(self) -> bool:
        return any(channel.identity.simulated for channel in self.channels)

    @property
    def finished(self) -> bool:
        return self.controller is not None and self.controller.link.state is LinkState.FINISHED

    def poll(self, now_s: float) -> list[tuple[Channel, Finding]]:
        found = [(channel, finding) for channel in self.channels for finding in channel.poll(now_s)]
        windows = [(channel, finding) for channel, finding in found if isinstance(finding, WindowFeatures)]
        for channel, window in windows:
            if channel.role in HELD_ROLES:
                self._matcher.feed_object(channel.name, window)
        for channel, window in windows:
            if channel is self.wearer and self.objects:
                self.handling = self._matcher.feed_wearer(window)
        return found

    def close(self) -> None:
        for channel in self.channels:
            channel.source.close()
