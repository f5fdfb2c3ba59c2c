// Pale bark with dark knots, cracked along x.

const float GRAIN = 0.08;

vec3 picture(vec2 uv) {
    float patches = fractal(uv, vec2(2, 3), 3, 0.6, 1), flakes = fractal(uv, vec2(16, 24), 5, 0.85, 2);
    vec3 colour = shades(rgb(62, 46, 18), rgb(166, 142, 104), rgb(240, 222, 190), 0.5 * patches + flakes);
    colour = mix(colour, colour * vec3(0.92, 0.99, 0.88), ramp(0.1, 0.7, fractal(uv, vec2(6), 4, 0.8, 3)));
    colour *= 1.0 + vec3(0.04, 0.0, -0.1) * fractal(uv, vec2(7, 9), 4, 0.9, 9);
    vec2 bent = uv + vec2(0.006, 0.008) * warp(uv, vec2(14), 4, 4);
    Spot knot = nearestSpot(bent, 17.0, vec2(0.08, 0.4), 0.3, 5);
    colour *= 1.0 - 0.75 * ramp(1.3, 0.2, knot.reach) * ramp(0.5, -0.3, patches + knot.dice.y - 0.5);
    float split = 0.3 * (fract(11.0 * bent.y + 0.7 * noise(uv, vec2(2, 5), 6)) - 0.5);
    float open = ramp(-0.4, 0.4, noise(uv, vec2(4, 7), 7));
    float lip = ramp(0.03, 0.0, abs(split + 0.035));
    colour *= 1.0 - 0.85 * open * ramp(0.018, 0.004, abs(split)) + 0.15 * open * lip;
    return colour * (1.0 - 0.6 * ramp(0.08, 0.0, abs(noise(bent, vec2(7, 26), 8))) * ramp(0.3, -0.3, flakes));
}
