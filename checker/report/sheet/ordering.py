"""Steps grouped under their headings, in an order that never uses a value before its line."""

from collections.abc import Sequence

from checker.model.record import Step

_ANY_OTHER = "…"
_NO_HEADING = "Working"


def under_headings(steps: Sequence[Step], order: Sequence[str] = ()) -> list[tuple[str, list[Step]]]:
    """`steps` come in dependency order. Where two headings need each other, one comes twice."""
    headings = _headings(steps)
    others = [heading for heading in dict.fromkeys(headings.values()) if heading not in order]
    at = order.index(_ANY_OTHER) if _ANY_OTHER in order else len(order)
    order = (*order[:at], *others, *order[at:])
    waiting = list(steps)
    groups: list[tuple[str, list[Step]]] = []
    while waiting:
        left = [heading for heading in order if any(headings[s.name] == heading for s in waiting)]
        ready = {heading: _ready(waiting, headings, heading) for heading in left}
        wanted = _needed_by(left[0], waiting, headings)
        candidates = [heading for heading in left if heading in wanted and ready[heading]]
        whole = (h for h in candidates if len(ready[h]) == sum(headings[step.name] == h for step in waiting))
        heading = next(whole, candidates[0])
        groups.append((heading, ready[heading]))
        done = {step.name for step in ready[heading]}
        waiting = [step for step in waiting if step.name not in done]
    return groups


def _headings(steps: Sequence[Step]) -> dict[str, str]:
    """A step without a heading goes with the first step that uses it."""
    headings: dict[str, str] = {}
    wanted_under: dict[str, str] = {}
    for step in reversed(steps):
        headings[step.name] = step.heading or wanted_under.get(step.name, _NO_HEADING)
        wanted_under |= dict.fromkeys(step.uses, headings[step.name])
    return {step.name: headings[step.name] for step in steps}


def _needed_by(heading: str, waiting: list[Step], headings: dict[str, str]) -> set[str]:
    """`heading`, and those with a step that it waits for, however indirectly."""
    needed: set[str] = set()
    for step in reversed(waiting):
        if headings[step.name] == heading or step.name in needed:
            needed |= {step.name, *step.uses}
    return {headings[step.name] for step in waiting if step.name in needed}


def _ready(waiting: list[Step], headings: dict[str, str], heading: str) -> list[Step]:
    """The steps under `heading` that need nothing which still waits under another."""
    ready, blocked = [], set[str]()
    for step in waiting:
        if headings[step.name] == heading and blocked.isdisjoint(step.uses):
            ready.append(step)
        else:
            blocked.add(step.name)
    return ready
