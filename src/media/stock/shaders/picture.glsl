void mainImage(out vec4 colour, vec2 pixel) {
    colour = vec4(picture(pixel / iResolution.xy), 1);
}
