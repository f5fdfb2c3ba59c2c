// Matrices are column-major, square or not.
void test() {
    mat2 m = mat2(F(1.), 2, 3, 4);
    IS(m[1], vec2(3, 4));
    IS(m * vec2(1, 10), vec2(31, 42));
    IS(vec2(1, 10) * m, vec2(21, 43));
    IS(m * mat2(0, 1, 2, 0), mat2(3, 4, 2, 4));
    IS(2. * m - 1. + m / m, mat2(2, 4, 6, 8));
    IS(matrixCompMult(m, -m), mat2(-1, -4, -9, -16));
    IS(mat3(m), mat3(1, 2, 0, 3, 4, 0, 0, 0, 1));
    IS(mat2(mat4(F(2.))), mat2(2, 0, 0, 2));
    IS(transpose(m)[I(1)], vec2(2, 4));
    IS(mat2(F(3.))[1][1], 3.);

    vec3 v = vec3(1, 10, 100);
    v.zx *= m;
    IS(v, vec3(304, 10, 102));
    m *= m;
    IS(m, mat2(7, 10, 15, 22));
    m[I(1)].x = 0.;
    m[0][I(1)]++;
    IS(m, mat2(7, 11, 0, 22));

    mat3x2 wide = mat3x2(F(1.), 2, 3, 4, 5, 6);
    IS(wide * vec3(1, 10, 100), vec2(531, 642));
    IS(vec2(1, 10) * wide, vec3(21, 43, 65));
    IS(transpose(wide), mat2x3(1, 3, 5, 2, 4, 6));
    IS(wide * transpose(wide), mat2(35, 44, 44, 56));
    IS(outerProduct(vec2(F(1.), 2), vec3(1, 10, 100)), mat3x2(1, 2, 10, 20, 100, 200));

    mat4 big = mat4(F(2.), 1, 0, 3, -1, 4, 2, 1, 5, 0, 3, -2, 1, 2, -1, 6);
    NEAR(vec3(determinant(mat2(big)), determinant(mat3(big)), determinant(big)), vec3(9, 37, 14));
    NEAR(inverse(mat2(big)) * (mat2(big) * vec2(1, 2)), vec2(1, 2));
    NEAR(inverse(mat3(big)) * (mat3(big) * vec3(1, 2, 3)), vec3(1, 2, 3));
    NEAR(inverse(big) * (big * vec4(1, 2, 3, 4)), vec4(1, 2, 3, 4));
}
