// GLSL's and Shadertoy's own words, for completion.

/** @typedef {[word: string, hint: string]} Word */

/** Functions, by their parameters. */
const FUNCTIONS = {
  x: `abs acos acosh asin asinh atanh ceil cos cosh dFdx dFdy degrees exp exp2 floatBitsToInt floatBitsToUint floor
    fract fwidth intBitsToFloat inversesqrt isinf isnan log log2 print radians round roundEven sign sin sinh sqrt
    tan tanh trunc uintBitsToFloat unpackHalf2x16 unpackSnorm2x16 unpackUnorm2x16`,
  v: "all any length normalize not packHalf2x16 packSnorm2x16 packUnorm2x16",
  m: "determinant inverse transpose",
  "a, b": `cross distance dot equal greaterThan greaterThanEqual lessThan lessThanEqual matrixCompMult max min
    notEqual outerProduct`,
  "x, y": "mod pow",
  "y, x": "atan",
  "x, out whole": "modf",
  "x, low, high": "clamp",
  "a, b, share": "mix",
  "edge, x": "step",
  "edge0, edge1, x": "smoothstep",
  "incident, normal": "reflect",
  "incident, normal, eta": "refract",
  "normal, incident, reference": "faceforward",
  "sampler, uv": "texture textureProj",
  "sampler, level": "textureSize",
  "sampler, uv, level": "textureLod textureProjLod",
  "sampler, uv, offset": "textureOffset",
  "sampler, uv, dx, dy": "textureGrad textureProjGrad",
  "sampler, uv, level, offset": "textureLodOffset",
  "sampler, uv, dx, dy, offset": "textureGradOffset",
  "sampler, texel, level": "texelFetch",
  "sampler, texel, level, offset": "texelFetchOffset",
};

/** Everything else, by its hint. */
const NAMES = {
  "vec3, in pixels": "iResolution",
  "float, in seconds": "iTime iTimeDelta",
  "float, per second": "iFrameRate iSampleRate",
  int: "iFrame",
  "vec4: the pointer, then the press": "iMouse",
  "vec4: year, month, day, seconds": "iDate",
  sampler: "iChannel0 iChannel1 iChannel2 iChannel3",
  "vec3[4]": "iChannelResolution",
  "float[4]": "iChannelTime",
  vec4: "gl_FragCoord",
  type: `bool bvec2 bvec3 bvec4 float int ivec2 ivec3 ivec4 mat2 mat3 mat4 sampler2D sampler3D samplerCube uint
    uvec2 uvec3 uvec4 vec2 vec3 vec4 void`,
  keyword: `break case const continue default discard do else false for if in inout out return struct switch true
    uniform while`,
};

/**
 * @param {Record<string, string>} table
 * @param {(key: string) => string} hint
 * @returns {Word[]}
 */
function words(table, hint) {
  /** @type {(key: string, word: string) => Word} */
  const entry = (key, word) => [word, hint(key)];
  return Object.entries(table).flatMap(([key, list]) => list.split(/\s+/).map((word) => entry(key, word)));
}

export const GLSL_WORDS = [...words(NAMES, String), ...words(FUNCTIONS, (parameters) => `(${parameters})`)];

/** @type {Word[]} Tetra's inputs. The server adds its instructions. */
export const TETRA_WORDS = words(
  {
    input: "$fragCoord $iResolution $iTime $iTimeDelta $iFrame $iFrameRate $iMouse $iDate",
    result: "$retval",
  },
  String,
);
