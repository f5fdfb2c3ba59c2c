// `scene` is 1 high, with its origin in the middle.
void mainImage(out vec4 colour, vec2 pixel) {
    colour = vec4(scene((pixel - 0.5 * iResolution.xy) / iResolution.y, iTime), 1);
}
