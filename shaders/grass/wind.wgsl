// The wind and the clouds, as functions of the place and the time.

// How hard the wind presses at a place, as an angle. Gusts are bands that lie across it and travel with it.
fn wind_pressure(at: vec2f) -> f32 {
    let front = vec2f(dot(at, wind.direction), dot(at, quarter_turn(wind.direction))) * wind.gust_scale;
    let waves = 0.68 * scrolled_noise(front, wind.gusts[0]) + 0.32 * scrolled_noise(next_octave(front), wind.gusts[1]);
    let gust = smoothstep(0.2, 0.8, waves);
    let strength = wind.gain * filtered(wind_map, at / scene.terrain_size + 0.5).x;
    let pressure = strength * mix(1.0, 0.15 + 1.7 * gust, wind.gustiness);
    return 1.7 * pressure / (1.0 + 0.75 * pressure);
}

// A sine of the time. Its frequency must be a multiple of `FREQUENCY_STEP`, for the time wraps round.
fn oscillation(frequency: f32, phase: f32) -> f32 {
    return sin(frequency * wind.wrapped_time + phase);
}

// Clouds shade the distance, which gives a plain its depth. They leave the foreground in the sun.
fn sun_past_clouds(at: vec2f) -> f32 {
    let scaled = at / CLOUD_SIZE;
    let fringe = scrolled_noise(next_octave(scaled), wind.clouds[1]);
    let cloud = 0.7 * scrolled_noise(scaled, wind.clouds[0]) + 0.3 * fringe;
    let shade = smoothstep(0.0, 0.2, cloud - 0.85 + 0.85 * view.clouds) * saturate(5.0 * view.clouds);
    return 1.0 - 0.75 * shade * smoothstep(12.0, 40.0, length(at - view.eye.xz));
}
