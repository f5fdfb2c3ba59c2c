// `GRAIN` is the strength of the noise in single texels, which a photograph has and smooth functions lack.
void mainImage(out vec4 colour, vec2 pixel) {
    vec2 grain = dice(pixel, 999).xy;
    colour = vec4(picture(pixel / iResolution.xy) * (1.0 + GRAIN * (grain.x - grain.y)), 1);
}
