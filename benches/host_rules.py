"""How each host wraps a file for OpenGL. It shares nothing with tetra, so the two can be compared."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Size = tuple[int, int]
Values = dict[str, Any]

SIZE = (96, 54)
TIMES = [3.7, 5.7, 7.7]
PROGRESS = 0.4
WEBGL = "#version 100\n#extension GL_OES_standard_derivatives : enable\n"
WEBGL2 = "#version 300 es\nprecision highp float;\n"
SHADERTOY = """uniform vec3 iResolution, iChannelResolution[4];
uniform float iTime, iTimeDelta; uniform int iFrame;
uniform vec4 iMouse, iDate; uniform sampler2D iChannel0, iChannel1, iChannel2, iChannel3;
"""
CALL_MAIN_IMAGE = "\nout vec4 shown; void main() { shown = vec4(0); mainImage(shown, gl_FragCoord.xy); }"


class Unsupported(Exception):
    """The file needs something of its host that is not written here."""


@dataclass
class Draw:
    """One pass. Its vertex shader gets `corner`, from -1 to 1."""

    fragment: str
    vertex: str
    targets: tuple[str, ...] = ()
    size: Size | None = None
    is_float: bool = False
    values: Values = field(default_factory=dict)


@dataclass
class Plan:
    draws: list[Draw]
    # The uniforms, given the time, the frame's number and the pass's size.
    uniforms: Callable[[float, int, Size], Values]
    # Any of mipmap, repeat, noflip and srgb for pictures, and of nearest and repeat for targets.
    picture_sampling: str = ""
    target_sampling: str = ""
    files: dict[str, Path] = field(default_factory=dict)


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace")


def vertex(header: str, declarations: str = "", body: str = "") -> str:
    keyword = "attribute" if re.match(r"#version 1[012]0", header) else "in"
    version = header.partition("\n")[0]
    main = f"void main() {{ gl_Position = vec4(corner, 0, 1); {body} }}"
    return f"{version}\n{keyword} vec2 corner; {declarations}\n{main}"


def with_includes(path: Path, roots: list[Path], seen: set[Path]) -> str:
    def included(match: re.Match[str]) -> str:
        found = [(root / match[1]).resolve() for root in (path.parent, *roots) if (root / match[1]).is_file()]
        if not found or found[0] in seen:
            return ""
        return with_includes(found[0], roots, seen | {found[0]})

    code = re.sub(r"//[ \t]*#include.*", "", read(path))
    return re.sub(r'^[ \t]*#include\s+"([^"]+)".*$', included, code, flags=re.MULTILINE)


def shadertoy_uniforms(time: float, frame: int, size: Size) -> Values:
    return {
        "iResolution": (*size, 1),
        "iTime": time,
        "iTimeDelta": 2,
        "iFrame": frame,
        "iDate": (2000, 0, 1, time),
    }


def transition(path: Path, size: Size) -> Plan:
    code = read(path)
    # Each default becomes an initialiser, which desktop GLSL allows.
    for match in re.finditer(r"uniform\s+(\w+)\s+([^;]+);[ \t]*(?:(?://|/\*)\s*=\s*([^;\n*]+))?", code):
        kind, names, default = match.groups()
        parts = re.findall(r"(\w+)\s*(?:/\*\s*=(.*?)\*/)?", names)
        declared = ", ".join(f"{name} = {kind}({own or default or 0})" for name, own in parts)
        if kind != "sampler2D":
            code = code.replace(f"{names};", f"{declared};", 1)
    header = """#version 120
