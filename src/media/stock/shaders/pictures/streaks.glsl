// Soft blots of blue and brown, dragged along y.

const float GRAIN = 0.015;

vec3 picture(vec2 uv) {
    uv.x += 0.012 * noise(uv, vec2(3), 1);
    float drag = fractal(uv, vec2(20, 4), 2, 0.6, 2), dabs = fractal(uv, vec2(30, 24), 2, 0.6, 3);
    float light = 0.95 * fractal(uv, vec2(4), 3, 0.6, 4) + 0.55 * drag + 0.6 * dabs;
    vec3 brown = shades(rgb(62, 42, 28), rgb(146, 116, 90), rgb(206, 188, 164), light);
    vec3 blue = shades(rgb(48, 52, 54), rgb(114, 122, 122), rgb(186, 196, 196), light);
    return mix(brown, blue, ramp(-0.3, 0.55, fractal(uv, vec2(3, 4), 3, 0.5, 5) + 0.35 * drag));
}
