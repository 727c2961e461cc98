"""`fatigue materials`."""

import argparse

from checker.api import materials


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="print this material in full")


def run(arguments: argparse.Namespace) -> int:
    if arguments.name is not None:
        block = materials.material(arguments.name)
        print(f"material {block.name}" + (f" extends {block.parent.name}" if block.parent else "") + " {")
        words = {"title": f'"{block.title}"', "source": f'"{block.source}"'}
        for name, value in (words | materials.material_values(block)).items():
            print(f"  {name} = {value}")
        print("}")
        return 0
    print(f"{'name':<22}{'ultimate':>9}{'yield':>10}  {'constants':<24}description")
    for block in materials.materials():
        values = materials.material_values(block)
        strengths = f"{values.get('ultimate', ''):>9}{values.get('yield', ''):>10}"
        print(f"{block.name:<22}{strengths}  {materials.material_data(block):<24}{block.title}")
    print("\n`fatigue materials NAME` prints every value and its source.")
    return 0
