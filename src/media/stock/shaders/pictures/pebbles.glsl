// The height of a bed of round pebbles, the small ones lying between the large.

const float GRAIN = 0.0;

// The sum of the pebbles' heights to the eighth power, whose root is a smooth maximum.
float pebbles(vec2 uv, float cells, vec2 radii, vec2 heights, int seed) {
    float sum = 0.0;
    for (int neighbour = 0; neighbour < 9; neighbour++) {
        Spot pebble = spot(uv, neighbour, cells, radii, 0.35, seed);
        float dome = ramp(1.25, 0.65, pebble.reach) * (1.0 - 0.3 * pebble.reach * pebble.reach);
        float height = dome * mix(heights.x, heights.y, 0.6 * pebble.dice.x + 0.4 * pebble.dice.y);
        height *= height;
        height *= height;
        sum += height * height;
    }
    return sum;
}

vec3 picture(vec2 uv) {
    uv += 0.006 * warp(uv, vec2(9), 1, 1);
    float sum = pebbles(uv, 21.0, vec2(0.5, 0.63), vec2(0.1, 0.26), 2);
    sum += pebbles(uv, 14.0, vec2(0.48, 0.63), vec2(0.2, 0.38), 6);
    sum += pebbles(uv, 8.0, vec2(0.34, 0.56), vec2(0.3, 0.55), 3);
    sum += pebbles(uv, 4.0, vec2(0.18, 0.42), vec2(0.35, 0.85), 4);
    return vec3(0.1 + sqrt(sqrt(sqrt(sum + 1e-10))) + 0.08 * noise(uv, vec2(3), 5));
}
