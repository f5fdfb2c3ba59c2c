// Built-in functions, above all the order of their arguments and their scalar forms.
void test() {
    float half_ = F(.5), two = F(2.);
    NEAR(radians(F(180.)), 3.14159);
    NEAR(degrees(vec2(half_)), vec2(28.64789));
    NEAR(vec3(sin(half_), cos(half_), tan(half_)), vec3(.47943, .87758, .5463));
    NEAR(vec3(asin(F(1.)), acos(F(1.)), atan(half_)), vec3(1.5708, 0, .46365));
    NEAR(atan(F(1.), F(-2.)), 2.67795);
    NEAR(vec3(sinh(half_), cosh(half_), tanh(half_)), vec3(.5211, 1.12763, .46212));
    NEAR(vec3(asinh(two), acosh(two), atanh(half_)), vec3(1.44364, 1.31696, .54931));
    NEAR(vec4(exp(F(2.)), log(F(2.)), exp2(F(3.)), log2(F(8.))), vec4(7.38906, .69315, 8, 3));
    NEAR(vec2(sqrt(F(4.)), inversesqrt(F(4.))), vec2(2, .5));
    IS(vec4(floor(F(-1.5)), ceil(F(-1.5)), trunc(F(-1.5)), fract(F(-1.25))), vec4(-2, -1, -1, .75));
    IS(roundEven(vec3(F(.5), 1.5, 2.6)), vec3(0, 2, 3));
    IS(sign(vec3(F(-2.), 0, 2)), vec3(-1, 0, 1));
    IS(abs(ivec2(I(-2), 3)) * sign(I(-7)), ivec2(-2, -3));
    IS(clamp(ivec3(I(-5), 1, 5), 0, 2), ivec3(0, 1, 2));
    IS(max(uvec2(U(1u), 0x80000000u), 2u), uvec2(2, 0x80000000u));
    IS(step(F(1.), vec3(0, 1, 2)), vec3(0, 1, 1));
    IS(smoothstep(F(1.), 5., vec3(0, 2, 9)), vec3(0, .15625, 1));
    IS(smoothstep(5., F(1.), two), .84375);
    IS(mix(vec2(F(2.), 4), vec2(4, 8), .25), vec2(2.5, 5));
    IS(mix(vec2(F(1.), 2), vec2(3, 4), bvec2(true, false)), vec2(3, 2));
    vec2 whole;
    IS(modf(vec2(F(2.25), -3.5), whole), vec2(.25, -.5));
    IS(whole, vec2(2, -3));

    NEAR(vec3(length(vec2(F(3.), 4)), distance(vec2(1), vec2(4, F(5.))), dot(vec2(F(1.), 2), vec2(3))), vec3(5, 5, 9));
    IS(vec4(length(-two), distance(two, 5.), dot(two, 3.), normalize(-two)), vec4(2, 3, 6, -1));
    NEAR(normalize(vec2(F(3.), 4)), vec2(.6, .8));
    IS(cross(vec3(F(1.), 0, 0), vec3(0, 1, 0)), vec3(0, 0, 1));
    IS(reflect(vec2(F(1.), -1), vec2(0, 1)), vec2(1));
    IS(reflect(two, 1.), -2.);
    NEAR(refract(vec2(.6, -.8), vec2(0, 1), half_), vec2(.3, -.95394));
    IS(refract(vec2(.8, -.6), vec2(0, 1), two), vec2(0));
    NEAR(refract(F(-1.), 1., .5), -1.);
    IS(faceforward(vec2(1, 2), vec2(two), vec2(1)), vec2(-1, -2));

    vec3 v = vec3(F(1.), 2, 3);
    IS(lessThan(v, vec3(2)), bvec3(true, false, false));
    IS(greaterThanEqual(ivec3(v), ivec3(2)), bvec3(false, true, true));
    IS(not(equal(v, vec3(2))), notEqual(v, vec3(2)));
    IS(bvec2(any(lessThanEqual(v, vec3(1))), any(greaterThan(v, vec3(3)))), bvec2(true, false));
    IS(bvec2(all(lessThan(v, vec3(4))), all(lessThan(v, vec3(3)))), bvec2(true, false));

    vec2 p = gl_FragCoord.xy * vec2(2, -3);
    IS(vec4(dFdx(p), dFdy(p)), vec4(2, 0, 0, -3));
    IS(fwidth(p.x + p.y), 5.);
}
