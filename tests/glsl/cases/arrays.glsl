// Arrays, with constant and run-time indices.
const int COUNT = 2 * 2 - 1;
const vec2 CORNERS[] = vec2[](vec2(1, 2), vec2(3, 4), vec2(5, 6));
float spare[int(pow(2., 3.)) + int(CORNERS[0].y) + CORNERS.length()];

float[3] reversed(float[3] a) { return float[](a[2], a[1], a[0]); }
void fill(out int a[COUNT]) { for (int i = 0; i < a.length(); i++) a[i] = i * i; }

void test() {
    IS(spare.length(), 13);
    IS(spare[I(12)], 0.);
    IS(CORNERS[I(1)], vec2(3, 4));
    IS(CORNERS[U(2u)].y, 6.);
    IS(CORNERS[I(1)][I(1)], 4.);
    IS(reversed(float[](1., 2., F(3.)))[I(0)], 3.);

    int squares[COUNT];
    fill(squares);
    IS(squares, int[3](0, 1, 4));
    int copy[3] = squares;
    copy[squares[I(1)]]++;
    IS(copy != squares, true);
    IS(copy[1] + squares[1], 3);

    vec3 v[2];
    v[I(1)].zx = vec2(7, 8);
    v[0].yx += vec2(1, 2);
    v[I(1)][I(1)] = 9.;
    IS(v, vec3[](vec3(2, 1, 0), vec3(8, 9, 7)));

    float one[1];
    one[I(0)] = 5.;
    IS(one[I(0)], 5.);

    // As in browsers, an index out of range is clamped.
    int far = I(100), below = I(-1);
    IS(CORNERS[far], vec2(5, 6));
    IS(CORNERS[far].x, 5.);
    IS(CORNERS[below].y, 2.);
    IS(v[0][far], 0.);
}
