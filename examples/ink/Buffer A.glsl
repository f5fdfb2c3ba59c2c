// Carries the last frame's ink along the current, and adds more.
#pragma iChannel0 buffer_a, linear, clamp

const vec3 INKS[PENS] = vec3[](vec3(1, .25, .05), vec3(.03, .55, 1), vec3(.75, .08, .6));

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = centred(fragCoord, iResolution.xy);
    vec2 upstream = fragCoord - current(p, iTime) * iTimeDelta * iResolution.y * .2;
    vec3 ink = texture(iChannel0, upstream / iResolution.xy).rgb * exp(-.3 * iTimeDelta);

    for (int pen = 0; pen < PENS; pen++) {
        float phase = 2.1 * float(pen);
        vec2 tip = vec2(1.3 * sin(.9 * iTime + phase), .65 * sin(1.7 * iTime + 2. * phase));
        if (pen == 0 && iMouse.z > 0.) tip = centred(iMouse.xy, iResolution.xy);
        ink += INKS[pen] * smoothstep(.16, 0., distance(p, tip)) * 24. * iTimeDelta;
    }
    fragColor = vec4(ink, 1);
}
