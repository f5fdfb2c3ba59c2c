// What twigl's geekest mode gives a shader.

#define FC gl_FragCoord
const float PI = 3.141592653589793, PI2 = 2. * PI;

vec3 hsv(float hue, float saturation, float value) {
    vec3 pure = clamp(abs(6. * fract(hue + vec3(3, 2, 1) / 3.) - 3.) - 1., 0., 1.);
    return value * mix(vec3(1), pure, saturation);
}

mat2 rotate2D(float angle) {
    vec2 turned = vec2(cos(angle), sin(angle));
    return mat2(turned, -turned.y, turned.x);
}

// Rodrigues' formula.
mat3 rotate3D(float angle, vec3 axis) {
    vec3 n = normalize(axis);
    mat3 crossing = mat3(0, n.z, -n.y, -n.z, 0, n.x, n.y, -n.x, 0);
    return mat3(cos(angle)) + sin(angle) * crossing + (1. - cos(angle)) * outerProduct(n, n);
}

float fsnoise(vec2 p) { return fract(43758.5453 * sin(dot(p, vec2(12.9898, 78.233)))); }
float fsnoiseDigits(vec2 p) { return fract(437.585453 * sin(dot(p, vec2(.129898, .78233)))); }

// Simplex noise with the hash and the gradients of McEwan, Sheets, Gustavson and Richardson, which these shaders'
// pictures depend on. One function serves for `n` dimensions, with the unused components zero.

vec4 gl_Gradient(float hash, int n) {
    if (n == 2) {
        float along = 2. * fract(hash / 41.) - 1.;
        return vec4(along - floor(along + .5), abs(along) - .5, 0, 0);
    }
    // A point of a grid, folded onto an octahedron.
    vec3 digits = mod(floor((hash + .5) / vec3(42, 7, 1)), 7.);
    vec3 point = n == 3 ? vec3((2. * digits.yz + .5) / 7. - 1., 0) : digits / 7. - 1.;
    float height = (n == 3 ? 1. : 1.5) - dot(abs(point), vec3(1));
    if (height < 0. || n == 3 && height < 1e-5) point -= sign(point);
    return n == 3 ? vec4(point.xy, height, 0) : vec4(point, height);
}

float gl_Simplex(vec4 p, int n, float squaredRadius) {
    vec4 used = vec4(lessThan(ivec4(0, 1, 2, 3), ivec4(n)));
    float root = sqrt(float(n + 1)), skew = (root - 1.) / float(n), unskew = skew / root, sum = 0.;
    vec4 cell = used * floor(p + skew * dot(p, used)), inside = p - cell + used * unskew * dot(cell, used);
    // The corners are reached by a step along each axis in turn, the largest component's first.
    vec4 turn = vec4(0);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) {
            float isLater = step(inside[i], inside[j]);
            turn[i] += isLater;
            turn[j] += 1. - isLater;
        }
    }
    for (int corner = 0; corner <= n; corner++) {
        vec4 steps = used * step(turn + .5, vec4(corner)), away = inside - steps + used * unskew * float(corner);
        float hash = 0.;
        for (int axis = n - 1; axis >= 0; axis--) {
            hash += mod(cell[axis], 289.) + steps[axis];
            hash = mod((34. * hash + 1.) * hash, 289.);
        }
        vec4 gradient = gl_Gradient(hash, n);
        float weight = pow(max(squaredRadius - dot(away, away), 0.), 4.);
        sum += weight * (1.79284291 - .85373472 * dot(gradient, gradient)) * dot(gradient, away);
    }
    return sum;
}

float snoise2D(vec2 p) { return 130. * gl_Simplex(vec4(p, 0, 0), 2, .5); }
float snoise3D(vec3 p) { return 42. * gl_Simplex(vec4(p, 0), 3, .6); }
float snoise4D(vec4 p) { return 49. * gl_Simplex(p, 4, .6); }
