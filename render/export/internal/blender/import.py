"""Brings in the smoke that Backdraft wrote beside this file.

    blender --python import.py

Or open it in Blender's Text Editor and press Run Script. It needs Blender 3.2 or later.
What it adds goes in the collection "Backdraft". In a new file it builds a lit scene with a camera, and sets the world,
the frames and the render settings. In a file that has been saved or worked on, it adds the smoke and changes nothing else.
"""

import math
from pathlib import Path
from typing import Any

import _cycles
import bpy
from mathutils import Matrix, Vector

# Lengths are the simulation's own, with z up. Colours are linear.
SHOT: dict[str, Any] = {}

MARK = "made_by_backdraft"
NEW_FILE = {"Cube": (0, 0, 0), "Light": (4.076, 1.005, 5.904), "Camera": (7.359, -6.926, 4.958)}
SUN_STRENGTH = 6.0  # at a brightness of 1


def find_folder() -> Path:
    """In the Text Editor, __file__ names a text inside the .blend, and only the text knows its file."""
    script = Path(__file__)
    text = bpy.data.texts.get(script.name)
    if text and text.filepath and not script.is_file():
        script = Path(bpy.path.abspath(text.filepath))
    folder = script.resolve().parent
    first = frame_file(folder, "smoke")
    if not first.is_file():
        raise FileNotFoundError(f"{first.name} is not in {folder}; keep import.py beside its volumes, and run it from there")
    return folder


def frame_file(folder: Path, stem: str, index: int = 0) -> Path:
    return folder / f"{stem}_{SHOT['first_frame'] + index:04}.vdb"


def count_frames(folder: Path) -> int:
    """A run that failed or was stopped has fewer frames than it planned."""
    missing = (index for index in range(SHOT["frames"]) if not frame_file(folder, "smoke", index).is_file())
    return int(next(missing, SHOT["frames"]))


def is_new_file() -> bool:
    """True if nothing is there but what Blender starts with, untouched, and what an earlier run added."""

    def untouched(each: bpy.types.Object) -> bool:
        return each.name in NEW_FILE and each.animation_data is None and (each.location - Vector(NEW_FILE[each.name])).length < 0.01

    return not bpy.data.filepath and all(MARK in each or untouched(each) for each in bpy.data.objects)


def clear_stage(scene: bpy.types.Scene) -> None:
    """Removes what an earlier run added, and hides the cube, lamp and camera of a new file."""
    for each in list(scene.objects):
        if MARK in each:
            bpy.data.objects.remove(each)
        else:
            each.hide_render = each.hide_viewport = True


def own_collection(scene: bpy.types.Scene) -> bpy.types.Collection:
    found = [each for each in scene.collection.children if MARK in each or each.name == "Backdraft"]
    if not found:
        found = [bpy.data.collections.new("Backdraft")]
        found[0][MARK] = True
        scene.collection.children.link(found[0])
    return found[0]


def add(collection: bpy.types.Collection, name: str, data: bpy.types.ID) -> bpy.types.Object:
    added = bpy.data.objects.new(name, data)
    added[MARK] = True
    collection.objects.link(added)
    return added


def node(tree: bpy.types.NodeTree, kind: str, inputs: dict[str | int, object], **settings: object) -> bpy.types.Node:
    """Adds a shader node. Each input is a value, or another node's socket."""
    added = tree.nodes.new("ShaderNode" + kind)
    added.location = (200 * len(tree.nodes), -80 * (len(tree.nodes) % 3))
    for name, setting in settings.items():
        setattr(added, name, setting)
    for key, value in inputs.items():
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, added.inputs[key])
        else:
            added.inputs[key].default_value = value
    return added


def empty_tree(owner: bpy.types.Material | bpy.types.World) -> bpy.types.NodeTree:
    if bpy.app.version < (5, 0, 0):  # Since then there are always nodes, and the switch is deprecated.
        owner.use_nodes = True
    owner.node_tree.nodes.clear()
    return owner.node_tree


