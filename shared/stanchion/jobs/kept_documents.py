"""Where an installation keeps the documents and previews that have been made once."""

from contextlib import suppress

from stanchion.isolation.cache import TeamCache
from stanchion.settings import Settings

_FOLDER = "document-cache"


def of_team(settings: Settings, team_id: int) -> TeamCache:
    """Gives a team's cache."""
    return TeamCache(settings.data / _FOLDER / str(team_id), settings.cache_bytes)


def trim(settings: Settings) -> None:
    """Removes what has not been used for a week, also for teams that make no new documents."""
    with suppress(OSError):
        for folder in (settings.data / _FOLDER).iterdir():
            TeamCache(folder, settings.cache_bytes).trim()
