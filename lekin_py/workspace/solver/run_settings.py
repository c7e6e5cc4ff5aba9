"""What the user has chosen for the runs to come."""

from dataclasses import dataclass, field

from lekin_py.engine.multi_objective.lexicographic import Level
from lekin_py.engine.run.options import OptionValue
from lekin_py.engine.run.registry import all_methods
from lekin_py.engine.run.settings import DEFAULT_TIME_LIMIT, Settings, settings_of


@dataclass
class RunSettings:
    """The time limit, seed, threads, options and ranked objectives that the user has chosen."""

    time_limit: float = DEFAULT_TIME_LIMIT
    seed: int = 0
    threads: int | None = None
    """None is all cores."""
    options: dict[str, dict[str, OptionValue]] = field(default_factory=dict)
    """By method, those that differ from their defaults."""
    levels: tuple[Level, ...] = ()
    """Ranked objectives; none if just the toolbar's is minimised."""

    def options_of(self, method: str) -> dict[str, OptionValue]:
        """The options chosen for a method, without those that an edited plug-in no longer has."""
        known = {option.name for each in all_methods() if each.name == method for option in each.options}
        return {name: value for name, value in self.options.get(method, {}).items() if name in known}

    def lasting(self, seconds: float) -> Settings:
        """The settings for a run of that length, which may be infinite."""
        return settings_of(seconds, self.threads, self.seed, may_be_endless=True)
