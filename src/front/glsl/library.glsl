// The built-in functions that are easiest to say in GLSL. Each is compiled when a shader first calls it.
// `genType`, `genIType` and `genSampler` are as long as the first argument, or as its coordinates.
// A function ends with a brace at the start of a line.

genType fwidth(genType p) {
    return abs(dFdx(p)) + abs(dFdy(p));
}

genType modf(genType x, out genType whole) {
    whole = trunc(x);
    return x - whole;
}

genType faceforward(genType n, genType incident, genType reference) {
    return dot(reference, incident) < 0. ? n : -n;
}

float reflect(float incident, float n) {
    return incident - 2. * n * incident * n;
}

float refract(float incident, float n, float eta) {
    return refract(vec2(incident, 0), vec2(n, 0), eta).x;
}

// Matrices

float determinant(mat2 m) {
    return m[0].x * m[1].y - m[1].x * m[0].y;
}

float determinant(mat3 m) {
    return dot(m[0], cross(m[1], m[2]));
}

float determinant(mat4 m) {
    vec3 a = m[0].xyz, b = m[1].xyz, c = m[2].xyz, d = m[3].xyz;
    return dot(cross(a, b), c * m[3].w - d * m[2].w) + dot(cross(c, d), a * m[1].w - b * m[0].w);
}

mat2 inverse(mat2 m) {
    return mat2(m[1].y, -m[0].y, -m[1].x, m[0].x) * (1. / (m[0].x * m[1].y - m[1].x * m[0].y));
}

mat3 inverse(mat3 m) {
    vec3 first = cross(m[1], m[2]);
    return transpose(mat3(first, cross(m[2], m[0]), cross(m[0], m[1]))) * (1. / dot(m[0], first));
}

mat4 inverse(mat4 m) {
    vec3 a = m[0].xyz, b = m[1].xyz, c = m[2].xyz, d = m[3].xyz;
    vec3 s = cross(a, b), t = cross(c, d), u = a * m[1].w - b * m[0].w, v = c * m[3].w - d * m[2].w;
    mat4 rows = mat4(
        cross(b, v) + t * m[1].w, -dot(b, t),
        cross(v, a) - t * m[0].w, dot(a, t),
        cross(d, u) + s * m[3].w, -dot(d, s),
        cross(u, c) - s * m[2].w, dot(c, s));
    return transpose(rows) * (1. / (dot(s, v) + dot(t, u)));
}

// Packing

uint packUnorm2x16(vec2 v) {
    uvec2 parts = uvec2(round(clamp(v, 0., 1.) * 65535.));
    return parts.x | parts.y << 16;
}

vec2 unpackUnorm2x16(uint bits) {
    return vec2(bits & 0xffffu, bits >> 16) / 65535.;
}

uint packSnorm2x16(vec2 v) {
    ivec2 parts = ivec2(round(clamp(v, -1., 1.) * 32767.));
    return uint(parts.x & 0xffff | parts.y << 16);
}

vec2 unpackSnorm2x16(uint bits) {
    return max(vec2(ivec2(bits << 16, bits) >> 16) / 32767., -1.);
}

uint packHalf2x16(vec2 v) {
    ivec2 bits = floatBitsToInt(v), size = bits & 0x7fffffff;
    // Rebias the exponent, and round halves to even. What overflows becomes infinity.
    ivec2 normal = min((size - 0x38000000 + 0xfff + (size >> 13 & 1)) >> 13, 0x7c00);
    ivec2 parts = mix(normal, ivec2(round(abs(v) * 16777216.)), lessThan(size, ivec2(0x38800000)));
    parts = mix(parts, ivec2(0x7e00), isnan(v)) | bits >> 16 & 0x8000;
    return uint(parts.x | parts.y << 16);
}

