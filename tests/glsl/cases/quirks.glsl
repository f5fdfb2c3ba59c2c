// What browsers or older drivers accept beyond the letter of the specification.
precision mediump float;
struct light { float power; };
float seconds = iGlobalTime + 2., doubled = seconds * 2.;;
float round(float x) { return 42.; }
float inverse(float x) { return 1. / x; }
vec2 max(vec2 a, vec2 b, vec2 c) { return max(a, max(b, c)); }
float smooth(float x) { return x; }
float unfinished(float x) { if (x > 0.) return 1.; }
#define TRAILING(a, b,) a + b

void test() {
    IS(doubled, 4.);
    IS(vec2(round(F(1.)), round(vec2(1.2)).x), vec2(42, 1));
    IS(inverse(inverse(mat2(F(2.)))[0].x), 2.);
    IS(max(vec2(1), vec2(F(3.)), vec2(2)), vec2(3));
    IS(unfinished(F(-1.)), 0.);
    IS(TRAILING(1, 2), 3);
    light light = light(3.);
    highp float sample = smooth(light.power), length = length(vec2(3, 4));
    float;
    float, unset;
    IS(sample + length + unset, 8.);
    const float late = gl_FragCoord.x * 0.;
    IS(late, 0.);
    float converted = I(1);
    IS(converted / 2 + smooth(1) + pow(2, F(2.)), 5.5);
    IS(texture2D(iChannel0, vec2(0)).rgb, vec3(0));
}
/* A comment may be left open.
