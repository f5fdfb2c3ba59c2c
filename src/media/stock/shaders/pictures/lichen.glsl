// Dark rock in layers, lit from above, with crusts of pale lichen.

const float GRAIN = 0.2;

vec3 picture(vec2 uv) {
    vec2 bent = uv + vec2(0, 0.035 * fractal(uv, vec2(2), 6, 0.48, 1));
    float layer = fract(7.0 * bent.y + 0.9 * fractal(bent, vec2(1, 6), 2, 0.6, 2));
    float ledge = ramp(0.0, 0.7, layer) * ramp(1.0, 0.9, layer);
    float grain = fractal(bent, vec2(9, 30), 4, 0.85, 3), grit = fractal(uv, vec2(80), 3, 0.8, 4);
    float light = 0.8 * (ledge - 0.62) + 0.7 * noise(uv, vec2(3), 5) + 0.8 * grain + 0.7 * grit;
    vec3 colour = shades(rgb(6, 10, 7), rgb(76, 82, 78), rgb(168, 172, 172), light);
    colour *= mix(vec3(1), vec3(0.96, 1.01, 0.89), ramp(-0.1, 0.6, fractal(uv, vec2(9), 3, 0.9, 6)));
    float crust = ramp(0.15, 0.7, fractal(uv, vec2(6), 3, 0.8, 7));
    Spot flake = nearestSpot(uv + 0.005 * grit, 72.0, vec2(0.25, 0.6), 0.4, 8);
    vec3 pale = mix(rgb(196, 204, 194), rgb(150, 176, 104), ramp(0.2, 0.6, noise(uv, vec2(3), 9)));
    colour *= 1.0 - 0.4 * crust;
    float covered = ramp(0.0, -0.3, flake.reach - 1.2 * crust + 0.1);
    return mix(colour, pale * (0.6 + 0.4 * flake.dice.y + 0.25 * flake.offset.y), covered);
}
