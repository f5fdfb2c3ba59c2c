// A singer, close up, in front of a green screen.
vec3 scene(vec2 p, float time) {
    vec3 colour = rgb(24, 156, 34);
    vec2 place = vec2(0.2 * sin(0.5 * time), 0.06 + 0.015 * sin(4.0 * time));
    float zoom = 1.25 + 0.15 * sin(0.31 * time);
    portrait(colour, (p - place) / zoom, time, rgb(208, 160, 84), 0.26, rgb(150, 40, 70));
    return colour;
}
