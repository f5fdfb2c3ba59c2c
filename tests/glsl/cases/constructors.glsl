// Constructors and the conversions that they make.
void test() {
    vec4 v = vec4(F(1.5), -2.5, 0, 4);
    IS(vec3(F(2.)), vec3(2, 2, 2));
    IS(vec2(v), vec2(1.5, -2.5));
    IS(float(v), 1.5);
    IS(vec3(9, v), vec3(9, 1.5, -2.5));
    IS(vec4(true, ivec2(I(2), 3), 4u), vec4(1, 2, 3, 4));
    IS(ivec4(v), ivec4(1, -2, 0, 4));
    IS(bvec4(v), bvec4(true, true, false, true));
    IS(ivec2(bvec2(U(2u), I(0))), ivec2(1, 0));
    IS(uint(I(-1)), 0xffffffffu);
    IS(int(U(0x80000000u)), -2147483647 - 1);
    IS(float(U(4000000000u)), 4e9);
    IS(uint(F(3e9)), 3000000000u);
    IS(vec4(mat2(v)), v);
    IS(vec2(mat3(F(2.))), vec2(2, 0));
    IS(vec3(v.x, v.x, v.x).zz, vec2(1.5));
    IS(vec3(.5, 5., 5e-1f) + vec3(010, 0x10, 1E1), vec3(8.5, 21, 10.5));
}
