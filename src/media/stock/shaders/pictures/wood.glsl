// Oiled orange wood, with its grain along x.

const float GRAIN = 0.12;

vec3 picture(vec2 uv) {
    uv.y += 0.012 * fractal(uv, vec2(2, 3), 2, 0.5, 1);
    float figure = fractal(uv, vec2(1, 6), 4, 0.8, 2), fibre = fractal(uv, vec2(14, 90), 3, 0.9, 3);
    float fleck = fractal(uv, vec2(120, 200), 2, 0.7, 4);
    float tone = 0.6 * figure + 0.65 * fibre + 0.5 * fleck;
    vec3 colour = shades(rgb(90, 38, 10), rgb(150, 80, 40), rgb(204, 124, 74), tone);
    colour *= 1.0 + vec3(0.09, 0.0, -0.28) * fractal(uv, vec2(2, 14), 4, 0.9, 6);
    float pore = ramp(0.55, 1.0, fractal(uv, vec2(8, 64), 3, 0.7, 5) - 0.3 * figure);
    return mix(colour, rgb(66, 36, 24), 0.8 * pore);
}
