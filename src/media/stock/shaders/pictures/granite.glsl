// Polished granite: cream and red-brown crystals, peppered with black.

const float GRAIN = 0.2;

vec3 picture(vec2 uv) {
    float grit = fractal(uv, vec2(100), 3, 0.7, 1);
    float mineral = fractal(uv, vec2(9), 4, 0.8, 2) + 0.36 * grit;
    vec3 colour = shades(rgb(30, 6, 4), rgb(134, 84, 58), rgb(238, 184, 140), 1.35 * mineral);
    float quartz = ramp(0.1, 0.6, fractal(uv, vec2(7), 3, 0.7, 3));
    colour = mix(colour, rgb(128, 108, 100) * (0.9 + 0.5 * mineral + 0.3 * grit), 0.75 * quartz);
    vec2 bent = uv + 0.005 * warp(uv, vec2(36), 2, 4);
    float large = nearestSpot(bent, 15.0, vec2(0.04, 0.36), 0.4, 5).reach;
    float small = nearestSpot(bent, 44.0, vec2(0.05, 0.4), 0.4, 6).reach;
    colour *= mix(vec3(0.7, 0.45, 0.35), vec3(1), ramp(0.9, 1.8, large));
    return mix(colour, rgb(10, 7, 6), ramp(1.2, 0.65, min(large, small + 0.5 * mineral)));
}
