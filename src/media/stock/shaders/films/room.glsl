// Someone talking in a room with a window, a lamp and shelves of books.
vec3 room(vec2 p, float time) {
    vec3 colour = rgb(176, 164, 148) * (0.8 - 0.15 * p.x + 0.25 * p.y);
    colour += rgb(110, 84, 40) * ramp(0.45, 0.0, distance(p, vec2(0.36, 0.18)));

    vec2 window = p - vec2(-0.58, 0.17);
    vec3 outside = mix(rgb(226, 236, 244), rgb(130, 178, 232), 0.5 + 2.0 * window.y);
    float hedge = window.y + 0.025 * sin(23.0 * p.x + 0.5 * sin(time));
    outside = mix(outside, rgb(86, 122, 70), ramp(-0.07, -0.08, hedge));
    paint(colour, box(window, vec2(0.22, 0.26)), rgb(232, 228, 220));
    paint(colour, box(abs(window) - vec2(0.102, 0.122), vec2(0.094, 0.114)), outside);

    paint(colour, box(p - vec2(0.36, -0.2), vec2(0.007, 0.32)), rgb(50, 40, 34));
    model(colour, box(p - vec2(0.36, 0.18), vec2(0.12 - 0.25 * p.y, 0.08)), 0.06, rgb(255, 240, 196));

    float shelf = mod(p.y, 0.22);
    vec4 book = dice(floor(p / vec2(0.03, 0.22)), 2);
    vec3 spine = (0.15 + 0.6 * book.xyz * book.xyz) * (1.0 - 25.0 * abs(repeat(p.x - 0.015, 0.03)));
    vec3 shelves = shelf < 0.02 ? rgb(128, 86, 50) : shelf < 0.13 + 0.07 * book.w ? spine : rgb(36, 26, 20);
    paint(colour, 0.56 - p.x, rgb(128, 86, 50));
    paint(colour, 0.58 - p.x, shelves);

    vec2 place = vec2(-0.03 + 0.07 * sin(0.6 * time), 0.08 + 0.008 * sin(1.9 * time));
    portrait(colour, (p - place) / 0.9, time, rgb(92, 60, 40), 0.04, rgb(58, 96, 160));
    return colour;
}
