// Branches, loops and switches.
int classify(int n) {
    int total = 0;
    switch (n) {
        case 0: total += 1;
        case 1: { total += 10; break; }
        default: int skipped = 7; total += 100;
        case 2 + 1: skipped += 1000; return total + skipped;
        case -1: break;
    }
    return total;
}

int root(int n) {
    for (int i = 0;; i++) for (int j = 0; j <= i; j++) if (i * j >= n) return i;
    return -1;
}

void test() {
    IS(ivec4(classify(I(0)), classify(I(1)), classify(I(2)), classify(I(-1))), ivec4(11, 10, 1107, 0));
    IS(classify(I(3)), 1000);
    IS(root(I(17)), 5);

    int sum = 0, n = I(0);
    for (int i = 0; i < 10; i++) {
        if (i == 2) continue; else sum += 100;
        switch (uint(i)) { case 3u: continue; case 4u: break; }
        if (i > I(5)) break;
        sum += i;
    }
    IS(sum, 610);
    do { if (++n == 1) continue; n += 10; } while (n < 1);
    IS(n, 1);
    do n++; while (false);
    while (bool more = n < 5) n += int(more);
    IS(n, 5);
    float x;
    for (x = F(0.), n = 0; x++ < 3.; n += 2);
    IS(vec2(x, n), vec2(4, 6));
    if (n > 9) if (n > 99) n = 1; else n = 2;
    IS(n, 6);
    IS(n < 3 ? 1 : n < 9 ? 2 : 3, 2);
    IS(n > 3 ? vec2(sin(x * 0.), 1) : vec2(cos(x)), vec2(0, 1));
    IS(n == 6 ^^ x == 4., false);
}
