// Macros and conditions.
#define SQUARE(x) x * x
#define APPLY(f, x) f(x)
#define FIRST(a, b) a
#define ALIAS SQUARE
#define NOTHING()
#define SPACED (2)
#define GLUE(a, b) a ## b
#define LONG 1 + \
    2 /* a comment
    in a definition */ + 3
# define LEVEL 2

#if LEVEL * 2 == 4 && defined LEVEL && !defined(ABSENT) && (-1 < 0 || 1 / 0)
    #ifdef ABSENT
        #error not reached
        Skipped text needn't be GLSL: @ "
        #if 1 / 0
        #else
        #endif
    #elif GL_ES && __VERSION__ == 300
        const int chosen = 1;
    #else
        const int chosen = 2;
    #endif
#elif 1
    const int chosen = 3;
#endif
#undef LEVEL
#ifndef LEVEL
    const int LEVEL = 9;
#endif
#pragma optimize(off)
#

void test() {
    IS(SQUARE(1 + 2), 5);
    IS(SQUARE(SQUARE(2)), 16);
    IS(APPLY(ALIAS, 3) + ALIAS(2), 13);
    IS(FIRST(max(1, 2),
             ignored), 2);
    IS(NOTHING() SPACED * GLUE(1, 0), 20);
    IS(LONG, 6);
    IS(ivec2(chosen, LEVEL), ivec2(1, 9));
    int SQUARE = 4, self = 1, sp\
lit = __LINE__;
#define self (self + SQUARE)
    IS(FIRST(self, 0), 5);
    IS(split, 46);
    // A backslash continues a comment too. \
    IS(1, 2);
}
