// Overloads, prototypes and the three directions of parameters.
int kind(float x) { return 1; }
int kind(int x) { return 2; }
int kind(vec2 x) { return 3; }
float later(float);
float none(void) { return 4.; }
void swap(inout float a, inout float b) { float t = a; a = b; b = t; }
void split(vec2 v, out float x, out float y) { x = v.x; if (v.y < 0.) return; y = v.y; }
float spoil(float x) { x = 0.; return x; }
float twice(const in float x) { return x + x; }
void step_on(inout int i, out float x) { i++; x = 9.; }

// Each of these is also a name or a word in Tetra.
float start(float arg0, float retval) { float _0 = arg0 - retval; return _0 * 2. + _0; }
float nan(float inf) { return inf; }
float loop(float result0) { for (int i = 0; i < 2; i++) result0 *= 2.; return result0; }

void test() {
    IS(ivec3(kind(F(1.)), kind(I(1)), kind(vec2(1))), ivec3(1, 2, 3));
    IS(later(none()), 5.);
    vec3 v = vec3(F(1.), 2, 3);
    swap(v.x, v.z);
    IS(v, vec3(3, 2, 1));
    split(v.yx, v[I(0)], v.y);
    IS(v, vec3(2, 3, 1));
    split(vec2(7, F(-1.)), v.x, v.y);
    IS(v, vec3(7, 0, 1));
    IS(spoil(v.x) + v.x, 7.);
    IS(twice(twice(v.z) + twice(v.x)) - twice(1.), 30.);
    int i = I(0);
    step_on(i, v[i]);
    IS(v, vec3(9, 0, 1));
    IS(start(nan(5.), loop(F(1.))), 3.);
}

float later(float x) { return x + 1.; }
