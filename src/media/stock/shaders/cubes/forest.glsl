// Tall trunks on dark leaf litter, under a white sky and a low sun. Lengths are in metres.

const float EYE = 1.4;
const vec2 SUN = vec2(-0.8, 0.6);

// Noise over directions, from three planes so that it has no seam.
float foliage(vec3 ray, float scale, int octaves, int seed) {
    vec3 p = scale * ray, weights = ray * ray;
    weights *= weights;
    vec3 planes = vec3(
        fractal(p.yz, octaves, 0.8, seed),
        fractal(p.zx + 20.0, octaves, 0.8, seed),
        fractal(p.xy + 40.0, octaves, 0.8, seed));
    return dot(planes, weights) / length(weights);
}

vec4 ground(vec2 p) {
    float litter = fractal(5.0 * p, 3, 0.9, 1), far = ramp(4.0, 30.0, length(p));
    vec3 colour = shades(rgb(22, 20, 16), rgb(52, 46, 36), rgb(104, 88, 62), 1.2 * litter);
    vec2 alongShadows = vec2(0.12 * dot(p, SUN), 0.9 * dot(p, vec2(SUN.y, -SUN.x)));
    float sunlit = ramp(0.2, 0.7, fractal(alongShadows, 2, 0.6, 2));
    colour *= 1.0 + vec3(1.7, 1.0, 0.3) * sunlit * ramp(1.5, 5.0, length(p));
    return vec4(mix(colour, rgb(52, 56, 44), 0.6 * far), 0);
}

vec4 scene(vec3 ray) {
    float run = max(length(ray.xz), 1e-6), rise = ray.y / run;
    vec2 heading = ray.xz / run;
    float leaves = foliage(ray, 6.0, 4, 3);
    float sunward = ramp(0.3, 1.0, dot(heading, SUN)) * ramp(0.7, 0.1, ray.y);
    float cover = leaves + 1.5 * ramp(0.28, 0.0, ray.y) - 0.14 - 0.1 * ray.y - 0.35 * sunward;
    vec3 green = mix(rgb(36, 44, 30), rgb(104, 128, 128), ramp(0.1, 0.9, ray.y)) * (1.0 - 0.5 * leaves);
    green += rgb(110, 90, 10) * sunward * ramp(0.9, 0.2, cover);
    vec4 seen = mix(vec4(0.96 + 0.04 * sunward, 1, 1, 0.16), vec4(green, 0), ramp(-0.1, 0.4, cover));
    float depth = rise < -EYE / 40.0 ? -EYE / rise : 40.0;
    if (depth < 40.0) seen = ground(heading * depth);

    // The nearest trunk: how far across it the ray passes, and the height there.
    vec2 onTrunk = vec2(9);
    for (int number = 0; number < 56; number++) {
        vec4 own = dice(vec2(number, 0), 4);
        vec2 foot = turn(vec2(4.5 + 0.42 * float(number), 0), 2.4 * float(number) + 1.2 * own.x);
        float along = dot(foot, heading), height = EYE + along * rise;
        float radius = (0.22 + 0.36 * own.y) * (1.0 - height / 42.0);
        float across = dot(foot, vec2(heading.y, -heading.x)) + 0.08 * height * (own.z - 0.5);
        if (along > 0.0 && along < depth && abs(across) < radius) {
            depth = along;
            onTrunk = vec2(across / radius, height);
        }
    }
    if (onTrunk.x > 1.0) return seen;
    vec2 normal = onTrunk.x * vec2(-heading.y, heading.x) - sqrt(1.0 - onTrunk.x * onTrunk.x) * heading;
    float bark = 1.0 + 0.5 * fractal(vec2(2.5 * onTrunk.x + depth, 0.7 * onTrunk.y), 2, 0.8, 5);
    float sunlit = ramp(0.55, 1.0, dot(normal, SUN)) * ramp(-0.3, 0.4, leaves);
    vec3 trunk = bark * (rgb(44, 42, 34) + rgb(180, 104, 28) * sunlit);
    return vec4(mix(trunk, rgb(150, 172, 184), min(0.003 * depth + 0.0012 * onTrunk.y * onTrunk.y, 0.9)), 0);
}
