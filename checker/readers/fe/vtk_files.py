"""Reads and writes VTK's file formats with VTK itself, and passes their contents as numpy arrays."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from checker.language.diagnostics import Problem
from checker.readers.fe.result_sets import ResultSet, choose_set
from checker.readers.fe.results import Connectivity, Floats, Integers, Mesh
from checker.readers.source import DataFile, quoted

_XML_TYPES = ("UnstructuredGrid", "PolyData", "StructuredGrid", "RectilinearGrid", "ImageData")
_HDF5 = b"\x89HDF"
_COMPLAINT = re.compile(r"(?:ERROR|Warning): In .*\n(?:\w+ \(\w+\): )?(.*)")
_HARMLESS = re.compile("Could not locate key|Missing or invalid.* key|Reading file version")


class VtkArray(NamedTuple):
    """An array of point or cell data, with a column for each component. `names` is empty if the file gives none."""

    values: Floats
    names: tuple[str, ...]


class VtkDataset(NamedTuple):
    """The contents of a VTK file at one time, with all of its pieces joined."""

    mesh: Mesh
    point_data: dict[str, VtkArray]
    cell_data: dict[str, VtkArray]
    field_names: tuple[str, ...]
    result_set: ResultSet


def is_vtk(start: bytes) -> bool:
    """Whether a file that begins with `start` is in one of VTK's formats: XML, legacy or VTKHDF."""
    is_legacy = start.lstrip().lower().startswith(b"# vtk datafile")
    return is_legacy or b"<VTKFile" in start[:4096] or (start.startswith(_HDF5) and b"VTKHDF" in start)


def read_dataset(source: DataFile, step: int | None) -> VtkDataset:
    """The file's dataset at the time that `step` picks. Raises `Problem`."""
    with _complaints(f"reading {source.name}") as said, source.read_by_library("VTK file"):
        reader = _reader(source)
        reader.SetFileName(str(source.path))
        reader.UpdateInformation()
        pipeline = _vtk("CommonExecutionModel").vtkStreamingDemandDrivenPipeline
        times = reader.GetOutputInformation(0).Get(pipeline.TIME_STEPS()) or ()
        chosen = choose_set(source, [f"time {time:g}" for time in times] or [""], step)
        _require_equal_pieces(source, reader)
        if len(times) > 1:
            reader.UpdateTimeStep(times[chosen.position])
        else:
            reader.Update()
        _require_no_complaint(source, said())
        grid = _unstructured(reader.GetOutputDataObject(0))
        fields = grid.GetFieldData()
        return VtkDataset(
            _mesh(source, grid),
            _arrays(source, grid.GetPointData(), grid.GetNumberOfPoints(), "points"),
            _arrays(source, grid.GetCellData(), grid.GetNumberOfCells(), "cells"),
            tuple(fields.GetArrayName(index) for index in range(fields.GetNumberOfArrays())),
            chosen,
        )


def write_vtu(path: Path, mesh: Mesh, data: Mapping[str, Floats | Integers]) -> None:
    """Writes `mesh` with `data` on its points, or on its cells if it says so. Raises `OSError` or `Problem`."""
    with _complaints("writing a .vtu file") as said:
        to_vtk, model = import_module("vtkmodules.util.numpy_support").numpy_to_vtk, _vtk("CommonDataModel")

        def cell_array(lists: Connectivity) -> Any:
            cells = model.vtkCellArray()
            cells.SetData(*(to_vtk(part.astype(np.int64), deep=True) for part in lists))
            return cells

        grid, points = model.vtkUnstructuredGrid(), _vtk("CommonCore").vtkPoints()
        points.SetData(to_vtk(mesh.points))
        grid.SetPoints(points)
        cells = to_vtk(mesh.cell_types.astype(np.uint8), deep=True), cell_array(mesh.cells)
        if mesh.polyhedra:
            grid.SetPolyhedralCells(*cells, *map(cell_array, mesh.polyhedra))
        else:
            grid.SetCells(*cells)
        for name, values in data.items():
            (array := to_vtk(values)).SetName(name)
            (grid.GetCellData() if mesh.on_cells else grid.GetPointData()).AddArray(array)
        writer = _vtk("IOXML").vtkXMLUnstructuredGridWriter()
        writer.SetFileName(str(path))
        writer.SetDataModeToBinary()
        writer.SetInputData(grid)
        if not writer.Write() or writer.GetErrorCode():
            raise OSError(next(iter(said()), "VTK gave no reason"))


def _vtk(module: str) -> Any:
    return import_module(f"vtkmodules.vtk{module}")


