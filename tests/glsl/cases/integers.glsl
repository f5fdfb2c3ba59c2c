// Integers are exact in all 32 bits, and wrap.
void test() {
    IS(I(16777216) + 1, 16777217);
    IS(I(2147483647) + 1, 0x80000000);
    IS(U(0x85ebca6bu) * 0xc2b2ae35u, 0xd1cba227u);
    IS(uint(I(0x85ebca6b)), 2246822507u);
    IS(U(1u) - 2u, 4294967295u);
    IS(-U(1u), ~0u);
    IS(ivec2(I(7), -7) / 2, ivec2(3, -3));
    IS(ivec2(I(7), 9) % ivec2(4, 3), ivec2(3, 0));
    IS(U(0xffffffffu) / 10u, 429496729u);
    IS(U(0xffffffffu) % 10u, 5u);
    IS(U(0x80000000u) > 1u, true);
    IS(I(-8) >> 1, -4);
    IS(U(0x80000000u) >> I(31), 1u);
    IS(ivec2(I(1), 2) << uvec2(4, 1), ivec2(16, 4));
    IS(I(6) & 3 | 8 ^ 1 << 1 + 1, 14);
    int n = I(5);
    n <<= 2; n |= 3; n ^= 1; n &= ~2; n %= 7; n *= -3; n /= 4; n >>= 1; n--;
    IS(n, -3);
    IS(floatBitsToUint(F(1.)), 0x3f800000u);
    IS(intBitsToFloat(floatBitsToInt(vec2(F(1.), -2)) + 0x800000), vec2(2, -4));
}
