def image(body, declarations=""):
    return f"{declarations}\nvoid mainImage(out vec4 c, vec2 at) {{ {body} }}"


RAMP = image("c = vec4(at / iResolution.xy, iTime, 1);")
COPY = image("c = texelFetch(iChannel0, ivec2(at), 0);")
ENDLESS = image("c = at.xyxy; while (iTime < 1.) c = fract(c + .1);")
GAIN = image("c = vec4(gain * tint, 1);", "uniform float gain = 1.; uniform vec3 tint = vec3(1, 2, 3);")

# Buffer A adds a uniform and its row to itself in every frame.
COUNTER = """
.pass buffer_a
.channel 0, buffer_a
.uniform $step, 1.0
toint $at, $fragCoord
texel $sum, 0, $at, 0i
add $sum.x, $step
add $sum.y, $fragCoord.y
ld $retval, $sum
.pass image
.channel 0, buffer_a
toint $at, $fragCoord
texel $retval, 0, $at, 0i
"""
