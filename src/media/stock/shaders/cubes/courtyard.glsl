// A long grey courtyard that runs along x, under a strip of white sky. Lengths are in metres.
vec3 paving(vec2 p) {
    vec2 slab = turn(p, 0.785) * vec2(1.6, 2.6);
    slab.x += 0.5 * floor(slab.y);
    vec2 margins = 0.5 - abs(fract(slab) - 0.5);
    float joint = ramp(0.06, 0.02, min(margins.x, margins.y));
    float detail = 0.22 * (dice(floor(slab), 1).x - 0.5) + 0.14 * joint + 0.14 * fractal(1.5 * p, 3, 0.8, 2);
    float shade = 1.0 - 0.25 * ramp(5.0, 8.0, abs(p.y));
    return rgb(120, 114, 115) * (1.0 + detail / (1.0 + 0.004 * dot(p, p))) * shade;
}

vec4 scene(vec3 ray) {
    const float EYE = 1.7;
    vec2 reach = vec2(60, 8) / max(abs(ray.xz), 1e-6);
    vec3 p = ray * min(reach.x, reach.y) + vec3(0, EYE, 0);
    if (p.y < 0.0) return vec4(paving(-EYE * ray.xz / ray.y), 0);
    bool isEnd = reach.x < reach.y;
    if (p.y > (isEnd ? 16.0 : 26.0)) return vec4(1, 1, 1, 0.08);
    vec3 stone = rgb(140, 135, 138) * (0.8 + 0.032 * p.y);
    vec3 wall = facade(vec2(isEnd ? p.z : p.x, p.y), stone);
    return vec4(mix(wall, stone, 0.15) * (!isEnd && p.y > 23.0 ? 0.55 : 1.0), 0);
}
