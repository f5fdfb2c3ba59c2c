// A music visualiser: bars for the spectrum, and a line for the waveform.
//     tetra render examples/spectrum.glsl --input song.mp3 -o song.mp4
#pragma iChannel0 "stock:music-1"

const float BARS = 48.0;

void mainImage(out vec4 colour, in vec2 at) {
    vec2 uv = at / iResolution.xy;
    // Squaring gives the low notes more of the bars.
    float bar = (floor(uv.x * BARS) + 0.5) / BARS;
    float level = texture(iChannel0, vec2(bar * bar, 0.25)).x;
    float lit = step(uv.y, 0.65 * level) * step(abs(fract(uv.x * BARS) - 0.5), 0.4);
    vec3 hue = 0.55 + 0.45 * cos(4.0 * bar + vec3(0, 2, 4));

    float wave = 0.82 + 0.3 * (texture(iChannel0, vec2(uv.x, 0.75)).x - 0.5);
    float line = smoothstep(0.008, 0.0, abs(uv.y - wave));
    colour = vec4(vec3(0.03, 0.03, 0.06) + lit * hue * (0.4 + uv.y) + line, 1);
}
