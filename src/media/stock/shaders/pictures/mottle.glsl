// Slate, finely mottled in blue-grey and tan.

const float GRAIN = 0.12;

vec3 picture(vec2 uv) {
    float warmth = 1.6 * fractal(uv, vec2(3), 6, 0.92, 1);
    vec3 colour = shades(rgb(104, 114, 123), rgb(116, 114, 110), rgb(132, 115, 100), warmth);
    float grain = fractal(uv, vec2(36, 44), 4, 0.9, 2), ledges = fractal(uv, vec2(6, 16), 4, 0.7, 3);
    colour *= 1.0 + 0.5 * grain + 0.26 * fractal(uv, vec2(2), 4, 0.9, 4);
    return colour * (1.0 - 0.22 * ramp(0.07, 0.0, abs(ledges)));
}
