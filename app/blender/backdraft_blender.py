"""Sends a shot's box, objects, camera and frames to Backdraft, and brings the smoke back in the same place and on the same frames.

Install this file under Edit > Preferences > Add-ons. Its panel is in the 3D view's sidebar.
"""

import hashlib
import json
import math
import re
import runpy
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import bpy
from mathutils import Matrix, Vector

bl_info = {
    "name": "Backdraft",
    "description": "Simulate and direct smoke in Backdraft",
    "blender": (3, 2, 0),
    "location": "3D View > Sidebar > Backdraft",
    "category": "Physics",
}

if TYPE_CHECKING:
    Value = bool | int | float | str | list["Value"] | dict[str, "Value"]

Y_UP = Matrix(((1, 0, 0, 0), (0, 0, 1, 0), (0, -1, 0, 0), (0, 0, 0, 1)))
LEAST_CELLS = 8
ROLES = [
    ("NONE", "Nothing", "It is not sent"),
    ("BOX", "Box", "Its bounds are the space that is simulated"),
    ("COLLIDER", "Collider", "The smoke goes round it. It may move, and turn about one axis"),
    ("EMITTER", "Emitter", "It gives smoke. It may move and change its shape"),
    ("SMOKE", "Smoke", "It is full of smoke on the first frame"),
    ("TARGET", "Target", "The smoke takes its shape on one frame"),
]


class ShotError(Exception):
    """Something that the user can mend."""


# What is sent. From here on, y is up.


@dataclass
class Mesh:
    """An object on one frame."""

    matrix: Matrix
    points: list[Vector]
    triangles: list[tuple[int, ...]]

    def centroid(self) -> Vector:
        """That of its volume, or of its points if it holds none."""
        middle = sum(self.points, Vector()) / len(self.points)
        moment, volume = Vector(), 0.0
        for triangle in self.triangles:
            a, b, c = (self.points[i] - middle for i in triangle)
            part = a.dot(b.cross(c))
            moment, volume = moment + (a + b + c) * part / 4, volume + part
        return middle + moment / volume if abs(volume) > 1e-12 else middle

    def strays_from(self, points: list[Vector]) -> float:
        if len(points) != len(self.points):
            return math.inf
        return float(max((a - b).length for a, b in zip(self.points, points, strict=True)))


def mesh_of(source: bpy.types.Object) -> Mesh:
    evaluated = source.evaluated_get(bpy.context.evaluated_depsgraph_get())
    data = evaluated.to_mesh() if source.type in {"MESH", "CURVE", "SURFACE", "META", "FONT"} else None
    if data is None or not data.polygons:
        raise ShotError(f'"{source.name}" has no faces on frame {bpy.context.scene.frame_current}; give it some, or take away its role')
    data.calc_loop_triangles()
    matrix = Y_UP @ evaluated.matrix_world
    turn = -1 if matrix.is_negative else 1
    mesh = Mesh(matrix, [matrix @ v.co for v in data.vertices], [tuple(t.vertices)[::turn] for t in data.loop_triangles])
    evaluated.to_mesh_clear()
    return mesh


def write_obj(path: Path, *meshes: Mesh) -> None:
    lines, first = [], 1
    for mesh in meshes:
        lines += [f"v {p.x:.9g} {p.y:.9g} {p.z:.9g}\n" for p in mesh.points]
        lines += ["f " + " ".join(str(first + i) for i in triangle) + "\n" for triangle in mesh.triangles]
        first += len(mesh.points)
    path.write_text("".join(lines), encoding="ascii")


def toml(value: "Value") -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        tables = bool(value) and isinstance(value[0], dict)
        return "[\n  " + ",\n  ".join(map(toml, value)) + ",\n]" if tables else "[" + ", ".join(map(toml, value)) + "]"
    if isinstance(value, float):
        return f"{value + 0:.9g}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