@contextmanager
def _complaints(purpose: str) -> Iterator[Any]:
    """Yields a function that lists VTK's errors and warnings so far. VTK raises none: it prints them and carries on."""
    try:
        core = _vtk("CommonCore")
    except ImportError:
        raise Problem("missing-extra", f"{purpose} needs VTK", fix='pip install "fatigue-checker[mesh]"') from None
    window, former = core.vtkStringOutputWindow(), core.vtkOutputWindow.GetInstance()
    was_on, verbosity = core.vtkObject.GetGlobalWarningDisplay(), core.vtkLogger.GetCurrentVerbosityCutoff()

    def said() -> list[str]:
        text = window.GetOutput()
        found = _COMPLAINT.findall(text.decode(errors="replace") if isinstance(text, bytes) else text)
        return [complaint for complaint in found if not _HARMLESS.search(complaint)]

    core.vtkOutputWindow.SetInstance(window)
    core.vtkObject.SetGlobalWarningDisplay(True)
    core.vtkLogger.SetStderrVerbosity(core.vtkLogger.VERBOSITY_OFF)
    try:
        yield said
    finally:
        core.vtkLogger.SetStderrVerbosity(verbosity)
        core.vtkObject.SetGlobalWarningDisplay(was_on)
        core.vtkOutputWindow.SetInstance(former)


def _reader(source: DataFile) -> Any:
    start = source.start(4096)
    if start.startswith(_HDF5):
        return _vtk("IOHDF").vtkHDFReader()
    if b"<VTKFile" not in start:
        reader = _vtk("IOLegacy").vtkDataSetReader()
        # Left alone, it reads only the first array of each kind.
        for kind in ("Scalars", "Vectors", "Normals", "Tensors", "ColorScalars", "TCoords", "Fields"):
            getattr(reader, f"ReadAll{kind}On")()
        return reader
    kind = re.findall(r"<VTKFile[^>]*?\stype\s*=\s*[\"'](\w+)", start.decode("latin-1"))[0]
    if kind not in _XML_TYPES:
        what = f"this VTK file is of the type {quoted(kind)}, which holds no results itself"
        raise source.problem("unknown-format", what, fix="Open it in ParaView, apply Merge Blocks, and save as .vtu.")
    return getattr(_vtk("IOXML"), f"vtkXML{kind}Reader")()


def _require_equal_pieces(source: DataFile, reader: Any) -> None:
    """VTK takes the list of arrays from the first piece, and leaves undefined what a later one lacks."""

    def children(element: Any, *tags: str) -> list[Any]:
        nested = map(element.GetNestedElement, range(element.GetNumberOfNestedElements()))
        return [child for child in nested if child.GetName() in tags]

    if not (parser := getattr(reader, "GetXMLParser", lambda: None)()) or not (root := parser.GetRootElement()):
        return
    pieces = [piece for grid in children(root, *_XML_TYPES) for piece in children(grid, "Piece")]
    for tag, count in (("PointData", "NumberOfPoints"), ("CellData", "NumberOfCells")):
        lists = {
            tuple(
                tuple(map(array.GetAttribute, ("Name", "NumberOfComponents", *(f"ComponentName{n}" for n in range(9)))))
                for data in children(piece, tag)
                for array in children(data, "DataArray")
            )
            for piece in pieces
            if piece.GetAttribute(count) != "0"
        }
        if len(lists) > 1:
            raise source.damaged("its pieces do not all list the same arrays")


def _require_no_complaint(source: DataFile, complaints: list[str]) -> None:
    if complaints:
        raise source.damaged(f"this VTK file is damaged or cut short: {quoted(complaints[0])}")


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


def _numpy(array: Any) -> Any:
    return import_module("vtkmodules.util.numpy_support").vtk_to_numpy(array)


def _mesh(source: DataFile, grid: Any) -> Mesh:
    def lists(cells: Any) -> Connectivity:
        return Connectivity(_numpy(cells.GetOffsetsArray()), _numpy(cells.GetConnectivityArray()))

    if not grid.GetNumberOfPoints():
        raise source.problem("no-data", "it holds no points", fix="Export the results again.")
    points = _numpy(grid.GetPoints().GetData()).astype(np.float64)
    if not grid.GetNumberOfCells():
        return Mesh.of_points(points, np.arange(len(points)))
    cells, faces = lists(grid.GetCells()), grid.GetPolyhedronFaces()
    types = _numpy(grid.GetCellTypes())
    fits = len(types) == len(cells.offsets) - 1 and cells.offsets[-1] == len(cells.items)
    if not fits or (np.diff(cells.offsets) < 0).any() or not ((cells.items >= 0) & (cells.items < len(points))).all():
        raise source.damaged("its cells do not fit its points")
    polyhedra = (lists(grid.GetPolyhedronFaceLocations()), lists(faces)) if faces and faces.GetNumberOfCells() else None
    return Mesh(points, types, cells, np.arange(len(points)), polyhedra=polyhedra)


def _arrays(source: DataFile, data: Any, rows: int, places: str) -> dict[str, VtkArray]:
    found = {}
    for array in map(data.GetArray, range(data.GetNumberOfArrays())):
        if array is None or array.IsA("vtkBitArray"):
            continue
        name, count = str(array.GetName() or ""), array.GetNumberOfComponents()
        if array.GetNumberOfTuples() != rows:
            raise source.damaged(f"{quoted(name)} has {array.GetNumberOfTuples()} values for {rows} {places}")
        names = tuple(str(array.GetComponentName(index) or "") for index in range(count))
        if rows:
            found[name] = VtkArray(_numpy(array).reshape(rows, count), names if any(names) else ())
    return found
