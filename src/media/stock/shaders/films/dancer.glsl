// A dancer in front of a green screen.

const vec3 SKIN = vec3(0.85, 0.63, 0.5);

// Paints two bones that hang from `root` at `angles` from straight down, and gives their far end.
vec2 limb(inout vec3 colour, vec2 p, vec2 root, vec2 angles, float bone, float radius, vec3 ink) {
    vec2 joint = root + turn(vec2(0, -bone), angles.x), end = joint + turn(vec2(0, -bone), angles.y);
    float upper = stick(p, root, joint, radius * vec2(1.0, 0.8));
    float lower = stick(p, joint, end, radius * vec2(0.8, 0.55));
    model(colour, min(upper, lower), radius, ink);
    return end;
}

vec3 scene(vec2 p, float time) {
    vec3 colour = rgb(18, 162, 38);
    float beat = 3.2 * time, squat = 0.5 + 0.5 * cos(2.0 * beat);
    p = p / 1.3 - vec2(0.22 * sin(0.45 * time), -0.12 - 0.025 * squat);
    vec2 hips = vec2(0.025 * sin(beat), 0);
    for (float side = -1.0; side < 2.0; side += 2.0) {
        vec2 angles = side * vec2(0.2 + 0.25 * squat, 0.1 - 0.2 * squat) - 0.1 * sin(beat);
        limb(colour, p, hips + vec2(0.04 * side, 0), angles, 0.2, 0.055, rgb(52, 58, 96));
    }

    p = turn(p - hips, 0.14 * sin(beat + 0.6));
    model(colour, stick(p, vec2(0, 0.24), vec2(0, 0.33), vec2(0.028)), 0.03, 0.85 * SKIN);
    float torso = length(max(abs(p - vec2(0, 0.135)) - vec2(0.03 + 0.14 * p.y, 0.1), 0.0)) - 0.045;
    model(colour, torso, 0.07, mix(rgb(196, 48, 44), rgb(236, 228, 220), ramp(0.5, 0.7, sin(110.0 * p.y))));
    for (float side = -1.0; side < 2.0; side += 2.0) {
        float lift = 1.3 + 0.8 * sin(0.5 * beat + side) + 0.25 * sin(beat);
        vec2 angles = side * vec2(lift, lift + 0.9 + 0.7 * sin(beat + side));
        vec2 hand = limb(colour, p, vec2(0.095 * side, 0.245), angles, 0.135, 0.032, SKIN);
        model(colour, distance(p, hand) - 0.026, 0.025, SKIN);
    }

    vec2 head = turn(p - vec2(0, 0.365), -0.25 * sin(beat));
    model(colour, oval(head - vec2(0, 0.014), vec2(0.06, 0.066)), 0.04, rgb(70, 46, 32));
    model(colour, oval(head + vec2(0, 0.008), vec2(0.05, 0.06)), 0.03, SKIN);
    paint(colour, oval(vec2(abs(head.x) - 0.021, head.y - 0.002), vec2(0.019, 0.012)), rgb(30, 24, 28));
    paint(colour, oval(head + vec2(0, 0.038 - 12.0 * head.x * head.x), vec2(0.018, 0.005)), rgb(140, 50, 50));
    return colour;
}
