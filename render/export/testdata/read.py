"""Reads the files that are named with NumPy, VTK, OpenVDB and OpenImageIO, and prints their arrays as JSON."""

import json
import sys

import numpy as np


def entry(values, **facts):
    assert values.dtype == np.float32, values.dtype
    return {"shape": values.shape, "values": values.ravel().tolist(), **facts}


def read_vti(path):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLImageDataReader

    reader = vtkXMLImageDataReader()
    reader.SetFileName(path)
    reader.Update()
    image = reader.GetOutput()
    data = image.GetCellData().GetArray(0)
    assert data.GetNumberOfTuples() == image.GetNumberOfCells()
    time = image.GetFieldData().GetArray("TimeValue").GetValue(0)
    return {data.GetName(): entry(vtk_to_numpy(data), bounds=image.GetBounds(), time=time)}


def read_vdb(path, cells):
    try:
        import openvdb
    except ImportError:
        import pyopenvdb as openvdb

    found = {}
    for grid in openvdb.readAll(path)[0]:
        values = np.zeros(cells + ([] if grid.valueTypeName == "float" else [3]), np.float32)
        grid.copyToArray(values)
        assert grid["file_voxel_count"] == grid.activeVoxelCount()
        assert (grid["file_bbox_min"], grid["file_bbox_max"]) == grid.evalActiveVoxelBoundingBox()
        low = grid.transform.indexToWorld((-0.5, -0.5, -0.5))
        high = grid.transform.indexToWorld([n - 0.5 for n in cells])
        bounds = [side for pair in zip(low, high, strict=True) for side in pair]
        found[grid.name] = entry(values.swapaxes(0, 2), bounds=bounds, kind=grid.gridClass, active=grid.activeVoxelCount())
    return found


def read_picture(path):
    import OpenImageIO

    as_stored = OpenImageIO.ImageSpec()
    as_stored["oiio:UnassociatedAlpha"] = 1
    file = OpenImageIO.ImageInput.open(path, as_stored)
    spec, pixels = file.spec(), file.read_image("float")
    assert pixels is not None, file.geterror()
    return {name: entry(pixels[..., i], kind=str(spec.channelformat(i))) for i, name in enumerate(spec.channelnames)}


def read(path, cells):
    if path.endswith((".exr", ".png")):
        return read_picture(path)
    if path.endswith(".npy"):
        return {"": entry(np.load(path))}
    if path.endswith(".npz"):
        return {name: entry(values) for name, values in np.load(path).items()}
    return read_vti(path) if path.endswith(".vti") else read_vdb(path, cells)


cells = [*json.loads(sys.argv[1]), 1][:3]
json.dump({f"{path}:{name}": found for path in sys.argv[2:] for name, found in read(path, cells).items()}, sys.stdout)
