"""The schedules of a trade-off, which wait beside the log book until the planner takes some."""

from dataclasses import dataclass, replace

from msgspec.structs import replace as relabel

from lekin_py.model.objectives import Objective, objective_named
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.log_book.slots import free_slots, logged, slot_of
from lekin_py.workspace.log_book.trial import plan_found
from lekin_py.workspace.solver.messages import Finished, Request
from lekin_py.workspace.state import Plan, State


@dataclass(frozen=True)
class TradeOffs:
    """The schedules of a Pareto front for two objectives; `plans`, `timetables` and `proven` go together."""

    shop: Shop
    objectives: list[Objective]
    plans: list[Plan]
    timetables: list[Timetable]
    proven: list[bool]

    @classmethod
    def found(cls, shop: Shop, request: Request, reply: Finished) -> "TradeOffs":
        label = plan_found(request, reply).label
        timetables = [answer.timetable for answer in reply.answers]
        plans = [Plan(t.sequences, relabel(label, name=f"Trade-off {place}")) for place, t in enumerate(timetables, 1)]
        objectives = list(map(objective_named, reply.answer.objectives))
        return cls(shop, objectives, plans, timetables, [answer.proven for answer in reply.answers])

    def unlogged(self, state: State) -> list[Plan]:
        return [plan for plan in self.plans if slot_of(state, plan) is None]

    def all_logged(self, state: State) -> State:
        """Log the schedules. With too few free slots, an even spread of them is taken."""
        plans = self.unlogged(state)
        count = min(free_slots(state), len(plans))
        for place in range(count):
            chosen = round(place * (len(plans) - 1) / (count - 1)) if count > 1 else len(plans) // 2
            state = logged(state, plans[chosen])
        return state

    def shown(self, state: State, place: int) -> State:
        """The state with one of the schedules as the current one."""
        return replace(state, current=self.plans[place])
