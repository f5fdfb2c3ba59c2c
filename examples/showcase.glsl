// A carved globe with a glowing core, ringed by marbles on a polished floor at dusk.
// Ray marching, with soft shadows, ambient occlusion and one reflection. It loops every 24 seconds.

const float PI = 3.14159265;
const vec3 CENTRE = vec3(0, 1.3, 0);
const vec3 SUN = normalize(vec3(-.75, .42, .35));
const vec3 EMBER = vec3(1, .3, .06);

#define PHASE (iTime * PI / 12.)

struct Surface {
    vec3 colour;
    vec3 glow;
    float gloss;
};

mat2 turn(float angle) {
    float c = cos(angle), s = sin(angle);
    return mat2(c, s, -s, c);
}

float smoothMax(float a, float b, float radius) {
    float overlap = max(radius - abs(a - b), 0.);
    return max(a, b) + overlap * overlap * (.25 / radius);
}

// A hollow sphere, cut down to where a gyroid passes through it.
float globe(vec3 p) {
    p -= CENTRE;
    float shell = abs(length(p) - 1.) - .07;
    if (shell > .3) return shell;
    p.xz *= turn(PHASE);
    p *= 6.5;
    float gyroid = (abs(dot(sin(p), cos(p.yzx))) - .55) / 10.;
    return smoothMax(shell, gyroid, .05);
}

float core(vec3 p) {
    return distance(p, CENTRE) - .62;
}

// Eight marbles, folded into one by symmetry.
float marbles(vec3 p) {
    p.xz = abs(p.xz * turn(-PHASE));
    if (p.z > p.x) p.xz = p.zx;
    return distance(p, vec3(1.85, .24, .766)) - .24;
}

float objects(vec3 p) {
    return min(min(globe(p), core(p)), marbles(p));
}

vec3 normalAt(vec3 p) {
    vec2 e = vec2(.001, -.001);
    return normalize(e.xyy * objects(p + e.xyy) + e.yyx * objects(p + e.yyx)
                   + e.yxy * objects(p + e.yxy) + e.xxx * objects(p + e.xxx));
}

// The distance to the first object, or `limit` if none is nearer.
float march(vec3 origin, vec3 ray, float limit) {
    float t = 0.;
    for (int i = 0; i < 96; i++) {
        float gap = objects(origin + ray * t);
        if (gap < .001) break;
        t += gap;
        if (t > min(limit, 12.)) return limit;
    }
    return t;
}

float sunlight(vec3 p) {
    float light = 1., t = .03;
    for (int i = 0; i < 48 && t < 6. && light > .01; i++) {
        float gap = objects(p + SUN * t);
        light = min(light, 20. * gap / t);
        t += clamp(gap, .02, .25);
    }
    return smoothstep(0., 1., light);
}

float openness(vec3 p, vec3 normal) {
    float open = 1.;
    for (float reach = .06; reach < .6; reach *= 2.) {
        open -= .22 * max(1. - objects(p + normal * reach) / reach, 0.);
    }
    return open;
}

vec3 sky(vec3 ray) {
    float height = max(ray.y, 0.), toSun = max(dot(ray, SUN), 0.);
    vec3 colour = mix(vec3(.012, .03, .09), vec3(.07, .17, .3), exp(-3. * height));
    colour += vec3(.75, .3, .14) * exp(-14. * height) * (.55 + toSun);
    return colour + vec3(1, .75, .5) * (.4 * pow(toSun, 8.) + 30. * pow(toSun, 256.));
}

Surface objectAt(vec3 p, vec3 normal, vec3 ray) {
    if (core(p) < .01) {
        float facing = max(-dot(normal, ray), 0.);
        return Surface(vec3(0), EMBER * (1. + 7. * pow(facing, 3.)), 0.);
    }
    if (marbles(p) < .01) return Surface(vec3(.02, .2, .24), vec3(0), .25);
    return Surface(vec3(.72, .68, .62), vec3(0), .04);
}

Surface floorAt(vec3 p, float blur) {
    float radius = length(p.xz);
    float inlay = 1. - smoothstep(.012, .012 + blur, abs(abs(radius - 2.) - .42));
    return Surface(mix(vec3(.045, .055, .075), vec3(.8, .5, .18), inlay), vec3(0), .16);
}

vec3 shade(Surface surface, vec3 p, vec3 normal) {
    vec3 toCore = CENTRE - p;
    float squared = dot(toCore, toCore);
    vec3 light = vec3(.13, .24, .42) * (.6 + .4 * normal.y) * openness(p, normal);
    light += EMBER * 4. * max(dot(normal, toCore) * inversesqrt(squared) + .2, 0.) / squared;
    float facing = dot(normal, SUN);
    if (facing > 0.) light += vec3(2, 1.6, 1.2) * facing * sunlight(p + normal * .01);
    return surface.colour * light + surface.glow;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 screen = (2. * fragCoord - iResolution.xy) / iResolution.y;
    vec3 origin = vec3(.8 * sin(PHASE), 1.75, 5.4);
    vec3 forward = normalize(vec3(0, .95, 0) - origin), right = normalize(cross(forward, vec3(0, 1, 0)));
    vec3 ray = normalize(mat3(right, cross(right, forward), forward) * vec3(screen, 2.8));

    float miss = length(cross(CENTRE - origin, ray));
    vec3 colour = EMBER * .06 / (1. + 2. * pow(miss, 4.));
    float share = 1.;
    for (int bounce = 0; bounce < 2; bounce++) {
        float toFloor = ray.y < 0. ? min(-origin.y / ray.y, 200.) : 200.;
        float t = march(origin, ray, toFloor);
        if (t == 200.) break;

        vec3 p = origin + ray * t, normal = vec3(0, 1, 0);
        Surface surface = floorAt(p, 2. * t / iResolution.y);
        if (t < toFloor) {
            normal = normalAt(p);
            surface = objectAt(p, normal, ray);
        }
        float mirrored = mix(surface.gloss, 1., pow(clamp(1. + dot(normal, ray), 0., 1.), 5.));
        colour += share * (1. - mirrored) * shade(surface, p, normal);
        share *= mirrored;
        origin = p + normal * .005;
        ray = reflect(ray, normal);
    }
    colour += share * sky(ray);

    colour = 1. - exp(-1.3 * colour * (1. - .12 * dot(screen, screen)));
    colour = pow(colour, vec3(1. / 2.2));
    fragColor = vec4(mix(colour, smoothstep(0., 1., colour), .6), 1);
}
