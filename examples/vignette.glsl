// A filter: warms a photo or a video, and darkens its corners.
//     tetra render examples/vignette.glsl --input holiday.mp4 -o out.mp4
#pragma iChannel0 "stock:london", linear, clamp

uniform float strength = 0.8;

void mainImage(out vec4 colour, in vec2 at) {
    vec2 uv = at / iResolution.xy;
    colour = texture(iChannel0, uv);
    colour.rgb *= vec3(1.06, 1.0, 0.9) * (1.0 - strength * smoothstep(0.3, 0.8, distance(uv, vec2(0.5))));
}
