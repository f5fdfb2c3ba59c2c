// Pale bark with dark knots, cracked along x.
vec3 picture(vec2 uv) {
    float patches = fractal(uv, vec2(2, 3), 3, 0.6, 1), flakes = fractal(uv, vec2(16, 24), 5, 0.78, 2);
    vec3 colour = shades(rgb(58, 44, 22), rgb(160, 136, 98), rgb(236, 216, 180), 0.55 * patches + 0.95 * flakes);
    colour = mix(colour, colour * vec3(0.85, 1.0, 0.8), ramp(0.1, 0.7, fractal(uv, vec2(6), 4, 0.8, 3)));
    vec2 bent = uv + vec2(0.006, 0.008) * warp(uv, vec2(14), 4, 4);
    Spot knot = nearestSpot(bent, 17.0, vec2(0.08, 0.4), 0.3, 5);
    colour *= 1.0 - 0.75 * ramp(1.3, 0.2, knot.reach) * ramp(0.5, -0.3, patches + knot.dice.y - 0.5);
    float split = noise(bent, vec2(1, 9), 6), open = ramp(-0.4, 0.4, noise(uv, vec2(4, 7), 7));
    colour *= 1.0 - 0.85 * open * ramp(0.08, 0.02, abs(split)) + 0.15 * open * ramp(0.12, 0.0, abs(split - 0.15));
    return colour * (1.0 - 0.6 * ramp(0.08, 0.0, abs(noise(bent, vec2(7, 26), 8))) * ramp(0.3, -0.3, flakes));
}
