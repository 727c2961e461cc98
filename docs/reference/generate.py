"""Writes the reference of rules and materials from the shipped rulesets: `make reference`."""

from pathlib import Path

from checker.api import catalogue, materials
from checker.link.library import shipped_sources

GENERATED = "Generated from `rulesets/` by `make reference`."
_PROSE = ("name", "note", "source", "input", "channel", "result")


def topic_page(name: str, summary: str, members: list[catalogue.Listing]) -> str:
    lines = [f"# {name}", "", summary, "", GENERATED, "", "| Name | Meaning | Definition |", "|---|---|---|"]
    for entry in sorted(members, key=lambda member: member.name):
        facts = "<br>".join(f"{label}: {text if label in _PROSE else f'`{text}`'}" for label, text in entry.facts)
        lines.append(f"| `{entry.name}` | {entry.summary} | {facts.replace('|', '&#124;')} |")
    if helpers := sorted({helper for entry in members for helper in entry.helpers}):
        lines += ["", "## Formulas and tables", "", "```text", *helpers, "```"]
    return "\n".join(lines) + "\n"


def rules_pages() -> dict[str, str]:
    """A page for each module of `basic` and for each other ruleset, and their index."""
    index = [
        *("# Rules", "", GENERATED),
        "`fatigue rules NAME` finds one name on any page. [Extending](../extending.md) explains the notation.",
        *("", "| Page | Ruleset | Holds |", "|---|---|---|"),
    ]
    pages = {}
    for book in catalogue.rulesets():
        ruleset = catalogue.listing(book)
        for view in catalogue.own_views(book):
            if members := list(catalogue.members(book, view)):
                name, file = view.module.name, view.module.place.file.removeprefix("builtin:")
                first_line = shipped_sources()[file].decode().partition("\n")[0].removeprefix("# ")
                summary = f"{ruleset.summary}. Extends `{ruleset.parent}`." if view.is_body else first_line
                pages[f"rules/{name}.md"] = topic_page(name, summary, members)
                index.append(f"| [{name}](rules/{name}.md) | `{ruleset.name}` | {summary} |")
    return pages | {"rules.md": "\n".join(index) + "\n"}


def materials_page() -> str:
    lines = [
        "# Materials",
        "",
        GENERATED,
        "Heats of one grade differ widely: for a real part, use its own test values.",
        "",
    ]
    lines += ["| Name | Description | Values | Source |", "|---|---|---|---|"]
    for block in materials.materials():
        values = ", ".join(f"{name} {value}" for name, value in materials.material_values(block).items())
        lines.append(f"| `{block.name}` | {block.title} | {values} | {block.source} |")
    return "\n".join(lines) + "\n"


def pages() -> dict[str, str]:
    return rules_pages() | {"materials.md": materials_page()}


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
