// Green and blue stones with dark rims, set in olive glass and lit from behind.

const float GRAIN = 0.05;

void setStones(inout vec3 colour, Spot stone, float cloud, float cracks, float rim) {
    float edge = min(1.0 - stone.reach, stone.nextReach - stone.reach) / rim;
    vec3 tint = stone.dice.y < 0.3 ? rgb(58, 116, 62) : stone.dice.y < 0.5 ? rgb(62, 122, 104)
        : stone.dice.y < 0.72 ? rgb(74, 84, 102) : rgb(92, 92, 60);
    vec2 fromGlint = stone.offset - 0.7 * (stone.dice.zw - 0.5);
    float glow = exp(-4.0 * dot(fromGlint, fromGlint)) * (1.0 + 0.5 * cloud);
    vec3 inside = tint * (0.55 + 0.5 * stone.dice.z + 0.65 * cloud + 0.3 * glow);
    inside += 1.1 * glow * stone.dice.x * stone.dice.x;
    colour *= mix(0.1, 1.0, ramp(-0.2, -1.4, edge));
    colour = mix(colour, inside * cracks * mix(0.12, 1.0, ramp(0.1, 1.3, edge)), ramp(-0.1, 0.2, edge));
}

vec3 picture(vec2 uv) {
    // Terrains read this as heights, and expect high ground left of the middle, where the real one has it.
    uv += vec2(0.3, -0.2);
    vec2 bent = uv + 0.022 * warp(uv, vec2(6), 2, 1);
    float cloud = fractal(uv, vec2(8), 5, 0.8, 2);
    float crazing = ramp(0.05, 0.0, abs(fractal(uv, vec2(9), 4, 0.45, 3)));
    float cracks = 1.0 - 0.5 * crazing * ramp(-0.4, 0.3, noise(uv, vec2(11), 4));
    float pools = fractal(bent, vec2(4), 2, 0.4, 5);
    float light = 1.0 + 0.8 * cloud + 0.6 * pools + 0.8 * noise(uv, vec2(2), 7);
    vec3 colour = rgb(68, 70, 42) * light * cracks * mix(0.25, 1.0, ramp(0.02, 0.14, abs(pools)));
    setStones(colour, nearestSpot(bent, 7.0, vec2(0.22, 0.55), 0.35, 6), cloud, cracks, 0.24);
    setStones(colour, nearestSpot(bent, 3.0, vec2(0.24, 0.6), 0.3, 11), cloud, cracks, 0.14);
    return colour;
}
