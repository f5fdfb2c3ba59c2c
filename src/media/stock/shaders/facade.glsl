// A classical front in metres: an arcade, then storeys of framed windows between pilasters.
vec3 facade(vec2 p, vec3 stone) {
    float across = repeat(p.x, 3.4), storey = floor((p.y - 6.0) / 4.0);
    vec4 bay = dice(vec2(floor(p.x / 3.4 + 0.5), storey), 1);
    vec3 colour = stone * (0.95 + 0.1 * bay.x);
    if (p.y < 6.0) {
        colour *= (0.62 + 0.04 * p.y) * (1.0 - 0.3 * between(0.0, 0.08, mod(p.y, 0.7)));
        float opening = arch(vec2(across, p.y), 1.25, 4.7);
        float display = step(box(vec2(across, p.y - 1.6), vec2(0.8, 1.0)), 0.0);
        vec3 within = vec3(0.05 + 0.04 * bay.x) + 0.3 * bay.y * mix(stone, bay.yzw, 0.25) * display;
        colour = mix(colour * (1.0 + 0.25 * step(opening, 0.2)), within, step(opening, 0.0));
        return colour * (1.0 - 0.55 * between(5.1, 5.6, p.y) * (p.y - 5.1) * 2.0 + 0.35 * step(5.6, p.y));
    }
    float up = p.y - 6.0 - 4.0 * storey;
    vec2 pane = vec2(across, up - 1.8);
    float window = box(pane, vec2(0.68, 1.12));
    colour *= 1.0 - 0.5 * between(1.15, 1.35, abs(across)) + 0.08 * step(1.35, abs(across));
    colour *= 1.0 + 0.12 * step(window, 0.2) - 0.5 * step(box(pane - vec2(0, 1.38), vec2(0.95, 0.08)), 0.0);
    float dentils = 0.7 + 0.3 * step(0.0, repeat(p.x, 0.5));
    colour *= 1.0 - 0.45 * between(3.4, 3.75, up) * dentils + 0.1 * step(3.75, up);
    float bar = step(min(abs(pane.x), abs(pane.y - 0.3)), 0.04);
    vec3 glass = rgb(24, 27, 32) * (0.6 + 2.2 * bay.y * bay.y);
    return mix(colour, mix(glass, 0.8 * stone, bar), step(window, 0.0));
}