@dataclass
class Shot:
    """A scene file in the making, with the meshes beside it."""

    scene: bpy.types.Scene
    folder: Path
    side: float = 1.0  # the box's shortest, which the forces are scaled to
    cell: float = 0.0
    tables: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def frames(self) -> range:
        return range(self.scene.frame_start, self.scene.frame_end + 1)

    @property
    def dt(self) -> float:
        return float(self.scene.render.fps_base / self.scene.render.fps)

    def having(self, role: str) -> list[bpy.types.Object]:
        return [each for each in self.scene.objects if each.backdraft.role == role]

    def add(self, header: str, keys: "dict[str, Value]", name: str = "") -> None:
        comment = f" # {toml(name)}" if name else ""
        self.tables.append("".join([header, comment, "\n", *(f"{key} = {toml(value)}\n" for key, value in keys.items())]))

    def mesh_on(self, frame: int, source: bpy.types.Object) -> Mesh:
        self.scene.frame_set(frame)
        return mesh_of(source)

    def shape(self, stem: str, *meshes: Mesh) -> "dict[str, Value]":
        write_obj(self.folder / f"{stem}.obj", *meshes)
        return {"file": f"{stem}.obj", "place": "file"}


def add_domain(shot: Shot) -> None:
    boxes = shot.having("BOX")
    if len(boxes) != 1:
        raise ShotError(f"one object must have the role Box, and {len(boxes)} have it")
    if len(shot.frames) < 2:
        raise ShotError("the scene has only one frame; move its end later")
    points = shot.mesh_on(shot.frames[0], boxes[0]).points
    low, high = (Vector([end(p[axis] for p in points) for axis in range(3)]) for end in (min, max))
    shot.cell = max(high - low) / shot.scene.backdraft.resolution
    cells = [max(math.ceil(side / shot.cell - 1e-3), LEAST_CELLS) for side in high - low]
    corner = (low + high - Vector(cells) * shot.cell) / 2
    corner.y = low.y  # The floor stays where it is.
    shot.side = min(cells) * shot.cell
    domain: dict[str, Value] = {"cells": [*cells], "width": cells[0] * shot.cell, "origin": [*corner], "steps": len(shot.frames) - 1, "dt": shot.dt}
    if not shot.having("EMITTER"):
        shot.add("[domain]", domain, boxes[0].name)
        return
    shot.add("[domain]", {**domain, "buoyancy": [0, 0.7 * shot.side, 0]}, boxes[0].name)
    shot.add("[boundary]", {"all": "open", "bottom": "slip"})
    shot.add("[turbulence]", {"strength": 0.3 * shot.side, "size": 0.14 * shot.side})


def add_emitter(shot: Shot, source: bpy.types.Object, stem: str) -> None:
    first = shot.mesh_on(shot.frames[0], source)
    keys = shot.shape(stem, first)
    if any(shot.mesh_on(frame, source).strays_from(first.points) > shot.cell / 100 for frame in shot.frames):
        (shot.folder / stem).mkdir(exist_ok=True)
        for old in (shot.folder / stem).glob("frame_*.obj"):
            old.unlink()
        for step, frame in enumerate(shot.frames):
            write_obj(shot.folder / stem / f"frame_{step:06}.obj", shot.mesh_on(frame, source))
        keys |= {"file": f"{stem}/frame_*.obj", "fps": 1 / shot.dt}
    keys["rate"] = source.backdraft.rate
    if source.backdraft.stops:
        keys["stop"] = max(source.backdraft.frame - shot.frames[0], 0) * shot.dt
    shot.add("[[source]]", keys, source.name)


def add_collider(shot: Shot, source: bpy.types.Object, stem: str) -> None:
    """A path has an offset and an angle about one axis, through the centroid."""
    first = shot.mesh_on(shot.frames[0], source)
    centroid, moves = first.centroid(), []
    for frame in shot.frames:
        shot.scene.frame_set(frame)
        moves.append(Y_UP @ source.matrix_world @ first.matrix.inverted_safe())
    turns = [move.to_quaternion() for move in moves]
    widest = max((Vector(turn[1:]) for turn in turns), key=lambda part: part.length)
    axis = widest.normalized() if widest.length > 1e-5 else Vector((0, 0, 1))
    path: list[Value] = []
    angle, moved, missed = 0.0, 0.0, 0.0
    for step, (move, turn) in enumerate(zip(moves, turns, strict=True)):
        angle += math.remainder(2 * math.atan2(axis.dot(turn[1:]), turn.w) - angle, math.tau)
        offset = move @ centroid - centroid
        path.append({"time": step * shot.dt, "offset": [*offset], "angle": math.degrees(angle)})
        sent = Matrix.Translation(centroid + offset) @ Matrix.Rotation(angle, 4, axis) @ Matrix.Translation(-centroid)
        real = shot.mesh_on(shot.frames[step], source)
        moved, missed = max(moved, real.strays_from(first.points)), max(missed, real.strays_from([sent @ p for p in first.points]))
    keys = shot.shape(stem, first) | {"surface": "slip"}
    if moved > shot.cell / 100:
        keys |= {"axis": [*axis], "path": path}
    if missed > shot.cell / 2:
        shot.warnings.append(f'"{source.name}" changes its shape or tumbles; only its move and its turn about one axis are sent')
    shot.add("[[obstacle]]", keys, source.name)


