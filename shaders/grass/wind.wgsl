// The wind and the clouds' shadows are functions of the place and the time, which this file holds.

// How hard the wind presses at a place, as an angle. Gusts are bands that lie across it and travel with it.
fn wind_pressure(at: vec2f) -> f32 {
    const COARSE_WEIGHT = 0.68;
    const FINE_WEIGHT = 0.32;
    // Between these values of the noise a lull turns into a gust.
    const LULL_NOISE = 0.2;
    const GUST_NOISE = 0.8;
    // These are factors on the strength, whose mean is 1.
    const LULL_STRENGTH = 0.15;
    const GUST_GAIN = 1.7;
    // The angle grows in proportion at first, and then levels off.
    const ANGLE_PER_PRESSURE = 1.7;
    const SATURATION = 0.75;
    let front = vec2f(dot(at, wind.direction), dot(at, quarter_turn(wind.direction))) * wind.gust_scale;
    let coarse = scrolled_noise(front, wind.gusts[0]);
    let fine = scrolled_noise(next_octave(front), wind.gusts[1]);
    let gust = smoothstep(LULL_NOISE, GUST_NOISE, COARSE_WEIGHT * coarse + FINE_WEIGHT * fine);
    let strength = wind.gain * filtered(wind_map, at / scene.terrain_size + 0.5).x;
    let pressure = strength * mix(1.0, LULL_STRENGTH + GUST_GAIN * gust, wind.gustiness);
    return ANGLE_PER_PRESSURE * pressure / (1.0 + SATURATION * pressure);
}

// A sine of the time. Its frequency must be a multiple of `FREQUENCY_STEP`, for the time wraps round.
fn oscillation(frequency: f32, phase: f32) -> f32 {
    return sin(frequency * wind.wrapped_time + phase);
}

// Clouds shade the distance, which gives a plain its depth. They leave the foreground in the sun.
fn sun_past_clouds(at: vec2f) -> f32 {
    const COARSE_WEIGHT = 0.7;
    const FINE_WEIGHT = 0.3;
    // Noise above a threshold is cloud. The threshold falls from this to 0 as the cover grows.
    const CLEAR_THRESHOLD = 0.85;
    const EDGE_SOFTNESS = 0.2;
    const COVER_ONSET = 5.0;
    const MOST_SHADE = 0.75;
    // The shade fades in between these distances from the eye, in metres.
    const SUNNY_DISTANCE = 12.0;
    const SHADED_DISTANCE = 40.0;
    let scaled = at / CLOUD_SIZE;
    let fine = scrolled_noise(next_octave(scaled), wind.clouds[1]);
    let cloud = COARSE_WEIGHT * scrolled_noise(scaled, wind.clouds[0]) + FINE_WEIGHT * fine;
    let density = cloud - CLEAR_THRESHOLD + CLEAR_THRESHOLD * view.clouds;
    let shade = smoothstep(0.0, EDGE_SOFTNESS, density) * saturate(COVER_ONSET * view.clouds);
    return 1.0 - MOST_SHADE * shade * smoothstep(SUNNY_DISTANCE, SHADED_DISTANCE, length(at - view.eye.xz));
}
