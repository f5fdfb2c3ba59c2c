// Hills that pass at different speeds, with a striped balloon above them.
vec3 scene(vec2 p, float time) {
    vec3 haze = rgb(236, 220, 200), colour = mix(haze, rgb(84, 142, 214), ramp(-0.15, 0.6, p.y));
    float fromSun = distance(p, vec2(0.5, 0.27));
    colour += rgb(90, 66, 20) * ramp(0.4, 0.0, fromSun);
    paint(colour, fromSun - 0.05, rgb(255, 252, 232));
    float cloud = fractal(vec2(2.0 * p.x + 0.06 * time, 6.0 * p.y), 3, 0.5, 1);
    colour = mix(colour, vec3(1.0 - 0.12 * cloud), 0.85 * ramp(0.1, 0.6, cloud));

    float grass = noise(vec2(p.x + 0.2 * time, p.y), vec2(30, 50), 2);
    for (int range = 0; range < 4; range++) {
        float near = float(range) / 3.0, x = p.x + time * (0.015 + 0.185 * near * near);
        float hills = 0.04 * sin(3.1 * x + 9.0 * near) + 0.03 * sin(7.3 * x + 5.0 * near);
        float ridge = 0.03 - 0.36 * near + hills;
        ridge += (1.0 - near) * 0.04 * abs(sin(11.0 * x) + 0.4 * sin(29.0 * x));
        vec4 tree = dice(vec2(floor(x / 0.09 + 0.5), range), 3);
        ridge += near * step(0.6, tree.x) * max(0.07 + 0.06 * tree.y - 3.5 * abs(repeat(x, 0.09)), 0.0);
        vec3 land = mix(rgb(112, 126, 160), rgb(52, 92, 36), sqrt(near)) * (1.0 + 0.3 * floor(near) * grass);
        float mist = (1.0 - near) * clamp(0.1 - 0.4 * near - 1.6 * p.y, 0.0, 0.5);
        paint(colour, 0.6 * (p.y - ridge), mix(land, haze, mist));
    }

    vec2 balloon = p - vec2(-0.2 + 0.3 * sin(0.37 * time), 0.17 + 0.06 * sin(0.74 * time));
    float ropes = stick(vec2(abs(balloon.x), balloon.y), vec2(0.035, -0.17), vec2(0.018, -0.23), vec2(0.002));
    paint(colour, ropes, vec3(0.15));
    model(colour, box(balloon + vec2(0, 0.245), vec2(0.024, 0.019)), 0.02, rgb(134, 88, 44));
    float neck = stick(balloon, vec2(0, -0.04), vec2(0, -0.15), vec2(0.125, 0.038));
    float envelope = min(length(balloon) - 0.14, neck);
    float gore = sin(10.0 * balloon.x / sqrt(max(0.03 - 0.8 * balloon.y * balloon.y, 0.002)) + 1.5 * time);
    model(colour, envelope, 0.09, mix(rgb(220, 44, 40), rgb(252, 214, 84), ramp(-0.15, 0.15, gore)));
    return colour;
}
