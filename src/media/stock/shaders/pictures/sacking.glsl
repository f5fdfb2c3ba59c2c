// Sacking: uneven fibres, loosely woven over a dark ground.

const float GRAIN = 0.26;

// Lays `count` threads along x over `colour`. They dip under the `count` that cross them.
void weave(inout vec3 colour, vec2 uv, float count, float light, int seed) {
    float across = uv.y * count + 0.45 * fractal(uv, vec2(3, 12), 2, 0.5, seed);
    float number = mod(floor(across), count);
    vec4 own = dice(vec2(number, 0), seed);
    float radius = 0.13 + 0.2 * own.x;
    float offset = (fract(across) - 0.5 - (own.y - 0.5) * (0.8 - 2.0 * radius)) / radius;
    float dip = noise(vec2(uv.x, (number + 0.5) / count), vec2(14, count), seed + 20);
    float fibres = noise(uv, vec2(24, 230), seed + 40);
    vec3 thread = mix(rgb(186, 150, 106), rgb(184, 166, 144), own.z * own.z);
    thread *= light * (0.75 + 0.3 * own.w + 0.4 * dip + 0.3 * fibres - 0.15 * offset * offset);
    float shown = ramp(-0.7, -0.2, dip);
    colour *= 1.0 - 0.35 * shown * ramp(0.5, 0.25, abs(fract(across) - 0.5));
    colour = mix(colour, thread, shown * ramp(1.25, 0.75, abs(offset)));
}

vec3 picture(vec2 uv) {
    vec3 colour = rgb(58, 48, 38) * (1.0 + 0.6 * fractal(uv, vec2(60), 2, 0.8, 1));
    weave(colour, uv, 83.0, 0.75, 2);
    weave(colour, uv.yx, 77.0, 0.8, 3);
    weave(colour, uv, 41.0, 1.0, 4);
    weave(colour, uv.yx, 33.0, 1.05, 5);
    return colour;
}