def add_target(shot: Shot, source: bpy.types.Object, stem: str, seen: bool) -> None:
    settings = source.backdraft
    frame = settings.frame or shot.frames[-1] - settings.hold
    if frame not in shot.frames[1:] or frame + settings.hold not in shot.frames:
        raise ShotError(f'the target "{source.name}" must be on frames {shot.frames[1]} to {shot.frames[-1]}, with its hold')
    if settings.silhouette and not seen:
        raise ShotError(f'the target "{source.name}" is a silhouette, which needs the scene to have a perspective camera')
    keys = shot.shape(stem, shot.mesh_on(frame, source)) | {"step": frame - shot.frames[0], "hold": settings.hold}
    if settings.silhouette:
        keys["view"] = "shot"
    elif shot.having("EMITTER"):
        keys["compare"] = "opacity"
    shot.add("[[keyframe]]", keys, source.name)


def stance_on(shot: Shot, frame: int) -> "dict[str, Value] | None":
    """The camera's own frame has its sensor, its fit and its shift in it."""
    shot.scene.frame_set(frame)
    camera = shot.scene.camera
    if camera is None or camera.type != "CAMERA" or camera.data.type != "PERSP":
        return None
    camera = camera.evaluated_get(bpy.context.evaluated_depsgraph_get())
    corners = [corner / -corner.z for corner in camera.data.view_frame(scene=shot.scene)]
    width, middle = max(a.x - b.x for a in corners for b in corners), sum(corners, Vector()) / 4
    place, turn, _ = camera.matrix_world.decompose()
    pose = Y_UP @ Matrix.LocRotScale(place, turn, None)
    return {"pose": [[*row] for row in pose], "fov": math.degrees(2 * math.atan(width / 2)), "shift": [middle.x / width, middle.y / width]}


def plate_of(camera: bpy.types.Camera) -> str:
    for background in camera.background_images:
        picture = background.clip if background.source == "MOVIE_CLIP" else background.image
        if picture and picture.filepath:
            path = str(Path(bpy.path.abspath(picture.filepath, library=picture.library)).resolve())
            return re.sub(r"\d+(?=\.\w+$)", "*", path) if picture.source == "SEQUENCE" else path
    return ""


def add_camera(shot: Shot) -> bool:
    stances = [stance for frame in shot.frames if (stance := stance_on(shot, frame))]
    if len(stances) < len(shot.frames):
        shot.warnings.append("the scene has no perspective camera on every frame, so none is sent")
        return False
    render = shot.scene.render
    height = round(render.resolution_y * render.pixel_aspect_y / render.pixel_aspect_x)
    keys: dict[str, Value] = {"name": "shot", "pixels": [render.resolution_x, height]}
    if plate := plate_of(shot.scene.camera.data):
        keys["plate"] = plate
    if all(stance == stances[0] for stance in stances):
        keys |= stances[0]
    else:
        keys["track"] = [{"time": step * shot.dt, **stance} for step, stance in enumerate(stances)]
    shot.add("[[camera]]", keys, shot.scene.camera.name)
    return True


def describe(shot: Shot) -> None:
    if not shot.having("EMITTER") and not shot.having("SMOKE"):
        raise ShotError("there is no smoke; give an object the role Emitter or Smoke")
    add_domain(shot)
    if shot.having("SMOKE"):
        shot.add("[smoke]", shot.shape("smoke", *(shot.mesh_on(shot.frames[0], each) for each in shot.having("SMOKE"))))
    for number, each in enumerate(shot.having("EMITTER")):
        add_emitter(shot, each, f"emitter_{number}")
    for number, each in enumerate(shot.having("COLLIDER")):
        add_collider(shot, each, f"collider_{number}")
    seen = add_camera(shot)
    for number, each in enumerate(shot.having("TARGET")):
        add_target(shot, each, f"target_{number}", seen)
    shot.add("[solve]", {"iterations": 4})
    shot.add("[look]", {"style": "smoke"})


