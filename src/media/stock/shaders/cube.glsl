// Draws the six faces of `scene` from the top down: +X, -X, +Y, -Y, +Z, -Z.
// Alpha is the glare: how much brighter than its colour a light is. Only blurring uses it.

vec3 direction(int face, vec2 at) {
    float side = face % 2 == 0 ? 1.0 : -1.0;
    if (face < 2) return vec3(side, at.y, -side * at.x);
    if (face < 4) return vec3(at.x, side, -side * at.y);
    return vec3(side * at.x, at.y, side);
}

void mainImage(out vec4 colour, vec2 pixel) {
    float side = iResolution.x, below = floor(pixel.y / side);
    colour = vec4(0);
    vec2 offset = vec2(0.125, 0.375);
    for (int tap = 0; tap < 4; tap++) {
        vec2 at = 2.0 * (pixel + offset - vec2(0, below * side)) / side - 1.0;
        colour += 0.25 * clamp(scene(normalize(direction(5 - int(below), at))), 0.0, 1.0);
        offset = vec2(-offset.y, offset.x);
    }
}
