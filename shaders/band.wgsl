// A band is the part of a picture that one dispatch fills. It comes first in the uniforms of every pass.

struct Band {
    // Where the dispatch starts in the texture.
    start: vec2f,
    // Where the texture starts in the picture.
    window: vec2f,
}