def folder_of(scene: bpy.types.Scene) -> Path:
    if scene.backdraft.folder.startswith("//") and not bpy.data.filepath:
        raise ShotError("save the file first, as Backdraft's folder goes beside it")
    return Path(bpy.path.abspath(scene.backdraft.folder)).resolve()


def send(scene: bpy.types.Scene) -> list[str]:
    """Writes scene.toml, and returns any warnings. Its first line is a digest of the rest, by which an edited one is known and kept."""
    shot, shown = Shot(scene, folder_of(scene)), scene.frame_current
    shot.folder.mkdir(parents=True, exist_ok=True)
    try:
        describe(shot)
    finally:
        scene.frame_set(shown)

    def signed(body: bytes) -> bytes:
        return f"# Sent from Blender: {hashlib.sha256(body).hexdigest()[:16]}\n".encode() + body

    path = shot.folder / "scene.toml"
    if path.exists() and (old := path.read_bytes()) != signed(old.partition(b"\n")[2]):
        kept = path.rename(path.with_name(f"edited-{hashlib.sha256(old).hexdigest()[:8]}.toml"))
        shot.warnings.append(f"scene.toml had been edited, and is kept as {kept.name}")
    path.write_bytes(signed("\n".join(shot.tables).encode()))
    return shot.warnings


# What comes back.


def program() -> str:
    """It is a preference and no part of the .blend, so that a file from elsewhere cannot choose what is run."""
    addon = bpy.context.preferences.addons.get(__name__)
    return str(bpy.path.abspath(addon.preferences.program)) if addon else "backdraft"


def sent_scene(scene: bpy.types.Scene) -> Path:
    path = folder_of(scene) / "scene.toml"
    if not path.is_file():
        raise ShotError("nothing has been sent yet; press Send first")
    return path


def commands(scene: bpy.types.Scene) -> list[list[str]]:
    """They work on the scene as it was last saved, in Blender or in Backdraft's window."""
    path, settings, found = sent_scene(scene), scene.backdraft, []
    folder = path.parent
    if re.search(rb"^\s*\[\[(keyframe|follow|force)\]\]", path.read_bytes(), re.MULTILINE):
        found.append([program(), "solve", str(path), "--out", str(folder / "solved"), "--format", "npy", "--steps", "0"])
        path = folder / "solved" / "solved.toml"
    verb = ["refine", "--scale", str(settings.scale), "--detail", f"{settings.detail:g}"] if settings.scale > 1 else ["run"]
    return [*found, [program(), *verb, str(path), "--out", str(folder / "out"), "--format", "blender", "--first-frame", str(scene.frame_start)]]


class Job:
    """Runs some commands in turn, and then the script that the last one wrote."""

    def __init__(self, scene: bpy.types.Scene) -> None:
        self.waiting, self.folder = commands(scene), folder_of(scene)
        self.log = self.folder / "backdraft.log"
        self.log.write_bytes(b"")
        self.process = self.start()

    def start(self) -> "subprocess.Popen[bytes]":
        with self.log.open("ab") as log:
            return launch(self.waiting.pop(0), log.fileno())

    def lines(self) -> list[str]:
        return self.log.read_text(encoding="utf-8", errors="replace").splitlines() or ["starting"]

    def advance(self) -> bool:
        """Returns whether the smoke is back."""
        if self.process.poll() is None:
            return False
        if self.process.returncode != 0:
            raise ShotError(self.lines()[-1])
        if self.waiting:
            self.process = self.start()
            return False
        runpy.run_path(str(self.folder / "out" / "blender" / "import.py"))
        return True


def launch(command: list[str], output: int | None = None) -> "subprocess.Popen[bytes]":
    try:
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    except OSError as error:
        raise ShotError(f"cannot start {command[0]}: {error.strerror}. Set the program in the add-on's preferences") from error


# The interface.


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __name__
    program: bpy.props.StringProperty(name="Program", default="backdraft", subtype="FILE_PATH")

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.prop(self, "program")


class ObjectSettings(bpy.types.PropertyGroup):
    role: bpy.props.EnumProperty(name="Role", items=ROLES)
    rate: bpy.props.FloatProperty(name="Rate", description="Smoke a second", default=3, min=0)
    stops: bpy.props.BoolProperty(name="Stops")
    frame: bpy.props.IntProperty(name="Frame", description="On which an emitter stops, or a target is met. For a target, 0 is the end", min=0)
    hold: bpy.props.IntProperty(name="Hold", description="Frames for which the shape stays", min=0)
    silhouette: bpy.props.BoolProperty(name="As the camera sees it", description="Only the smoke's outline must match")


