// A red-brown church in the shape of a cross, with bright windows and a polished floor. Lengths are metres.

const float EYE = 1.8;

// The walls and the vaults that `ray`, which rises, meets from the crossing.
vec4 interior(vec3 ray) {
    // The four arms are alike, so turn the one that the ray enters onto x.
    bool alongX = abs(ray.x) > abs(ray.z);
    vec3 arm = vec3(max(abs(ray.x), abs(ray.z)), ray.y, min(abs(ray.x), abs(ray.z)));
    vec3 reaches = vec3(34, 24, 8) / max(arm, 1e-6);
    float reach = min(reaches.x, min(reaches.y, reaches.z));
    vec3 p = arm * reach + vec3(0, EYE, 0);
    vec3 stone = rgb(136, 86, 70) * (1.0 + 0.3 * fractal(0.5 * vec2(p.x + p.z, p.y + p.z), 3, 0.8, 1));
    vec3 colour;
    float window;
    if (reach == reaches.y) {
        float radius = length(p.xz), ribs = sin(16.0 * atan(p.z, p.x));
        float coffer = step(box(vec2(repeat(p.x, 2.0), repeat(p.z, 2.0)), vec2(0.7)), 0.0);
        vec3 dome = rgb(190, 136, 104) * (0.55 + 0.07 * radius + 0.12 * ribs);
        colour = radius < 8.0 ? dome : stone * (0.95 - 0.4 * coffer);
        colour *= 1.0 - 0.5 * between(7.6, 8.2, radius) + 0.5 * between(8.2, 8.8, radius);
        window = min(max(abs(radius - 6.3) - 0.5, 0.3 - ribs), radius - 0.7);
        if (radius > 11.0) window = oval(vec2(repeat(p.x, 7.0), p.z), vec2(1.1, 0.8));
    } else {
        bool isEnd = reach == reaches.x;
        float light = isEnd ? 1.3 : 0.6 + 0.02 * p.x;
        colour = mix(facade(0.6 * vec2(isEnd ? p.z : p.x, p.y), stone), 0.6 * stone, 0.4) * light;
        window = isEnd ? arch(vec2(repeat(p.z, 5.0), mod(p.y, 8.0) - 2.0), 1.2, 3.6) : 9.0;
        window = max(window, 8.0 - p.y);
    }
    // The altar's arm has no daylight.
    vec3 candles = rgb(255, 170, 90) * 0.5 * ramp(0.3, -0.5, window);
    if (!alongX && ray.z > 0.0 && p.x > 11.0) return vec4(0.7 * colour + candles, 0);
    colour += rgb(255, 214, 190) * 0.35 * ramp(2.0, 0.0, window);
    return window < 0.0 ? vec4(0.97, 0.98, 1, 0.5) : vec4(colour, 0);
}

vec3 inlay(vec2 p) {
    vec2 panel = vec2(repeat(p.x, 4.4), repeat(p.y, 4.4));
    float radius = length(panel), petals = radius - 0.62 - 0.16 * cos(8.0 * atan(panel.y, panel.x + 1e-6));
    vec3 pale = rgb(196, 124, 98), colour = pale;
    float frame = box(panel, vec2(1.75));
    if (frame < 0.0) colour = frame > -0.16 ? rgb(104, 68, 60) : rgb(160, 102, 82);
    if (radius < 1.3) colour = radius > 1.18 || petals < 0.0 ? pale : rgb(104, 54, 46);
    if (radius < 0.25) colour = rgb(122, 84, 70);
    return colour * (1.0 + 0.13 * fractal(2.0 * p, 3, 0.7, 2));
}

vec4 scene(vec3 ray) {
    vec4 above = interior(vec3(ray.x, abs(ray.y), ray.z));
    vec2 p = ray.xz * EYE / max(-ray.y, 1e-6), folded = abs(p);
    if (min(folded.x, folded.y) > 8.0 || max(folded.x, folded.y) > 34.0) return above;
    float gloss = 0.05 + 0.75 * pow(1.0 + ray.y, 2.0);
    vec3 mirrored = gloss * above.rgb * (0.6 + above.a);
    return vec4(inlay(p) * (1.0 - 0.45 * gloss) + mirrored, 0.15 * gloss * above.a);
}
