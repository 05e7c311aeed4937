"""Runs in Blender, given the add-on, the program and a folder. It takes a moving shot to Backdraft and back, and compares the pictures."""

import math
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np

addon, program, folder = sys.argv[sys.argv.index("--") + 1 :]
folder = Path(folder)
bpy.ops.preferences.addon_install(filepath=addon)
bpy.ops.preferences.addon_enable(module="backdraft_blender")
bpy.context.preferences.addons["backdraft_blender"].preferences.program = program

scene = bpy.context.scene
scene.frame_start, scene.frame_end = 1001, 1004
scene.render.resolution_x, scene.render.resolution_y = 96, 64
scene.render.engine, scene.render.film_transparent, scene.render.image_settings.file_format = "CYCLES", True, "OPEN_EXR"
scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.volume_bounces = 16, False, 0
scene.backdraft.resolution = 24

box = scene.objects["Cube"]
box.location, box.scale, box.hide_render, box.backdraft.role = (3, -2, 1), (1, 0.75, 1), True, "BOX"
bpy.ops.mesh.primitive_uv_sphere_add(radius=0.25, location=(3.4, -1.7, 0.7))
ball = bpy.context.object
ball.name, ball.backdraft.role = "\"]\n[oops] é '''", "SMOKE"

camera = scene.camera
camera.constraints.new("TRACK_TO").target = box
for frame, place, lens, shift in (1001, (6, -7, 3), 50, 0), (1004, (-1, -5, 1.5), 35, 0.1):
    camera.location, camera.data.lens, camera.data.shift_x, camera.data.shift_y = place, lens, shift, -shift / 2
    camera.keyframe_insert("location", frame=frame)
    for name in "lens", "shift_x", "shift_y":
        camera.data.keyframe_insert(name, frame=frame)
bpy.ops.wm.save_as_mainfile(filepath=str(folder / "shot.blend"))


def centroid(path):
    image = bpy.data.images.load(str(path))
    alpha = np.array(image.pixels).reshape(64, 96, 4)[..., 3]
    assert alpha.max() > 0.5, path
    return np.array([(alpha * each).sum() for each in np.indices(alpha.shape)]) / alpha.sum()


def rendered(name, frame):
    scene.frame_set(frame)
    scene.render.filepath = str(folder / f"{name}{frame}.exr")
    bpy.ops.render.render(write_still=True)
    return centroid(scene.render.filepath)


def settings():
    return scene.camera, scene.world, scene.frame_start, scene.frame_end, scene.frame_current, scene.render.fps, scene.cycles.samples


def backdraft(*arguments):
    subprocess.run([program, "run", folder / "backdraft" / "scene.toml", *arguments], check=True)


scene.frame_set(1001)
frames, before, objects = range(1001, 1005), settings(), set(scene.objects)
for height in 1.3, 0.7:  # Nothing of the first try may stay.
    ball.location.z = height
    assert bpy.ops.backdraft.send() == bpy.ops.backdraft.simulate() == {"FINISHED"}
    rendered("try", 1001)
(smoke,) = set(scene.objects) - objects
assert smoke.type == "VOLUME" and settings() == before

backdraft("--out", folder / "ours", "--format", "exr", "--camera", "shot", "--first-frame", "1001")
for frame in frames:
    ball.hide_render, smoke.hide_render = False, True
    mesh = rendered("mesh", frame)
    ball.hide_render, smoke.hide_render = True, False
    volume = rendered("volume", frame)
    grids = smoke.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.grids
    assert grids.load() and Path(grids.frame_filepath).name == f"smoke_{frame}.vdb", grids.frame_filepath
    ours = centroid(folder / "ours" / "smoke" / f"{frame}.exr")
    print(f"MISS on frame {frame}: ours {math.dist(ours, mesh):.2f} pixels, the volume {math.dist(volume, mesh):.2f}")
    assert math.dist(ours, mesh) < 0.25 and math.dist(volume, mesh) < 0.25

# A collider that moves and turns, and an emitter that moves, are where Blender has them on the last frame.
bpy.ops.mesh.primitive_cube_add(size=1)
block = bpy.context.object
for vertex in block.data.vertices:  # Its centroid is not its origin.
    vertex.co = np.multiply(vertex.co, (0.4, 0.5, 0.7)) + np.array((0, 0, 0.2))
block.backdraft.role, ball.backdraft.role = "COLLIDER", "EMITTER"
for frame, x, turn in (1001, 2.5, 0), (1004, 2.6, 0.5):
    block.location, block.rotation_euler, ball.location = (x, -2.2, 1.2), (0, turn, 0.4), (x + 0.9, -1.7, 0.7)
    for each, name in (block, "location"), (block, "rotation_euler"), (ball, "location"):
        each.keyframe_insert(name, frame=frame)
sent = folder / "backdraft" / "scene.toml"
sent.write_text(sent.read_text() + "# mine\n")
assert bpy.ops.backdraft.send() == {"FINISHED"}
assert [each.read_text().endswith("# mine\n") for each in sent.parent.glob("edited-*.toml")] == [True]
assert "frame_*.obj" in sent.read_text()
backdraft("--out", folder / "moved", "--format", "npy", "--fields", "solid", "--steps", "3")
solid = np.load(folder / "moved" / "solid" / "0003.npy")
z, y, x = (np.indices(solid.shape) + 0.5) / 12
places = np.stack([x + 2, -(z + 1.25), y], -1)
scene.frame_set(1004)
local = (places - block.location) @ np.array(block.matrix_world.to_3x3())
inside = (abs(local - (0, 0, 0.2)) < (0.2, 0.25, 0.35)).all(-1)
overlap = (inside & (solid > 0.5)).sum() / (inside | (solid > 0.5)).sum()
print(f"MISS of the collider: an IoU of {overlap:.2f}")
assert overlap > 0.9
