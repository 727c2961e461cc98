"""Reads VTK files in a process of its own, since VTK aborts on some damaged ones. It imports nothing of the product.

Each request on standard input is the pickled arguments of `read`, and is answered by its pickled result.
"""

import os
import pickle
import re
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any

_COMPLAINT = re.compile(r"(?:ERROR|Warning): In .*\n(?:\w+ \(\w+\): )?(.*)")
_HARMLESS = re.compile("Could not locate key|Missing or invalid.* key|Reading file version")
_ARRAY_ATTRIBUTES = ("Name", "NumberOfComponents", *(f"ComponentName{index}" for index in range(9)))


def read(kind: str, path: str, text: str | None, step: int) -> dict[str, Any]:
    """The `times` of a file, any `complaints` about it, and its arrays at the time numbered `step` from 1.

    `kind` is "legacy", "hdf" or the type of an XML file. `text`, if given, is read in place of the file.
    """
    # VTK raises no errors: it prints them and carries on.
    window = _vtk("CommonCore").vtkStringOutputWindow()
    window.SetInstance(window)
    reader = _reader(kind)
    if text is None:
        reader.SetFileName(path)
    else:
        reader.ReadFromInputStringOn()
        reader.SetInputString(text)
    reader.UpdateInformation()
    pipeline = _vtk("CommonExecutionModel").vtkStreamingDemandDrivenPipeline
    times = reader.GetOutputInformation(0).Get(pipeline.TIME_STEPS()) or ()
    complaints = [] if _has_equal_pieces(reader) else ["its pieces do not all list the same arrays"]
    if len(times) > 1:
        reader.UpdateTimeStep(times[min(step, len(times)) - 1])
    else:
        reader.Update()
    said = window.GetOutput()
    found = _COMPLAINT.findall(said.decode(errors="replace") if isinstance(said, bytes) else said)
    complaints += [complaint for complaint in found if not _HARMLESS.search(complaint)]
    contents = {} if complaints else _contents(_unstructured(reader.GetOutputDataObject(0)))
    return {"times": times, "complaints": complaints, **contents}


def _vtk(module: str) -> Any:
    return import_module(f"vtkmodules.vtk{module}")


def _reader(kind: str) -> Any:
    if kind == "hdf":
        return _vtk("IOHDF").vtkHDFReader()
    if kind != "legacy":
        return getattr(_vtk("IOXML"), f"vtkXML{kind}Reader")()
    reader = _vtk("IOLegacy").vtkDataSetReader()
    # Left alone, it reads only the first array of each kind.
    for arrays in ("Scalars", "Vectors", "Normals", "Tensors", "ColorScalars", "TCoords", "Fields"):
        getattr(reader, f"ReadAll{arrays}On")()
    return reader


def _has_equal_pieces(reader: Any) -> bool:
    """VTK takes the list of arrays from the first piece, and leaves undefined what a later one lacks."""

    def children(element: Any, tag: str | None = None) -> list[Any]:
        nested = map(element.GetNestedElement, range(element.GetNumberOfNestedElements()))
        return [child for child in nested if tag in (None, child.GetName())]

    def arrays(piece: Any, tag: str) -> tuple[Any, ...]:
        listed = [array for data in children(piece, tag) for array in children(data, "DataArray")]
        return tuple(tuple(map(array.GetAttribute, _ARRAY_ATTRIBUTES)) for array in listed)

    if not (parser := getattr(reader, "GetXMLParser", lambda: None)()) or not (root := parser.GetRootElement()):
        return True
    pieces = [piece for grid in children(root) for piece in children(grid, "Piece")]
    return all(
        len({arrays(piece, tag) for piece in pieces if piece.GetAttribute(count) != "0"}) <= 1
        for tag, count in (("PointData", "NumberOfPoints"), ("CellData", "NumberOfCells"))
    )


def _unstructured(dataset: Any) -> Any:
    if dataset.IsA("vtkUnstructuredGrid"):
        return dataset
    joiner = _vtk("FiltersCore").vtkAppendFilter()
    if dataset.IsA("vtkCompositeDataSet"):
        (parts := dataset.NewIterator()).InitTraversal()
        while not parts.IsDoneWithTraversal():
            joiner.AddInputData(parts.GetCurrentDataObject())
            parts.GoToNextItem()
    else:
        joiner.AddInputData(dataset)
    joiner.Update()
    return joiner.GetOutput()


def _contents(grid: Any) -> dict[str, Any]:
    numpy = import_module("vtkmodules.util.numpy_support").vtk_to_numpy

    def lists(cells: Any) -> tuple[Any, Any]:
        return numpy(cells.GetOffsetsArray()), numpy(cells.GetConnectivityArray())

    def arrays(data: Any) -> list[tuple[str, Any, list[str]]]:
        return [
            (
                str(array.GetName() or ""),
                numpy(array),
                [str(array.GetComponentName(index) or "") for index in range(array.GetNumberOfComponents())],
            )
            for array in map(data.GetArray, range(data.GetNumberOfArrays()))
            if array is not None and not array.IsA("vtkBitArray") and array.GetNumberOfTuples()
        ]

    if not grid.GetNumberOfPoints():
        return {}
    fields, faces = grid.GetFieldData(), grid.GetPolyhedronFaces()
    found = {
        "points": numpy(grid.GetPoints().GetData()),
        "point_data": arrays(grid.GetPointData()),
        "cell_data": arrays(grid.GetCellData()),
        "field_names": tuple(map(fields.GetArrayName, range(fields.GetNumberOfArrays()))),
    }
    if grid.GetNumberOfCells():
        found |= {"cell_types": numpy(grid.GetCellTypes()), "cells": lists(grid.GetCells())}
    if faces and faces.GetNumberOfCells():
        found["polyhedra"] = lists(grid.GetPolyhedronFaceLocations()), lists(faces)
    return found


if __name__ == "__main__":
    # Nothing that VTK prints may get into the answers.
    with os.fdopen(os.dup(1), "wb") as answers, suppress(EOFError):
        os.dup2(2, 1)
        while True:
            pickle.dump(read(*pickle.load(sys.stdin.buffer)), answers, protocol=5)
            answers.flush()
