// These functions convert between linear light, sRGB and HSV (hue, saturation and value), and map tones for display.

// This function and the next are the standard sRGB transfer curves.
fn to_srgb(light: vec3f) -> vec3f {
    let curved = 1.055 * pow(max(light, vec3f(1e-6)), vec3f(1.0 / 2.4)) - 0.055;
    return select(curved, light * 12.92, light <= vec3f(0.0031308));
}

fn from_srgb(encoded: vec3f) -> vec3f {
    let curved = pow(max((encoded + 0.055) / 1.055, vec3f(1e-6)), vec3f(2.4));
    return select(curved, encoded / 12.92, encoded <= vec3f(0.04045));
}

fn to_hsv(color: vec3f) -> vec3f {
    let value = max(color.r, max(color.g, color.b));
    let chroma = value - min(color.r, min(color.g, color.b));
    let sextants = (color.gbr - color.brg) / max(chroma, 1e-12) + vec3f(0, 2, 4);
    let hue = select(select(sextants.z, sextants.y, value == color.g), sextants.x, value == color.r);
    return vec3f(fract(hue / 6.0), chroma / max(value, 1e-12), value);
}

fn from_hsv(hsv: vec3f) -> vec3f {
    let pure = saturate(abs(fract(hsv.x + vec3f(0, 2, 1) / 3.0) * 6.0 - 3.0) - 1.0);
    return hsv.z * mix(vec3f(1), pure, hsv.y);
}

// Khronos PBR Neutral in outline: colours below the knee pass unchanged, and brighter ones roll off to white.
fn tone_map(light: vec3f) -> vec3f {
    const KNEE = 0.76;
    // These are (1 - KNEE)² and 2 KNEE - 1, with which the curve leaves the knee at a slope of 1.
    const SHOULDER_SCALE = 0.0576;
    const SHOULDER_OFFSET = 0.52;
    const DESATURATION = 0.15;
    let peak = max(light.r, max(light.g, light.b));
    if peak < KNEE {
        return light;
    }
    let compressed = 1.0 - SHOULDER_SCALE / (peak - SHOULDER_OFFSET);
    let saturation = 1.0 / (DESATURATION * (peak - compressed) + 1.0);
    return mix(vec3f(compressed), light * compressed / peak, saturation);
}
