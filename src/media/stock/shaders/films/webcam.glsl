vec3 scene(vec2 p, float time) {
    return room(p, time) * (1.0 - 0.2 * dot(p, p));
}
