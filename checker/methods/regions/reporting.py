"""What the record and the sheet say of the nodes that a check leaves out."""

from typing import Any

from checker.plugin import Column, Context, Exhibit, Problem, Table, Worked


def take_into_account(context: Context) -> None:
    """Makes what depends on the nodes in hand depend on the inputs that chose them, though no step names those."""
    for name in ("region", "exclude", "surface_only"):
        if context.stated(name):
            context.trial({}).get(name)


def _selection(context: Context) -> Any:
    if (selection := getattr(context.get("nodes"), "selection", None)) is None:
        raise Problem("requirement", f"`{context.name}` belongs to the whole model, and cannot be a node's limit")
    return selection


def _counted(selection: Any, left_out: Any) -> Worked:
    # `fatigue diff` tells by this note whether the same nodes are left out.
    return Worked(left_out.nodes, note=f"Of {selection.total:,}; checksum {left_out.checksum}." * bool(left_out.nodes))


def outside(context: Context) -> Worked:
    context.get("region")
    selection = _selection(context)
    context.remarks += selection.gaps
    return _counted(selection, selection.outside)


def inner(context: Context) -> Worked:
    context.get("surface_only")
    return _counted(selection := _selection(context), selection.inner)


def excluded(context: Context) -> dict[str, Worked]:
    context.get("exclude")
    selection = _selection(context)
    context.remarks += selection.warnings
    for hidden in selection.hidden:
        if hidden.nodes:
            context.tell(f"Not judged: `{hidden.area.text}`, which holds {hidden.where}. {hidden.area.reason}")
    worst = max(selection.hidden, key=lambda hidden: (hidden.peak, hidden.nodes), default=None)
    note = f"At {worst.where}, before any load factor." if worst and worst.nodes else ""
    peak = Worked(worst.peak if worst else 0.0, note=note)
    return {"excluded_count": _counted(selection, selection.excluded), "excluded_peak": peak}


def instants(context: Context) -> dict[str, int]:
    """How many sets of transient results are judged. Other loadings have no such count."""
    nodes = context.get("nodes")
    if (model := getattr(getattr(nodes, "judged", nodes), "model", None)) is None:
        raise Problem("requirement", f"`{context.name}` belongs to the whole model, and cannot be a node's limit")
    return next(({"instant_count": len(case.instants)} for case in model.cases if case.instants), {})


def exclusions(context: Context) -> list[Exhibit]:
    rows = tuple(
        (
            hidden.area.text,
            hidden.area.reason,
            hidden.nodes,
            hidden.where or None,
            hidden.peak if hidden.nodes else None,
        )
        for hidden in _selection(context).hidden
    )
    columns = (
        *(Column(label=label) for label in ("Exclusion", "Reason", "Hides", "Worst")),
        Column(label="Peak", symbol="σ_vM", unit="Pa"),
    )
    caption = "The peak is the largest von Mises stress over the loading, before any load factor."
    return [Table(title="Excluded from this check", caption=caption, columns=columns, rows=rows)] if rows else []