vec2 unpackHalf2x16(uint bits) {
    ivec2 parts = ivec2(bits, bits >> 16), size = parts & 0x7fff;
    ivec2 bias = mix(ivec2(0x38000000), ivec2(0x70000000), greaterThan(size, ivec2(0x7bff)));
    ivec2 wide = mix((size << 13) + bias, floatBitsToInt(vec2(size) / 16777216.), lessThan(size, ivec2(0x400)));
    return intBitsToFloat(wide | (parts & 0x8000) << 16);
}

// Textures. These offsets are for channels that have no mipmaps.

vec4 texelFetchOffset(genSampler s, genIType p, int level, genIType offset) {
    return texelFetch(s, p + offset, level);
}

vec4 textureOffset(genSampler s, genType p, genIType offset) {
    return texture(s, p + genType(offset) / genType(textureSize(s, 0)));
}

vec4 textureOffset(genSampler s, genType p, genIType offset, float bias) {
    return texture(s, p + genType(offset) / genType(textureSize(s, 0)), bias);
}

vec4 textureLodOffset(genSampler s, genType p, float level, genIType offset) {
    return textureLod(s, p + genType(offset) / genType(textureSize(s, 0)), level);
}

vec4 textureGradOffset(genSampler s, genType p, genType dx, genType dy, genIType offset) {
    return textureGrad(s, p + genType(offset) / genType(textureSize(s, 0)), dx, dy);
}

// With mipmaps, an offset is in texels of each level that is read. `gl_Mipmapped` has a bit for each such channel.

vec4 gl_MipLodOffset(genSampler s, genType p, float level, genIType offset) {
    level = (gl_Mipmapped >> gl_Channel(s) & 1) == 0 ? 0. : clamp(level, 0., 30.);
    float finer = floor(level);
    vec4 colour = textureLod(s, p + genType(offset) / genType(textureSize(s, int(finer))), finer);
    if (level == finer) return colour;
    vec4 coarser = textureLod(s, p + genType(offset) / genType(textureSize(s, int(finer) + 1)), finer + 1.);
    return mix(colour, coarser, level - finer);
}

float gl_Level(genSampler s, genType dx, genType dy) {
    genType size = genType(textureSize(s, 0));
    return .5 * log2(max(dot(dx * size, dx * size), dot(dy * size, dy * size)));
}

vec4 gl_MipGradOffset(genSampler s, genType p, genType dx, genType dy, genIType offset) {
    return gl_MipLodOffset(s, p, gl_Level(s, dx, dy), offset);
}

vec4 gl_MipOffset(genSampler s, genType p, genIType offset) {
    return gl_MipLodOffset(s, p, gl_Level(s, dFdx(p), dFdy(p)), offset);
}

vec4 gl_MipOffset(genSampler s, genType p, genIType offset, float bias) {
    return gl_MipLodOffset(s, p, gl_Level(s, dFdx(p), dFdy(p)) + bias, offset);
}

// A one-dimensional texture is the first row of a flat one, which for sound is the spectrum.

vec4 textureLod(sampler1D s, float x, float level) {
    return textureLod(gl_Flat(s), vec2(x, .5 / float(textureSize(gl_Flat(s), 0).y)), 0.);
}

vec4 texture(sampler1D s, float x) {
    return textureLod(s, x, 0.);
}

vec4 texture(sampler1D s, float x, float bias) {
    return textureLod(s, x, 0.);
}

vec4 texture1D(sampler1D s, float x) {
    return textureLod(s, x, 0.);
}

vec4 texelFetch(sampler1D s, int x, int level) {
    return texelFetch(gl_Flat(s), ivec2(x, 0), 0);
}

int textureSize(sampler1D s, int level) {
    return textureSize(gl_Flat(s), 0).x;
}

// What a buffer of bytes keeps of a colour.

vec4 gl_EightBits(vec4 colour) {
    return round(clamp(colour, 0., 1.) * 255.) / 255.;
}

// The coordinates of `textureProj` and its like.

vec2 gl_Project2(genType p) {
    return vec2(p) / p[p.length() - 1];
}

vec3 gl_Project3(vec4 p) {
    return p.xyz / p.w;
}
