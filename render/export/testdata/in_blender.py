"""Runs in Blender after import.py. It renders some frames, and writes what the scene holds as JSON."""

import json
import sys
from pathlib import Path

import bpy

out = Path(sys.argv[sys.argv.index("--") + 1])
scene = bpy.context.scene
scene.cycles.samples = 16
frames = []
for frame in range(scene.frame_start, scene.frame_end + 1):
    scene.frame_set(frame)
    graph = bpy.context.evaluated_depsgraph_get()
    volume = scene.objects["Smoke"].evaluated_get(graph).data
    volume.grids.load()
    vertices = scene.objects["Obstacles"].evaluated_get(graph).data.vertices
    frames.append(
        {
            "file": Path(volume.grids.frame_filepath).name,
            "grids": sorted(grid.name for grid in volume.grids),
            "obstacle": [sum(vertex.co[axis] for vertex in vertices) / len(vertices) for axis in range(3)],
        }
    )
for name, blurred in ("sharp", False), ("blurred", True):
    scene.render.use_motion_blur, scene.render.motion_blur_shutter = blurred, 1
    scene.render.filepath = str(out / f"{name}.png")
    bpy.ops.render.render(write_still=True)
(out / "frames.json").write_text(json.dumps(frames))
