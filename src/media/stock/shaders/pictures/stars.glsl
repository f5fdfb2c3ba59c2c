// A crowded star field behind brown dust.

const float GRAIN = 0.1;

vec3 starlight(vec2 uv, float cells, vec2 radii, int seed) {
    Spot star = nearestSpot(uv, cells, radii, 0.0, seed);
    float heat = 2.0 * star.dice.y - 1.0;
    vec3 tint = shades(vec3(1.0, 0.72, 0.4), vec3(1.0, 0.93, 0.8), vec3(0.85, 0.9, 1.0), heat);
    // The glow dies before another star is the nearest, so no edge shows.
    float fade = ramp(0.0, 2.0, star.nextReach - star.reach);
    return tint * (0.3 + star.dice.z) * fade / (1.0 + star.reach * star.reach);
}

vec3 picture(vec2 uv) {
    float crowd = fractal(uv, vec2(3), 5, 0.7, 1), grain = fractal(uv, vec2(29), 3, 0.9, 2);
    vec3 colour = shades(rgb(30, 22, 20), rgb(68, 48, 34), rgb(128, 96, 54), 0.8 * crowd + 0.6 * grain);
    float warmth = fractal(uv, vec2(9), 3, 0.8, 3);
    colour *= shades(vec3(0.92, 1.02, 1.05), vec3(1), vec3(1.08, 0.97, 0.92), warmth);
    colour += (0.22 + 0.25 * crowd) * starlight(uv, 90.0, vec2(0.1, 0.3), 4);
    colour += 0.55 * starlight(uv, 26.0, vec2(0.03, 0.11), 5);
    return colour + 0.85 * starlight(uv, 7.0, vec2(0.04, 0.13), 6) * (1.0 + 0.3 * grain);
}