class SceneSettings(bpy.types.PropertyGroup):
    folder: bpy.props.StringProperty(name="Folder", default="//backdraft", subtype="DIR_PATH")
    resolution: bpy.props.IntProperty(name="Cells", description="Along the box's longest side", default=32, min=LEAST_CELLS, max=512)
    scale: bpy.props.IntProperty(name="Refine", description="Times the cells a side of the smoke that comes back", default=1, min=1, max=16)
    detail: bpy.props.FloatProperty(name="Detail", description="Small eddies, in refined smoke", default=0.5, min=0, max=4)


class Action(bpy.types.Operator):
    """Tells the user what went wrong, and what to look out for."""

    def act(self, scene: bpy.types.Scene) -> list[str]:
        raise NotImplementedError

    def execute(self, context: bpy.types.Context) -> set[str]:
        try:
            for warning in self.act(context.scene):
                self.report({"WARNING"}, warning)
        except (ShotError, OSError) as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class Send(Action):
    """Write the objects that have a role, the camera and the frame range as a Backdraft scene"""

    bl_idname, bl_label = "backdraft.send", "Send"

    def act(self, scene: bpy.types.Scene) -> list[str]:
        return send(scene)


class Open(Action):
    """Direct the smoke in Backdraft's window. Save there, and then simulate here"""

    bl_idname, bl_label = "backdraft.open", "Open in Backdraft"

    def act(self, scene: bpy.types.Scene) -> list[str]:
        launch([program(), str(sent_scene(scene))])
        return []


class Simulate(Action):
    """Solve for any targets, simulate, and bring the smoke back. Esc stops it"""

    bl_idname, bl_label = "backdraft.simulate", "Simulate and bring back"
    shown = ""

    def act(self, scene: bpy.types.Scene) -> list[str]:
        job = Job(scene)
        while not job.advance():
            job.process.wait()
        return self.warnings(job)

    def warnings(self, job: Job) -> list[str]:
        return list(dict.fromkeys(line.removeprefix("warning: ") for line in job.lines() if line.startswith("warning: ")))

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        try:
            self.job = Job(context.scene)
        except (ShotError, OSError) as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        self.timer = context.window_manager.event_timer_add(0.5, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        try:
            if event.type != "ESC" and (event.type != "TIMER" or not self.job.advance()):
                if event.type == "TIMER" and self.job.lines()[-1] != self.shown:
                    self.shown = self.job.lines()[-1]
                    context.workspace.status_text_set("Backdraft: " + self.shown)
                return {"PASS_THROUGH"}
            for warning in self.warnings(self.job):
                self.report({"WARNING"}, warning)
        except (ShotError, OSError) as error:
            self.report({"ERROR"}, str(error))
        self.cancel(context)
        return {"FINISHED"}

    def cancel(self, context: bpy.types.Context) -> None:
        self.job.process.terminate()
        context.window_manager.event_timer_remove(self.timer)
        context.workspace.status_text_set(None)


class Panel(bpy.types.Panel):
    bl_idname, bl_label, bl_category = "VIEW3D_PT_backdraft", "Backdraft", "Backdraft"
    bl_space_type, bl_region_type = "VIEW_3D", "UI"

    def draw(self, context: bpy.types.Context) -> None:
        if context.object:
            settings, box = context.object.backdraft, self.layout.box()
            box.label(text=context.object.name, translate=False)
            emitter = ["rate", "stops", "frame"] if settings.stops else ["rate", "stops"]
            for name in ["role", *{"EMITTER": emitter, "TARGET": ["frame", "hold", "silhouette"]}.get(settings.role, [])]:
                box.prop(settings, name)
        for names, action in (["folder", "resolution"], Send), ([], Open), (["scale", "detail"], Simulate):
            for name in names:
                self.layout.prop(context.scene.backdraft, name)
            self.layout.operator(action.bl_idname)


CLASSES = (Preferences, ObjectSettings, SceneSettings, Send, Open, Simulate, Panel)


def register() -> None:
    for each in CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Object.backdraft = bpy.props.PointerProperty(type=ObjectSettings)
    bpy.types.Scene.backdraft = bpy.props.PointerProperty(type=SceneSettings)


def unregister() -> None:
    del bpy.types.Object.backdraft, bpy.types.Scene.backdraft
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
