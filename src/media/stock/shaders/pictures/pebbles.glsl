// The height of a bed of round pebbles, the small ones lying between the large.
float pebbles(vec2 uv, float cells, vec2 radii, vec2 heights, int seed) {
    Spot pebble = nearestSpot(uv, cells, radii, 0.3, seed);
    // Two that touch sink to the bed between them.
    float edge = min(1.0 - pebble.reach, 1.2 * (pebble.nextReach - pebble.reach));
    float dome = 0.6 * ramp(-0.05, 0.3, edge) + 0.4 * ramp(0.0, 0.3, edge) * (1.0 - pebble.reach * pebble.reach);
    return dome * mix(heights.x, heights.y, 0.6 * pebble.dice.x + 0.4 * pebble.dice.y);
}

float smoothMax(float a, float b) {
    return 0.5 * (a + b + sqrt((a - b) * (a - b) + 0.002));
}

vec3 picture(vec2 uv) {
    uv += 0.006 * warp(uv, vec2(9), 1, 1);
    float height = pebbles(uv, 22.0, vec2(0.5, 0.79), vec2(0.15, 0.3), 2);
    height = smoothMax(height, pebbles(uv, 11.0, vec2(0.42, 0.75), vec2(0.25, 0.52), 3));
    height = smoothMax(height, pebbles(uv, 4.0, vec2(0.2, 0.46), vec2(0.35, 0.85), 4));
    return vec3(0.08 + height + 0.05 * noise(uv, vec2(3), 5));
}