def smoke_material() -> bpy.types.Material:
    material = bpy.data.materials.new("Smoke")
    tree = empty_tree(material)

    def calculate(operation: str, first: object, second: object) -> bpy.types.NodeSocket:
        return node(tree, "Math", {0: first, 1: second}, operation=operation).outputs[0]

    amount = calculate("MAXIMUM", node(tree, "Attribute", {}, attribute_name="density").outputs["Fac"], 0.0)
    thickness = calculate("SUBTRACT", 1.0, calculate("POWER", math.exp(-SHOT["density"]), amount))
    ramp = node(tree, "ValToRGB", {0: thickness})
    stops, last = ramp.color_ramp.elements, len(SHOT["ramp"]) - 1
    for i in range(1, last):
        stops.new(i / last)
    for stop, rgb in zip(stops, SHOT["ramp"], strict=False):
        stop.color = (*rgb, 1)
    color = ramp.outputs["Color"]
    if SHOT["channels"] == 3:
        own = node(tree, "Attribute", {}, attribute_name="Cd").outputs["Vector"]
        hue = node(tree, "VectorMath", {0: own, 1: amount}, operation="DIVIDE").outputs[0]
        linear = node(tree, "Gamma", {0: hue, 1: 2.2}).outputs[0]
        color = node(tree, "VectorMath", {0: color, 1: linear}, operation="MULTIPLY").outputs[0]

    extinction = calculate("MULTIPLY", amount, SHOT["extinction"])
    inputs: dict[str | int, object] = {"Color": color, "Density": extinction, "Density Attribute": "", "Anisotropy": SHOT["anisotropy"]}
    if SHOT["shading"] < 1:
        inputs["Emission Color"] = color
        inputs["Emission Strength"] = calculate("MULTIPLY", extinction, 1 - SHOT["shading"])
        inputs["Color"] = node(tree, "VectorMath", {0: color, "Scale": SHOT["shading"]}, operation="SCALE").outputs[0]
    node(tree, "OutputMaterial", {"Volume": node(tree, "VolumePrincipled", inputs).outputs[0]})
    return material


def forget_volumes(*folders: Path) -> None:
    """Blender keeps a file's grids for as long as any volume has them, and would show those of an earlier run."""
    for volume in bpy.data.volumes:
        if MARK in volume and Path(bpy.path.abspath(volume.filepath)).resolve().parent in folders:
            volume.is_sequence, volume.filepath = False, ""
    bpy.context.view_layer.update()


def load_volume(volume: bpy.types.Volume, first: Path, frames: int) -> bpy.types.Volume:
    volume[MARK], volume.is_sequence = True, False
    volume.filepath = str(first)
    if not volume.grids.load():
        raise OSError(f"Blender cannot read {first}: {volume.grids.error_message}. It takes a backslash in a folder's name for a slash")
    volume.is_sequence, volume.frame_start, volume.frame_duration = frames > 1, SHOT["first_frame"], frames
    volume.frame_offset = SHOT["first_frame"] - 1
    volume.sequence_mode = "REPEAT" if SHOT["loops"] else "EXTEND"
    return volume


def add_smoke(scene: bpy.types.Scene, folder: Path) -> None:
    """The smoke of an earlier run gets the new volumes, and keeps the material and the place that it has been given."""
    earlier = [each.data for each in scene.objects if MARK in each and each.type == "VOLUME" and each.data.materials]
    volume = load_volume(earlier[0] if earlier else bpy.data.volumes.new("Smoke"), frame_file(folder, "smoke"), SHOT["frames"])
    # Blender finds the grid "velocity" by its name. It is for a second of simulated time, which need not play in one.
    volume.velocity_unit, volume.velocity_scale = "FRAME", SHOT["seconds_per_frame"]
    if not earlier:
        volume.materials.append(smoke_material())
        volume.display.density = SHOT["extinction"] / 4
        add(own_collection(scene), "Smoke", volume)
    # Cycles in this version draws a volume half a voxel further along each axis than OpenVDB places it.
    for each in scene.objects:
        if each.data == volume and bpy.app.version[:2] == (3, 4):
            each.delta_location = [-SHOT["voxel"] / 2] * 3


def add_obstacles(collection: bpy.types.Collection, folder: Path) -> None:
    cells = load_volume(bpy.data.volumes.new("Obstacle cells"), frame_file(folder / "obstacles", "solid"), SHOT["obstacle_frames"])
    cover = add(collection, "Obstacle cells", cells)
    cover.hide_render = True
    cover.hide_set(True)
    material = bpy.data.materials.new("Obstacles")
    material.diffuse_color = (0.11, 0.13, 0.19, 1)
    tree = empty_tree(material)
    node(tree, "OutputMaterial", {"Surface": node(tree, "BsdfDiffuse", {"Color": material.diffuse_color}).outputs[0]})
    mesh = bpy.data.meshes.new("Obstacles")
    mesh.materials.append(material)
    surface = add(collection, "Obstacles", mesh).modifiers.new("Surface", "VOLUME_TO_MESH")
    surface.object, surface.grid_name, surface.threshold, surface.use_smooth_shade = cover, "solid", 0.45, True


