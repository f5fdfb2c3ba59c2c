// Structs, nested and in arrays.
struct Ray { vec3 origin, direction; };
struct Hit { Ray ray; int ids[2]; bool inside; };
struct Pair { float a, b; } pair;
struct Link { int next; float weight; };
struct Wrapper { float only; };
const Link FIRST = Link(3, .5);
float sized[FIRST.next];

Ray turned(Ray ray) { return Ray(ray.direction, ray.origin); }
Wrapper wrap(float x) { return Wrapper(x); }
void mark(inout Hit hit, out Pair both) { hit.ids[1] += 5; hit.inside = true; both.b = 2.; }

void test() {
    IS(sized.length(), 3);
    Ray ray = Ray(vec3(F(1.)), vec3(2));
    IS(turned(turned(ray)), ray);
    IS(turned(ray) == ray, false);
    IS(turned(ray).origin.y + wrap(F(1.)).only, 3.);
    IS((F(1.) > 0. ? turned(ray) : ray).direction, vec3(1));

    pair = Pair(F(1.), 2.);
    pair = Pair(pair.b, pair.a);
    IS(pair, Pair(2., 1.));
    float pair_a = 9.;
    IS(pair.a, 2.);

    Hit hits[3];
    hits[I(2)] = Hit(ray, int[](1, 2), false);
    hits[I(1)].ids[I(1)] = 7;
    hits[I(2)].ray.direction.zx = vec2(8, 9);
    mark(hits[I(2)], pair);
    IS(hits[2], Hit(Ray(vec3(1), vec3(9, 2, 8)), int[](1, 7), true));
    IS(hits[I(1)].ids, int[](0, 7));
    IS(hits[0].inside, false);
    IS(pair.b, 2.);

    // The index is a field of what is being written.
    Link links[2] = Link[](Link(I(0), 1.), FIRST);
    links[links[0].next] = Link(1, 5.);
    IS(vec2(links[0].weight, links[1].weight), vec2(5, .5));

    struct Local { mat2 m; } local = Local(mat2(F(2.)));
    IS(local.m[1].y, 2.);
}
