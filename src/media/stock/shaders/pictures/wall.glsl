// A wall of dressed pinkish stones of several sizes, in pale mortar.

const float GRAIN = 0.09;

vec3 picture(vec2 uv) {
    vec2 p = fract(uv + vec2(0.07, 0.11) + 0.002 * warp(uv, vec2(14), 2, 1));
    // Three courses of three blocks, each shifted, and each block then cut up to twice.
    float course = floor(3.0 * p.y);
    p = vec2(3.0 * fract(p.x + 0.41 * course), fract(3.0 * p.y));
    vec2 name = vec2(floor(p.x), course), size = vec2(1);
    p.x = fract(p.x);
    for (int cut = 0; cut < 2; cut++) {
        vec4 own = dice(name, 2 + cut);
        vec2 axis = size.x + 0.2 * (own.z - 0.5) > size.y ? vec2(1, 0) : vec2(0, 1);
        float whole = dot(size, axis), at = whole * (0.3 + 0.4 * own.y), past = step(at, dot(p, axis));
        if (own.x > 0.12 + 0.2 * float(cut)) {
            p -= axis * at * past;
            size += axis * (mix(at, whole - at, past) - whole);
            name += (4.0 + 4.0 * float(cut)) * past;
        }
    }
    vec2 margins = min(p, size - p);
    float edge = min(min(margins.x, margins.y), 0.7 * (margins.x + margins.y) - 0.012);
    vec4 own = dice(name, 5);
    float grit = fractal(uv, vec2(90), 2, 0.9, 6), stain = fractal(uv + own.xy, vec2(5), 4, 0.65, 7);
    vec2 face = uv + own.zw;
    float relief = fractal(face, vec2(12), 4, 0.55, 8) - fractal(face + 0.004, vec2(12), 4, 0.55, 8);
    float tone = 1.2 * own.x - 0.6 + 1.3 * stain;
    vec3 stone = shades(rgb(122, 96, 86), rgb(160, 132, 114), rgb(190, 166, 144), tone);
    stone *= 1.0 + vec3(0.03, 0.0, -0.06) * (own.w - 0.5 + noise(uv, vec2(9), 9));
    stone *= 1.0 + 0.13 * grit + 0.45 * relief;
    bool facesLight = margins.x < margins.y ? p.x < 0.5 * size.x : p.y > 0.5 * size.y;
    stone *= 1.0 + (facesLight ? 0.14 : -0.25) * ramp(0.07, 0.03, edge);
    vec3 colour = mix(rgb(156, 138, 132) * (1.0 + 0.14 * grit), stone, ramp(0.016, 0.026, edge));
    return colour * (1.0 - 0.4 * ramp(0.012, 0.0, abs(edge - 0.022)));
}
