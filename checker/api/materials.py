"""The library's materials, for `fatigue materials` and the manual's reference."""

from checker.language.diagnostics import Problem, did_you_mean
from checker.language.printing import to_text
from checker.methods import library
from checker.model.spec import Block


def material(name: str) -> Block:
    found = library().material(name)
    if found is None:
        raise Problem(
            "unknown-name", f"the library has no material `{name}`{did_you_mean(name, library().material_names())}"
        )
    return found


def materials() -> list[Block]:
    return [material(name) for name in sorted(library().material_names())]


def material_values(block: Block) -> dict[str, str]:
    return {field.name: to_text(field.value) for field in block.fields}


def material_data(block: Block) -> str:
    """Which methods it has constants for."""
    values = material_values(block)
    kinds = {"strength_exponent": "S-N curve", "ductility_exponent": "strain-life", "toughness": "toughness"}
    return ", ".join(label for name, label in kinds.items() if name in values) or "strengths only"
