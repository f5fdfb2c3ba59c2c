// Lays `ink` over `colour` where the signed distance `shape` is negative, with an edge of a pixel or two.
void paint(inout vec3 colour, float shape, vec3 ink) {
    colour = mix(colour, ink, clamp(0.5 - shape * iResolution.y * 0.7, 0.0, 1.0));
}

// The same, darker towards the outline over `depth`, so that the shape looks round.
void model(inout vec3 colour, float shape, float depth, vec3 ink) {
    float rim = clamp(1.0 + shape / depth, 0.0, 1.0);
    paint(colour, shape, ink * (1.0 - 0.4 * rim * rim));
}
