// Every built-in function is a constant expression, with the value that it has in the running shader.

const float QUALITY = 1.;
const int TAPS = 1 + int(3. * smoothstep(0., 1., QUALITY));
struct Pair { int first; float rest[2]; };
const Pair PAIRS[2] = Pair[](Pair(int(cosh(0.)), float[](sinh(0.), 7.)), Pair(2, float[](fma(2., 2., 1.), 9.)));
uniform Pair chosen = PAIRS[1];
uniform vec3 axis = cross(vec3(1, 0, 0), vec3(0, 1, 0));

#define LENGTH(n, value) { float a[value]; IS(a.length(), n); IS(I(value), n); }

void test() {
    LENGTH(4, TAPS)
    LENGTH(5, int(PAIRS[1].rest[0]))
    LENGTH(7, int(PAIRS[int(tanh(0.))].rest[PAIRS[0].first]))
    LENGTH(6, int(determinant(mat2(2, 0, 0, 3))))
    LENGTH(4, int(inverse(mat3(.25))[2].z))
    LENGTH(11, int((mat2(1, 2, 3, 4) * vec2(2, 3)).x))
    LENGTH(3, int(reflect(vec2(1, -3), vec2(0, 1)).y))
    LENGTH(2, int(-2. * refract(vec2(0, -1), vec2(0, 1), 1.).y))
    LENGTH(2, int(faceforward(-2., 1., 1.)))
    LENGTH(1, int(isinf(1. / 0.)) + int(isnan(1.)))
    LENGTH(60, int(packHalf2x16(vec2(1, 0)) >> 8))
    LENGTH(1, int(unpackUnorm2x16(0xffffu).x))
    LENGTH(3, PAIRS[0] == PAIRS[1] ? 2 : 3)
    LENGTH(1, 1 + int(dFdx(3.) + asinh(0.) + acosh(1.) + atanh(0.)))

    const int LOCAL = TAPS * int(smoothstep(0., 1., 2.));
    switch (I(4)) {
        case LOCAL: break;
        default: st_assert(false);
    }
    IS(chosen, Pair(2, float[](5., 9.)));
    IS(axis, vec3(0, 0, 1));

    // Functions of constants are rounded correctly, on every machine.
    IS(floatBitsToUint(4. * atan(1.)), 0x40490fdbu);
    IS(floatBitsToUint(sin(1.)), 0x3f576aa4u);
    IS(floatBitsToUint(exp(1.)), 0x402df854u);
    IS(int(pow(10., 3.)), 1000);

    // Arithmetic on constants is the running shader's, down to the sign of a zero.
    IS(floatBitsToUint(sign(-0.)), floatBitsToUint(sign(-F(0.))));
    IS(7 / 0, I(7) / I(0));
    IS(-7 % 3, I(-7) % 3);
    IS(1 << 33, I(1) << I(33));
    IS(int(3e10), int(F(3e10)));
}
