// Each declaration is a variable of its own, and starts at zero.
float x = 1., x_2 = 20., unset;
float early();
float first = early();
float second = 7.;
float early() { return 3.; }
float global() { return x; }
float hides(float x) { x += 5.; return x + global(); }
void changes() { x_2++; float t = 100.; }

void test() {
    IS(vec3(first, second, unset), vec3(3, 7, 0));
    IS(hides(F(10.)), 16.);
    float t = 2., x = x + t;
    changes();
    {
        vec2 x = vec2(x, t);
        { int x = I(8); t += float(x); }
        IS(x, vec2(3, 2));
    }
    IS(vec4(x, x_2, t, global()), vec4(3, 21, 10, 1));
    for (int i = 0; i < I(3); i++) {
        vec2 fresh;
        fresh.x++;
        t += fresh.x;
    }
    IS(t, 13.);
    float iTime = 5.;
    vec2 fragCoord = vec2(-1);
    IS(vec2(iTime, iGlobalTime), vec2(5, 0));
    IS(gl_FragCoord.x > 0., true);
}