def add_camera(collection: bpy.types.Collection) -> bpy.types.Object:
    lens = bpy.data.cameras.new("Shot")
    lens.sensor_fit = "HORIZONTAL"
    lens.type = "ORTHO" if SHOT["dimensions"] == 2 else "PERSP"
    camera = add(collection, "Shot", lens)
    camera.rotation_mode = "QUATERNION"
    reach = max((Vector(view["eye"]) - Vector(SHOT["corner"])).length for view in SHOT["views"])
    lens.clip_start, lens.clip_end = max(SHOT["box"]) / 100, max(*SHOT["box"], reach) * 100
    for frame, view in enumerate(SHOT["views"], SHOT["first_frame"]):
        right, back = Vector(view["right"]), -Vector(view["forward"])
        turn = Matrix((right, back.cross(right), back)).transposed().to_quaternion()
        turn.make_compatible(camera.rotation_quaternion)
        camera.location, camera.rotation_quaternion = view["eye"], turn
        lens.ortho_scale, lens.lens = view["width"], lens.sensor_width / view["width"]
        lens.shift_x, lens.shift_y = view["shift"]
        if len(SHOT["views"]) > 1:
            for owner, name in (camera, "location"), (camera, "rotation_quaternion"), (lens, "lens"), (lens, "shift_x"), (lens, "shift_y"):
                owner.keyframe_insert(name, frame=frame)
    return camera


def add_sun(collection: bpy.types.Collection) -> None:
    light = bpy.data.lights.new("Sun", "SUN")
    light.energy, light.angle = SUN_STRENGTH * SHOT["lamp"], math.radians(10)
    sun = add(collection, "Sun", light)
    sun.location = Vector(SHOT["corner"]) + Vector(SHOT["box"]) / 2 + Vector(SHOT["to_light"]) * max(SHOT["box"])
    sun.rotation_euler = Vector(SHOT["to_light"]).to_track_quat("Z", "Y").to_euler()


def make_world() -> bpy.types.World:
    """The sky lights the smoke, while the camera sees the backdrop."""
    world = bpy.data.worlds.new("Backdraft")
    tree = empty_tree(world)
    sky, backdrop = (node(tree, "Background", {"Color": (*SHOT[name], 1)}).outputs[0] for name in ("sky", "backdrop"))
    seen = node(tree, "LightPath", {}).outputs["Is Camera Ray"]
    node(tree, "OutputWorld", {"Surface": node(tree, "MixShader", {0: seen, 1: sky, 2: backdrop}).outputs[0]})
    return world


def set_up_render(scene: bpy.types.Scene, folder: Path) -> None:
    render = scene.render
    render.engine = "CYCLES"
    render.resolution_x, render.resolution_y = SHOT["pixels"]
    render.resolution_percentage = 100
    render.fps = math.ceil(SHOT["fps"])
    render.fps_base = render.fps / SHOT["fps"]
    render.filepath = str(folder / "render" / "####")
    scene.view_settings.view_transform = "Standard"
    scene.cycles.samples, scene.cycles.volume_bounces = 64, 6
    # Some builds, such as Debian's, have no denoiser, and refuse to render while one is asked for.
    scene.cycles.use_denoising = getattr(_cycles, "with_openimagedenoise", True)


def set_up_timeline(scene: bpy.types.Scene) -> None:
    last = SHOT["first_frame"] + SHOT["frames"] - 1
    keyframes = [frame for frame in SHOT["keyframes"] if frame <= last]
    scene.frame_start, scene.frame_end = SHOT["first_frame"], last
    for marker in [each for each in scene.timeline_markers if each.name == "Backdraft keyframe"]:
        scene.timeline_markers.remove(marker)
    for frame in keyframes:
        scene.timeline_markers.new("Backdraft keyframe", frame=frame)
    # The first frame of a plume is empty.
    scene.frame_set(max(keyframes, default=last))


def main() -> None:
    scene, folder = bpy.context.scene, find_folder()
    SHOT["frames"] = count_frames(folder)
    SHOT["obstacle_frames"] = min(SHOT["obstacle_frames"], SHOT["frames"])
    if not is_new_file():
        forget_volumes(folder)
        add_smoke(scene, folder)
        return
    forget_volumes(folder, folder / "obstacles")
    clear_stage(scene)
    add_smoke(scene, folder)
    collection = own_collection(scene)
    if SHOT["obstacle_frames"]:
        add_obstacles(collection, folder)
    add_sun(collection)
    scene.camera, scene.world = add_camera(collection), make_world()
    set_up_render(scene, folder)
    set_up_timeline(scene)


main()
