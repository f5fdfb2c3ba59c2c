// A blue-grey steel sheet, with rust that has run down it.

const float GRAIN = 0.065;

vec3 picture(vec2 uv) {
    float grit = fractal(uv, vec2(53, 41), 3, 0.9, 1), runs = fractal(uv, vec2(14, 3), 4, 0.75, 2);
    float damp = fractal(uv, vec2(2, 2), 6, 0.62, 3) + 0.3 * runs + 0.3 * grit;
    float sheen = fractal(uv, vec2(2), 4, 0.6, 4);
    vec3 steel = rgb(122, 124, 137) * (1.0 + 0.2 * sheen + 0.08 * runs + 0.17 * grit);
    float fresh = 1.3 * fractal(uv, vec2(4, 3), 6, 0.8, 5);
    vec3 rust = shades(rgb(86, 80, 68), rgb(118, 98, 86), rgb(156, 108, 84), fresh);
    vec3 colour = mix(steel, rust * (1.0 + 0.25 * grit), 0.9 * ramp(-0.15, 0.6, damp));
    return mix(colour, rgb(84, 70, 62), 0.7 * ramp(0.8, 1.1, fractal(uv, vec2(40, 30), 3, 0.8, 6)));
}
