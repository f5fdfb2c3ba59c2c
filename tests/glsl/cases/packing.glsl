// Two numbers in 32 bits.
void test() {
    IS(packUnorm2x16(vec2(F(2.), .25)), 0x4000ffffu);
    NEAR(unpackUnorm2x16(U(0x4000ffffu)), vec2(1, .25));
    IS(packSnorm2x16(vec2(F(-1.), .25)), 0x20008001u);
    NEAR(unpackSnorm2x16(U(0x20008000u)), vec2(-1, .25));
    IS(packHalf2x16(vec2(F(1.), -2.5)), 0xc1003c00u);
    IS(packHalf2x16(vec2(F(0.), 65504)), 0x7bff0000u);
    IS(packHalf2x16(vec2(F(1.0009), 1e9)), 0x7c003c01u);
    IS(packHalf2x16(vec2(F(3. / 16777216.), 0)), 3u);
    IS(unpackHalf2x16(U(0xc1003c00u)), vec2(1, -2.5));
    IS(unpackHalf2x16(U(0x80030000u)), vec2(0, -3. / 16777216.));
    IS(isinf(unpackHalf2x16(U(0x7c00u))), bvec2(true, false));
}
