// Shows the ink, with a sheen where it thickens toward the light.
#pragma iChannel0 buffer_a

vec3 inkAt(vec2 pixel) {
    return texture(iChannel0, pixel / iResolution.xy).rgb;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec3 ink = inkAt(fragCoord);
    float rise = length(ink) - length(inkAt(fragCoord + iResolution.y * vec2(-.004, .004)));
    vec3 colour = vec3(.004, .006, .014) + ink + max(rise, 0.);
    fragColor = vec4(pow(1. - exp(-colour), vec3(1. / 2.2)), 1);
}
