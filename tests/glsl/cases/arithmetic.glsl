// Floats, and the results that shaders count on although faster instructions are chosen.
void test() {
    float two = F(2.), three = F(3.);
    IS(two * three + 1., 7.);
    IS(two * three - 1., 5.);
    IS(1. - two * three, -5.);
    IS(two * three - three * three, -3.);
    IS(vec2(1, 2) - two * vec2(three, 1), vec2(-5, 0));
    IS(vec2(1, 2) - vec2(three, 1) * two, vec2(-5, 0));
    IS(vec3(two) * three + vec3(1), vec3(7));
    IS(1. + 2. * 3. - 8. / two / 2., 5.);
    IS(-two - -three, 1.);

    // Exact quotients stay exact.
    for (float n = F(-200.); n <= 200.; n++) {
        IS(n * 3. / 3., n);
        IS(floor(n * 7. / 7.), n);
        IS(floor(n * 41. / 41.), n);
        IS(floor(n * 10. / 10. + 1.), n + 1.);
        IS(mod(n * 3., 3.), 0.);
        IS(mod(n * 41. + 1., 41.), 1.);
        IS(floor(vec3(n * n + 1.) / (n * n + 1.)), vec3(1));
    }
    for (int n = I(1); n < 200; n++) IS(vec3(n) / float(n), vec3(1));
    IS(mod(F(-1.), 3.), 2.);
    IS(mod(vec2(F(5.5), -.5), -2.), vec2(-.5, -.5));
    NEAR(vec3(2, 4, 6) / three, vec3(.66667, 1.33333, 2));
    NEAR(two / 3.14159 + 1., 1.63662);

    // A comparison's 0 or 1 divides as a float.
    IS(float(two < three) / (float(I(1) > 0) + float(true)), .5);

    IS(pow(-three, 2.), 9.);
    NEAR(pow(vec2(two, three), vec2(3)), vec2(8, 27));
    NEAR(pow(two, 5.), 32.);
    NEAR(pow(F(1.01), 100.), 2.70481);
    NEAR(pow(two, -2.), .25);
    NEAR(pow(F(4.), -.5), .5);
    NEAR(pow(F(16.), .25), 2.);
    NEAR(pow(F(4.), 2.5), 32.);
    NEAR(pow(two, 2.2), 4.59479);
    NEAR(pow(2., three), 8.);

    // A huge end of a mix leaves no trace at the other.
    IS(mix(F(1e20), three, F(1.)), 3.);
    IS(mix(three, F(1e20), F(0.)), 3.);

    float nan = F(0.) / F(0.);
    IS(isnan(nan), true);
    IS(isinf(1. / F(0.)), true);
    IS(vec2(min(nan, 1.), max(1., nan)), vec2(1));
    // As on GPUs, a constant zero hides an infinity.
    IS(floor(two / vec3(2, 0, 1)) * vec3(3, 0, 1) + 1., vec3(4, 1, 3));
    IS(0. * vec2(nan), vec2(0));
    IS(mod(two, 0.), 2.);
    int taken = 0;
    if (nan < 1.) taken += 1;
    if (!(nan >= 1.)) taken += 2;
    if (nan != nan) taken += 4;
    while (nan <= 1.) { taken += 8; break; }
    IS(taken, 6);
}
