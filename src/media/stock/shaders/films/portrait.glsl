// Paints a head and shoulders that sway, blink and talk. The face is at the origin, and about 0.45 high.
void portrait(inout vec3 colour, vec2 p, float time, vec3 hair, float hairLength, vec3 shirt) {
    const vec3 SKIN = vec3(0.87, 0.63, 0.5);
    vec2 head = turn(p + vec2(0, 0.25), 0.09 * sin(1.1 * time) + 0.04 * sin(2.3 * time)) - vec2(0, 0.25);
    float strands = noise(vec2(head.x / (0.45 - 0.8 * min(head.y, 0.3)), head.y), vec2(34, 3), 1);
    hair *= 1.0 + 0.35 * strands - 0.7 * head.x;
    float mane = stick(head, vec2(0, 0.06), vec2(0, 0.05 - hairLength), vec2(0.21, 0.22 + 0.01 * strands));
    model(colour, mane, 0.1, 0.8 * hair);

    float folds = sin(40.0 * p.x + 3.0 * sin(9.0 * p.y));
    float body = length(max(abs(p + vec2(0, 1.0 + 0.2 * abs(p.x))) - vec2(0.24, 0.52), 0.0)) - 0.2;
    model(colour, body, 0.14, shirt * (1.0 - 0.5 * p.x + 0.06 * folds));
    model(colour, stick(p, vec2(0, -0.1), vec2(0, -0.3), vec2(0.075, 0.09)), 0.05, SKIN * (0.4 - 1.4 * p.y));

    // The features slide across the face as it turns.
    vec2 face = head - vec2(0.025 * sin(0.7 * time), 0.008 * sin(1.7 * time));
    vec2 side = vec2(abs(face.x), face.y);
    float outline = oval(head, vec2(0.165 + 0.13 * min(head.y, 0.0), 0.225));
    vec3 skin = SKIN * (1.0 - 0.9 * face.x + 0.2 * face.y);
    skin *= 1.0 - vec3(0, 0.14, 0.12) * ramp(0.07, 0.0, distance(side, vec2(0.09, -0.055)));
    skin *= 1.0 - 0.22 * ramp(0.06, 0.02, distance(side, vec2(0.06, 0.035)));
    float nose = stick(face, vec2(0.014, 0.01), vec2(0.02, -0.055), vec2(0.001, 0.006));
    skin *= 1.0 - 0.25 * ramp(0.016, -0.004, nose);
    skin *= 1.0 - 0.4 * ramp(0.008, -0.006, oval(side - vec2(0.015, -0.066), vec2(0.014, 0.007)));
    model(colour, outline, 0.06, skin);

    float open = 0.05 + 0.95 * ramp(0.03, 0.12, abs(repeat(time - 1.5, 3.3)));
    vec2 eye = side - vec2(0.068, 0.03);
    float lids = oval(eye, vec2(0.034, 0.017 * open));
    float gaze = length(eye - vec2(sign(face.x) * 0.007 * sin(0.9 * time), 0));
    paint(colour, oval(eye - vec2(0.001, 0.003), vec2(0.038, 0.003 + 0.017 * open)), vec3(0.12, 0.07, 0.06));
    paint(colour, lids, vec3(0.92, 0.89, 0.86));
    paint(colour, max(lids, gaze - 0.015), vec3(0.25, 0.3, 0.42) * ramp(0.005, 0.009, gaze));
    vec2 arched = side + vec2(0, 5.0 * eye.x * eye.x);
    paint(colour, stick(arched, vec2(0.035, 0.076), vec2(0.108, 0.078), vec2(0.007, 0.004)), 0.45 * hair);

    float talk = max(0.55 * sin(8.0 * time) + 0.45 * sin(3.1 * time + 1.0), 0.0);
    vec2 mouth = face + vec2(0, 0.125 - 3.0 * face.x * face.x);
    paint(colour, oval(mouth, vec2(0.054, 0.017 + 0.016 * talk)), vec3(0.72, 0.26, 0.26));
    vec3 inside = mouth.y > 0.007 ? vec3(0.9) : vec3(0.2, 0.04, 0.05);
    paint(colour, oval(mouth, vec2(0.042, 0.003 + 0.017 * talk)), inside);

    float fringe = 0.18 - 0.55 * abs(head.x + 0.05) - 2.2 * head.x * head.x + 0.012 * strands - head.y;
    paint(colour, max(oval(head - vec2(0, 0.04), vec2(0.195, 0.225)), fringe), hair);
}
