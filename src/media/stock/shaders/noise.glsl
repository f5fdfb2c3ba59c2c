// Noises for the stand-ins. Those that take `uv` and whole numbers of `cells` tile the unit square.

uint hash(vec2 cell, int seed) {
    uvec2 at = uvec2(ivec2(cell));
    uint bits = at.x * 0x9e3779b1u + at.y * 0x7f4a7c15u + uint(seed + 1) * 0x3c6ef372u;
    bits = (bits ^ (bits >> 15)) * 0x2c1b3c6du;
    return (bits ^ (bits >> 13)) * 0x297a2d39u;
}

// Four numbers from 0 to 1.
vec4 dice(vec2 cell, int seed) {
    uint bits = hash(cell, seed);
    bits ^= bits >> 16;
    return vec4(ivec4(uvec4(bits >> 24, bits >> 16, bits >> 8, bits) & 255u)) / 255.0;
}

float slope(vec2 corner, vec2 offset, int seed) {
    int bits = int(hash(corner, seed));
    return dot(vec2(bits, bits << 10), offset);
}

// Gradient noise, mostly within -1 to 1, with a deviation of about 0.4.
float noise(vec2 uv, vec2 cells, int seed) {
    vec2 place = uv * cells, within = fract(place), low = floor(place);
    low -= cells * floor((low + 0.5) / cells);
    vec2 high = (low + 1.0) * step(low + 1.5, cells);
    vec2 blend = within * within * (3.0 - 2.0 * within);
    float lowerRight = slope(vec2(high.x, low.y), within - vec2(1, 0), seed);
    float below = mix(slope(low, within, seed), lowerRight, blend.x);
    float upperLeft = slope(vec2(low.x, high.y), within - vec2(0, 1), seed);
    float above = mix(upperLeft, slope(high, within - 1.0, seed), blend.x);
    return mix(below, above, blend.y) / 1e9;
}

// Octaves of noise, each `gain` times as strong as the last. The deviation stays that of one.
float fractal(vec2 uv, vec2 cells, int octaves, float gain, int seed) {
    float sum = 0.0, power = 0.0, strength = 1.0;
    for (int octave = 0; octave < octaves; octave++) {
        // Noise is 0 on its lattice, so the lattices must not line up.
        uv += vec2(0.137, 0.291);
        sum += strength * noise(uv, cells, 16 * seed + octave);
        power += strength * strength;
        strength *= gain;
        cells *= 2.0;
    }
    return sum / sqrt(power);
}

// For an unbounded plane, with features about 1 across.
float fractal(vec2 place, int octaves, float gain, int seed) {
    return fractal(place / 64.0, vec2(64), octaves, gain, seed);
}

vec2 warp(vec2 uv, vec2 cells, int octaves, int seed) {
    return vec2(fractal(uv, cells, octaves, 0.5, seed), fractal(uv, cells, octaves, 0.5, seed + 50));
}

struct Spot {
    // The distance in the spot's own radii, so 1 on its outline; and the same for the next spot.
    float reach, nextReach;
    // From its centre, in radii.
    vec2 offset;
    // The first chose its size.
    vec4 dice;
};

// One of scattered ellipses, of which each cell has one: that of `neighbour` 0 to 8 around `uv`.
// Their `radii` run from x to y, in cells. Above 0.8 they would reach past those neighbours.
Spot spot(vec2 uv, int neighbour, float cells, vec2 radii, float stretch, int seed) {
    vec2 place = uv * cells, cell = floor(place) + vec2(neighbour % 3 - 1, neighbour / 3 - 1);
    vec2 wrapped = cell - cells * floor((cell + 0.5) / cells);
    vec4 pose = dice(wrapped, seed), own = dice(wrapped, seed + 100);
    vec2 offset = (place - cell - 0.1 - 0.8 * pose.xy) / mix(radii.x, radii.y, own.x * own.x);
    vec2 axis = 2.0 * pose.zw - 1.0;
    offset += stretch * axis * dot(axis, offset);
    return Spot(length(offset), 99.0, offset, own);
}

Spot nearestSpot(vec2 uv, float cells, vec2 radii, float stretch, int seed) {
    Spot nearest = Spot(99.0, 99.0, vec2(0), vec4(0));
    for (int neighbour = 0; neighbour < 9; neighbour++) {
        Spot other = spot(uv, neighbour, cells, radii, stretch, seed);
        float nextReach = min(nearest.nextReach, max(other.reach, nearest.reach));
        if (other.reach < nearest.reach) nearest = other;
        nearest.nextReach = nextReach;
    }
    return nearest;
}

// Rises from 0 at `from` to 1 at `to`, which may be the smaller.
float ramp(float from, float to, float x) {
    return smoothstep(0.0, 1.0, (x - from) / (to - from));
}

// Blends three colours, which lie at -1, 0 and 1.
vec3 shades(vec3 low, vec3 middle, vec3 high, float x) {
    return mix(middle, x < 0.0 ? low : high, min(abs(x), 1.0));
}

vec3 rgb(int red, int green, int blue) {
    return vec3(red, green, blue) / 255.0;
}
