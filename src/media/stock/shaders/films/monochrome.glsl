// An old broadcast: grey, grainy and flickering.
vec3 scene(vec2 p, float time) {
    int picture = int(30.0 * time + 0.5);
    float grain = dice(floor(p * iResolution.y), picture).x - 0.5, flicker = dice(vec2(0), picture).y;
    vec2 panned = 0.85 * vec2(-p.x, p.y) + vec2(0.1 * sin(1.1 * time), 0.03);
    float grey = dot(room(panned, time + 5.0), vec3(0.3, 0.6, 0.1));
    float light = 0.99 + 0.02 * flicker - 0.45 * dot(p, p);
    return vec3(1, 1, 0.94) * ((0.08 + 0.78 * grey) * light + 0.02 * grain);
}
