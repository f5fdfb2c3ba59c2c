// A street that curves between stone fronts under a pale sky, with a red bus and people on the pavements.
// Lengths are in metres. The street bends around the origin.

const float GRAIN = 0.05;

const float INNER = 86.0, OUTER = 112.0, MIDDLE = 98.0;
const vec3 EYE = vec3(-99.5, 2.6, 0);
const vec3 SKY = vec3(0.97, 0.95, 0.92);

// How far along `ray` it crosses the upright cylinder of `radius`: first with `side` -1, last with 1.
float crossing(vec3 ray, float radius, float side) {
    float a = dot(ray.xz, ray.xz), b = dot(EYE.xz, ray.xz);
    float square = b * b - a * (dot(EYE.xz, EYE.xz) - radius * radius);
    float along = (side * sqrt(abs(square)) - b) / a;
    return square > 0.0 && along > 0.0 ? along : 1e4;
}

vec3 road(vec2 p) {
    float across = length(p) - MIDDLE, along = MIDDLE * atan(p.y, -p.x), aside = abs(across);
    float wear = fractal(vec2(1.2 * across, 0.25 * along), 5, 0.8, 1);
    vec3 colour = rgb(124, 118, 106) * (1.0 + 0.2 * wear);
    colour = mix(colour, rgb(226, 224, 214), step(aside, 0.09) * step(0.0, repeat(along, 5.0)));
    colour = mix(colour, rgb(216, 196, 120), step(abs(abs(aside - 5.6) - 0.16), 0.06));
    float slabs = step(0.03, min(abs(repeat(across, 1.2)), abs(repeat(along, 1.6))));
    colour = mix(colour, rgb(166, 154, 136) * (0.7 + 0.3 * slabs + 0.1 * wear), step(6.3, aside));
    return colour * (1.0 - 0.6 * between(6.1, 6.3, aside)) * (1.0 - 0.6 * ramp(8.0, 13.0, aside));
}

// Where `ray` meets a flat figure that faces the eye, standing `along` the street and `across` it.
vec2 onFigure(vec3 ray, float along, float across, out float depth) {
    vec2 foot = turn(vec2(-MIDDLE - across, 0), -along / MIDDLE);
    depth = (foot.y - EYE.z) / ray.z;
    return EYE.xy + depth * ray.xy - vec2(foot.x, 0);
}

void addBus(inout vec4 seen, vec3 ray) {
    float depth;
    vec2 p = onFigure(ray, 25.0, 3.2, depth);
    vec2 mirrored = vec2(abs(p.x), p.y);
    vec3 colour = rgb(196, 26, 30) * (0.8 + 0.06 * p.y);
    float glass = min(box(p - vec2(0, 3.55), vec2(1.1, 0.4)), box(p - vec2(0, 1.85), vec2(1.1, 0.5)));
    if (glass < 0.0) colour = rgb(34, 42, 48) * (1.0 + 0.5 * p.x);
    float board = box(p - vec2(0, 2.75), vec2(0.7, 0.14));
    if (board < 0.0 || distance(mirrored, vec2(0.95, 0.85)) < 0.14) colour = rgb(244, 226, 150);
    if (p.y < 0.45) colour = vec3(0.04);
    float outline = length(max(abs(p - vec2(0, 2.1)) - vec2(1.0, 2.0), 0.0)) - 0.3;
    if (outline < 0.0 && depth < seen.w) seen = vec4(colour, depth);
}

// Every fifth is a street lamp.
void addPeople(inout vec4 seen, vec3 ray) {
    for (int number = 0; number < 20; number++) {
        vec4 own = dice(vec2(number, 0), 7);
        float depth, side = number % 2 == 0 ? 1.0 : -1.0;
        bool isLamp = number % 5 == 0;
        vec2 p = onFigure(ray, 12.0 + 1.5 * float(number), side * (isLamp ? 6.9 : 7.2 + 3.5 * own.x), depth);
        float legs = box(vec2(abs(p.x) - 0.1, p.y - 0.4), vec2(0.08, 0.4));
        float coat = oval(p - vec2(0, 1.12), vec2(0.29, 0.46)), head = distance(p, vec2(0, 1.66)) - 0.12;
        float post = box(p - vec2(0, 3.2), vec2(0.1 - 0.008 * p.y, 3.2));
        float lantern = oval(p - vec2(0, 6.6), vec2(0.25, 0.4));
        vec3 cloth = coat < 0.0 ? own.y * mix(vec3(0.5), own.yzw, 0.6) : vec3(0.08);
        vec3 colour = isLamp ? vec3(0.06) : head < 0.0 ? rgb(190, 140, 112) : cloth;
        float outline = isLamp ? min(post, lantern) : min(legs, min(coat, head));
        if (outline < 0.0 && depth < seen.w) seen = vec4(colour, depth);
    }
}

vec3 view(vec2 uv) {
    vec3 ray = vec3(1.1 * (uv - vec2(0.25, 0.36)), 1);
    float inner = crossing(ray, INNER, -1.0), depth = min(inner, crossing(ray, OUTER, 1.0));
    vec3 p = EYE + depth * ray;
    vec2 front = vec2(length(p.xz) * atan(p.z, -p.x), p.y);
    vec3 stone = (depth == inner ? rgb(210, 198, 178) : rgb(196, 174, 148))
        * (1.0 + 0.3 * fractal(vec2(0.25, 0.12) * front, 4, 0.8, 2));
    vec4 seen = vec4(mix(facade(front, stone), SKY, min(0.0016 * depth, 1.0)), depth);
    float chimney = 3.2 * step(abs(repeat(front.x, 13.6)), 0.7);
    if (p.y > 26.0) seen.rgb = p.y < 26.0 + chimney ? 0.9 * stone : SKY - 0.03 * fractal(4.0 * uv, 2, 0.5, 3);
    if (p.y < 0.0) seen = vec4(road(EYE.xz - ray.xz * EYE.y / ray.y), -EYE.y / ray.y);
    addBus(seen, ray);
    addPeople(seen, ray);
    return seen.rgb;
}

vec3 picture(vec2 uv) {
    vec3 sum = vec3(0);
    vec2 offset = vec2(0.125, 0.375) / iResolution.xy;
    for (int tap = 0; tap < 4; tap++) {
        sum += view(uv + offset);
        offset = vec2(-offset.y, offset.x);
    }
    return sum / 4.0;
}
