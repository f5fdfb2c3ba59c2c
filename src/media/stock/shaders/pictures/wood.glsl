// Oiled orange wood, with its grain along x.
vec3 picture(vec2 uv) {
    uv.y += 0.012 * fractal(uv, vec2(2, 3), 2, 0.5, 1);
    float figure = fractal(uv, vec2(1, 6), 4, 0.8, 2), fibre = fractal(uv, vec2(14, 90), 3, 0.9, 3);
    float fleck = fractal(uv, vec2(120, 200), 2, 0.7, 4);
    vec3 colour = shades(rgb(98, 50, 28), rgb(150, 80, 40), rgb(198, 120, 64), 0.5 * figure + 0.6 * fibre + 0.45 * fleck);
    float pore = ramp(0.55, 1.0, fractal(uv, vec2(8, 64), 3, 0.7, 5) - 0.3 * figure);
    return mix(colour, rgb(62, 40, 34), 0.8 * pore);
}
