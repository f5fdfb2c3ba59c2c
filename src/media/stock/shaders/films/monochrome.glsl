// An old broadcast: grey, grainy and flickering.
vec3 scene(vec2 p, float time) {
    int picture = int(30.0 * time + 0.5);
    float grain = dice(floor(p * iResolution.y), picture).x - 0.5, flicker = dice(vec2(0), picture).y;
    float grey = dot(room(p * vec2(-1, 1), time + 5.0), vec3(0.3, 0.6, 0.1));
    return vec3(1, 1, 0.94) * ((0.08 + 0.78 * grey) * (0.98 + 0.04 * flicker - 0.45 * dot(p, p)) + 0.04 * grain);
}
