// Three pens draw in swirling water. Buffer A remembers the ink, and Image lights it.

const int PENS = 3;

// A point of the picture, with the origin in the middle and 1 at the top.
vec2 centred(vec2 pixel, vec2 size) {
    return (2. * pixel - size) / size.y;
}

// A current that neither gathers nor spreads the water: each wave moves it along its own crests.
vec2 current(vec2 p, float time) {
    vec2 flow = vec2(0), across = vec2(1, 0);
    for (float wave = 2.; wave < 24.; wave *= 1.4) {
        across *= mat2(-.737, .675, -.675, -.737);
        flow += vec2(-across.y, across.x) * sin(dot(p, across) * wave + time * .4 + wave) / sqrt(wave);
    }
    return flow;
}