#define highp
uniform sampler2D from, to; uniform float progress, ratio; varying vec2 place;
vec4 getFromColor(vec2 at) { return texture2D(from, at); }
vec4 getToColor(vec2 at) { return texture2D(to, at); }
"""
    fragment = f"{header}{code}\nvoid main() {{ gl_FragColor = transition(place); }}"
    draw = Draw(fragment, vertex(header, "varying vec2 place;", "place = corner * .5 + .5;"))
    return Plan([draw], lambda *_: {"progress": PROGRESS, "ratio": size[0] / size[1]})


def ghostty(path: Path, _: Size) -> Plan:
    cursor = "uniform vec4 iCurrentCursor, iPreviousCursor; uniform float iTimeCursorChange;"
    header = f"#version 430\n{SHADERTOY}{cursor} uniform vec4 iCurrentCursorColor = vec4(1);\n"
    return Plan(
        [Draw(header + read(path) + CALL_MAIN_IMAGE, vertex(header))], shadertoy_uniforms, "mipmap repeat"
    )


def sandbox(path: Path, size: Size) -> Plan:
    ratio = size[0] / size[1]
    surface = vertex(
        WEBGL, "varying vec2 surfacePosition;", f"surfacePosition = corner * vec2({ratio}, 1) * .5;"
    )
    # Desktop drivers give every float 32 bits, where Mesa would give these 16.
    code = re.sub(r"\b(mediump|lowp)\b", "highp", read(path))
    draw = Draw(WEBGL + re.sub(r"#version.*", "", code), surface, ("backbuffer", "bb"))

    def uniforms(time: float, _: int, size: Size) -> Values:
        return {"time": time, "resolution": size, "mouse": (0.5, 0.5), "surfaceSize": (ratio, 1)}

    return Plan([draw], uniforms, "mipmap repeat", "nearest")


def twigl(path: Path, _: Size) -> Plan:
    code = read(path)
    header = WEBGL if "gl_FragColor" in code else WEBGL2
    declared = ""
    if "uniform" not in code:
        declared = "precision highp float; uniform vec2 r, m; uniform float t;\n#define FC gl_FragCoord\n"
        if header == WEBGL2:
            declared += "layout(location = 0) out vec4 o0; vec4 o1;" if "o0" in code else "out vec4 o;"
    code = code if "void main" in code else f"void main() {{ {code} }}"

    def uniforms(time: float, _: int, size: Size) -> Values:
        return {"t": time, "r": size, "time": time, "resolution": size, "mouse": (0.5, 0.5)}

    return Plan([Draw(header + declared + code, vertex(header))], uniforms)


def bonzomatic(path: Path, _: Size) -> Plan:
    # Its drivers allow images in GLSL 4.10, and Mesa does not.
    header = "#version 430\n"
    draw = Draw(
        header + re.sub(r"#version.*", "", read(path)),
        vertex(header, "out vec2 out_texcoord;", "out_texcoord = corner * .5 + .5;"),
        ("texPreviousFrame",),
    )
    return Plan(
        [draw],
        lambda time, _, size: {"fGlobalTime": time, "fFrameTime": 2, "v2Resolution": size},
        "repeat noflip srgb",
        "repeat",
    )


def glsl_viewer(path: Path, size: Size) -> Plan:
    code = with_includes(path, list(path.parents), set())
    version = re.search(r"#version.*", code)
    header = f"{version[0] if version else '#version 120'}\n#define GLSLVIEWER 300\n"
    header += "#define MODEL_VERTEX_TEXCOORD v_texcoord\n"
    code = re.sub(r"#version.*", "", code)
    keyword = "varying" if re.match(r"#version 1[012]0", header) else "out"
    corners = vertex(header, f"{keyword} vec2 v_texcoord;", "v_texcoord = corner * .5 + .5;")
    draws = []
    for macro, sampler in (("BUFFER_", "u_buffer"), ("DOUBLE_BUFFER_", "u_doubleBuffer")):
        for number in sorted(set(re.findall(rf"\b{macro}(\d+)", read(path)))):
            own = None
            if given := re.search(rf"{sampler}{number};\s*// *(?:(\d+)x(\d+)|([\d.]+))", code):
                own = (
                    (int(given[1]), int(given[2]))
                    if given[1]
                    else (int(size[0] * float(given[3])), int(size[1] * float(given[3])))
                )
            draws.append(
                Draw(f"{header}#define {macro}{number}\n{code}", corners, (sampler + number,), own, True)
            )
    scene = {"u_camera": (0, 0, 2), "u_light": (0, 10, 10), "u_lightColor": (1, 1, 1), "u_lightIntensity": 1}

    def uniforms(time: float, frame: int, size: Size) -> Values:
        return {
            "u_time": time,
            "u_frame": frame,
            "u_delta": 2,
            "u_resolution": size,
            "u_date": (2000, 0, 1, time),
            **scene,
        }

    return Plan([*draws, Draw(header + code, corners)], uniforms, "mipmap repeat")


def vs_code(path: Path, _: Size) -> Plan:
    code = with_includes(path, [], set())
    targets, files = [], {}
    for name, address in re.findall(
        r'^#(iChannel\d)\s+["\'](?:file://)?(.*?)["\']', code, flags=re.MULTILINE
    ):
        if address == "self":
            targets.append(name)
        elif address.endswith((".jpg", ".png")) and (path.parent / address).is_file():
            files[name] = path.parent / address
        else:
            raise Unsupported(address)
    if re.search(r"^#(iKeyboard|iVertex|iFirst|pragma glslify|iChannel\d::)", code, flags=re.MULTILINE):
        raise Unsupported("a directive")
    code = re.sub(
        r"^#iUniform\s+(\w+)\s+(\w+)\s*=\s*(.*?)\s*(\b(in|step)\b.*)?$",
        r"const \1 \2 = \1(\3);",
        code,
        flags=re.MULTILINE,
    )
    code = re.sub(r"^#(iChannel|version).*", "", code.replace("color3", "vec3"), flags=re.MULTILINE)
    header = WEBGL2 + SHADERTOY + "#define iGlobalTime iTime\n#define texture2D texture\n#define SHADER_TOY\n"
    if re.search(r"void\s+main\s*\(", code):
        code = "out vec4 shown;\n" + code.replace("gl_FragColor", "shown")
    else:
        code += CALL_MAIN_IMAGE
    draw = Draw(header + code, vertex(header), tuple(targets), None, True)
    return Plan([draw], shadertoy_uniforms, "repeat", "repeat", files)


ISF_TYPES = {
    "event": "bool",
    "bool": "bool",
    "long": "int",
    "float": "float",
    "point2D": "vec2",
    "color": "vec4",
}
ISF_HEADER = """#version 330
uniform int PASSINDEX, FRAMEINDEX; uniform vec2 RENDERSIZE; uniform float TIME, TIMEDELTA; uniform vec4 DATE;
#define vv_FragNormCoord isf_FragNormCoord
#define texture2D texture
#define IMG_SIZE(image) vec2(textureSize(image, 0))
#define IMG_NORM_PIXEL(image, at) texture(image, at)
#define IMG_PIXEL(image, at) texture(image, (at) / IMG_SIZE(image))
#define IMG_THIS_PIXEL(image) texture(image, isf_FragNormCoord)
#define IMG_THIS_NORM_PIXEL(image) texture(image, isf_FragNormCoord)
"""
ISF_VERTEX = """in vec2 corner; out vec2 isf_FragNormCoord;
#define vv_vertShaderInit isf_vertShaderInit
void isf_vertShaderInit() { gl_Position = vec4(corner, 0, 1); isf_FragNormCoord = corner * .5 + .5; }
"""


def isf_default(entry: Values) -> Any:
    if "DEFAULT" in entry:
        return entry["DEFAULT"]
    if entry["TYPE"] == "float" and "MIN" in entry and "MAX" in entry:
        return (entry["MIN"] + entry["MAX"]) / 2
    return entry.get("VALUES", [0])[0]


def isf(path: Path, size: Size) -> Plan:
    text = read(path)
    head, _, code = text[text.index("/*") + 2 :].partition("*/")
    description = json.loads(head)
    inputs, passes = description.get("INPUTS", []), description.get("PASSES") or [{}]
    if any(entry["TYPE"].startswith("audio") for entry in inputs):
        raise Unsupported("audio")
    values = {entry["NAME"]: isf_default(entry) for entry in inputs if entry["TYPE"] in ISF_TYPES}
    if {"startImage", "endImage", "progress"} <= {entry["NAME"] for entry in inputs}:
        values["progress"] = PROGRESS
    imported = description.get("IMPORTED") or {}
    imported = imported if isinstance(imported, dict) else {entry["NAME"]: entry for entry in imported}
    pictures = [entry["NAME"] for entry in inputs if entry["TYPE"] == "image"] + list(imported)
    header = ISF_HEADER + "".join(
        f"uniform {ISF_TYPES[it['TYPE']]} {it['NAME']};" for it in inputs if it["NAME"] in values
    )
    for name in dict.fromkeys(pictures + [entry["TARGET"] for entry in passes if "TARGET" in entry]):
        header += f"uniform sampler2D {name}; const vec4 _{name}_imgRect = vec4(0, 0, 1, 1);\n"
        header += f"#define _{name}_imgSize IMG_SIZE({name})\n"
    beside = path.with_suffix(".vs")
    corners = read(beside) if beside.exists() else "void main() { isf_vertShaderInit(); }"
    corners = header + "\n" + ISF_VERTEX + corners.replace("varying", "out")
    code = code.replace("gl_FragColor", "shown").replace("varying", "in")
    fragment = f"{header}\nin vec2 isf_FragNormCoord; out vec4 shown;\n{code}"

    def side(formula: Any) -> int:
        known = {**values, "WIDTH": size[0], "HEIGHT": size[1]}
        arithmetic = re.sub(r"\$(\w+)", lambda match: str(float(known[match[1]])), str(formula))
        if not re.fullmatch(r"(floor|min|max|[\d.+\-/(), ]|\*(?!\*))*", arithmetic):
            raise Unsupported(arithmetic)
        return max(1, int(eval(arithmetic, {"floor": math.floor})))

    draws = []
    for index, entry in enumerate(passes):
        own = (side(entry.get("WIDTH", "$WIDTH")), side(entry.get("HEIGHT", "$HEIGHT")))
        targets = (entry["TARGET"],) if "TARGET" in entry else ()
        draws.append(Draw(fragment, corners, targets, own, bool(entry.get("FLOAT")), {"PASSINDEX": index}))

    def uniforms(time: float, frame: int, size: Size) -> Values:
        clock = {"TIME": time, "TIMEDELTA": 2 * (frame > 0), "FRAMEINDEX": frame, "DATE": (2000, 1, 1, time)}
        return {**values, **clock, "RENDERSIZE": size}

    return Plan(
        draws, uniforms, files={name: path.parent / entry["PATH"] for name, entry in imported.items()}
    )
