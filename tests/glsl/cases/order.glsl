// Side effects happen from left to right, once, and only on the side that is taken.
float counter;
float next() { return ++counter; }
bool noted(bool truth) { counter += 1.; return truth; }

void test() {
    IS(vec3(next(), next(), next()), vec3(1, 2, 3));
    IS(vec2(counter, next()), vec2(3, 4));
    counter = 0.;
    bool no = F(0.) > 1.;
    IS(no && noted(true), false);
    IS(!no || noted(true), true);
    IS(no ? next() : 7., 7.);
    IS(counter, 0.);
    IS(noted(true) && noted(false) || noted(true), true);
    IS(counter, 3.);

    float a = F(1.), b;
    b = a++;
    IS(vec2(a, b), vec2(2, 1));
    b = --a * 2.;
    IS(vec2(a, b), vec2(1, 2));
    a = b = 3.;
    IS((a += 1., b *= a, a + b), 16.);
    a += (a = 1.);
    IS(a, 2.);

    // A constructor's value is made before its index is worked out.
    ivec2 pair = ivec2(I(0), 5);
    IS(ivec2(pair)[pair.x++], 0);
    IS(ivec2[1](pair)[pair.y -= 5].y, 5);

    int i = I(0), list[3];
    list[i++] += 5;
    list[i++] = 6;
    IS(ivec4(list[0], list[1], list[2], i), ivec4(5, 6, 0, 2));

    // A result must not overwrite its destination while that is still needed.
    a = F(2.), b = F(5.);
    a = b / 4. / a - a;
    IS(a, -1.375);
    a = sqrt(b + 4.) * a * a;
    IS(a, 5.671875);
    b = no ? sin(b) : abs(-b) + b;
    IS(b, 10.);
    vec2 z = vec2(F(1.), 2);
    z = vec2(z.x * z.x - z.y * z.y, 2. * z.x * z.y);
    z.x = abs(z.y) - z.x;
    IS(z, vec2(7, 4));
    bvec2 truths;
    truths.y = I(1) < 2;
    IS(truths, bvec2(false, true));
}
