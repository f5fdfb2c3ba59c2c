// Reading and writing the elements of vectors.
void test() {
    vec4 v = vec4(F(1.), 2, 3, 4);
    IS(v.wzyx, vec4(4, 3, 2, 1));
    IS(vec4(v.bg, v.qs), vec4(3, 2, 4, 1));
    IS(v.zyx.zzy, vec3(1, 1, 2));
    IS((v + 1.).wy.y, 3.);
    IS(vec4(v.xxxx.xyz, v.w), vec4(1, 1, 1, 4));
    IS(v.wzy[I(1)] + v[I(3)] + v.wzy[2], 9.);
    v.xy = v.yx;
    IS(v, vec4(2, 1, 3, 4));
    v.wzy.xz += v.xz;
    IS(v, vec4(2, 4, 3, 6));
    v.wx[I(1)] = 0.;
    v.zw[I(0)] *= 3.;
    IS(v, vec4(0, 4, 9, 6));
    v.yz = vec2(1);
    v.zx++;
    IS(v, vec4(1, 1, 2, 6));
    v = v.wxyz - v;
    IS(v, vec4(5, 0, -1, -4));
    IS(v.length() + v.xy.length(), 6);
}
