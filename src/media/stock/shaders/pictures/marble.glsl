// Pink-brown stone, with swirling veins.

const float GRAIN = 0.11;

vec3 picture(vec2 uv) {
    vec2 bent = uv + 0.035 * warp(uv, vec2(5), 4, 1);
    float cloud = fractal(bent, vec2(3), 6, 0.95, 2), grit = fractal(uv, vec2(47), 3, 0.9, 3);
    vec3 colour = shades(rgb(80, 54, 42), rgb(148, 116, 104), rgb(212, 184, 170), 0.95 * cloud + 0.5 * grit);
    float warmth = 1.4 * fractal(uv, vec2(2), 4, 0.8, 4);
    colour *= shades(vec3(0.98, 0.99, 1.07), vec3(1), vec3(1.05, 1.0, 0.88), warmth);
    float veins = sin(26.0 * noise(bent, vec2(4), 5));
    return colour * (1.0 + 0.2 * veins * ramp(-0.1, 0.6, noise(uv, vec2(5), 6)));
}
