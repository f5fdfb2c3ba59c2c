// Signed distances to flat shapes around the origin, and simple patterns.

float box(vec2 p, vec2 radii) {
    vec2 beyond = abs(p) - radii;
    return max(beyond.x, beyond.y);
}

// Exact on the outline, and close to it nearby.
float oval(vec2 p, vec2 radii) {
    return (length(p / radii) - 1.0) * min(radii.x, radii.y);
}

// An opening that stands on y = 0 and has a round top.
float arch(vec2 p, float radius, float height) {
    return max(-p.y, length(vec2(p.x, max(p.y - height + radius, 0.0))) - radius);
}

// A stick whose radius goes from `radii.x` at `from` to `radii.y` at `to`.
float stick(vec2 p, vec2 from, vec2 to, vec2 radii) {
    float along = clamp(dot(p - from, to - from) / dot(to - from, to - from), 0.0, 1.0);
    return distance(p, mix(from, to, along)) - mix(radii.x, radii.y, along);
}

// The offset from the nearest multiple of `period`.
float repeat(float x, float period) {
    return x - period * floor(x / period + 0.5);
}

float between(float low, float high, float x) {
    return step(low, x) * step(x, high);
}

vec2 turn(vec2 p, float angle) {
    return cos(angle) * p + sin(angle) * vec2(-p.y, p.x);
}
