// What the host tells the shaders of a frame: the wind, the view and the colliders. `src/grass/runtime` does the same.

import { add, clamp, dot, inverseOfRows, length, multiply, row, scale, subtract, unitOr } from "./algebra.js";
/** @import { Collider, Struct, Vector, View } from "./manifest.d.ts" */
/** @import { Scene } from "./scene.js" */

const COLLIDER_COLOR = [0.8, 0.78, 0.72];
const LEAST_RADIUS = 1e-3;
const ALL_BLOCKS = 0xffffffff;

/**
 * Whole cells and a fraction, which stay precise however far the noise has moved.
 * @param {number[]} cells
 */
function scroll(cells) {
    return { cells: cells.map(Math.floor), fraction: cells.map((it) => it - Math.floor(it)) };
}

/**
 * @param {Scene} scene
 * @param {number} seconds
 * @returns {Struct}
 */
export function windUniforms(scene, seconds) {
    const { gustCells, gustChange, cloudSize, octaveTurn, frequencyStep } = scene.manifest.constants;
    const [wind] = scene.sample("wind", seconds);
    const direction = unitOr(wind.direction, [1, 0]);
    const travelled = wind.speed[0] * seconds;
    const gustScale = scale(gustCells, 1 / Math.max(wind.gust_size[0], 0.01));
    const gusts = [-travelled * gustScale[0], 0];
    const clouds = scale(direction, -travelled / cloudSize);
    /** @type {(cells: number[]) => number[]} */
    const nextOctave = ([x, y]) => add(scale([x, y], octaveTurn[0]), scale([-y, x], octaveTurn[1]));
    return {
        gusts: [gusts, nextOctave(gusts).map((it) => it + gustChange * seconds)].map(scroll),
        clouds: [clouds, nextOctave(clouds)].map(scroll),
        direction,
        gust_scale: gustScale,
        gain: wind.gain,
        gustiness: wind.gustiness,
        wrapped_time: seconds % ((2 * Math.PI) / frequencyStep),
    };
}

/**
 * What follows from a projection that takes offsets from the eye.
 * @param {Scene} scene
 * @param {number[]} projection
 * @param {number} height
 * @param {boolean} reversedDepth
 */
function lensOf(scene, projection, height, reversedDepth) {
    const [right, up, depth, perspective] = [0, 1, 2, 3].map((index) => row(projection, index));
    if (length(perspective) > 0) {
        const forward = unitOr(perspective, perspective);
        const upright = subtract(up, scale(forward, dot(up, forward)));
        const focal = ((height / 2) * length(upright)) / length(perspective);
        return { forward, focal, distance: 0, rays: inverseOfRows(right, up, perspective) };
    }
    const forward = scale(unitOr(depth, depth), reversedDepth ? -1 : 1);
    const pixelsPerMetre = ((height / 2) * length(up)) / Math.abs(projection[15]);
    const focal = scene.manifest.constants.orthographicLens * height;
    return { forward, focal, distance: focal / pixelsPerMetre, rays: [[0, 0, 0], [0, 0, 0], forward] };
}

/**
 * @param {Scene} scene
 * @param {View} view
 * @param {{ seconds: number, stepShare: number, reversedDepth: boolean }} frame
 * @returns {Struct}
 */
export function viewUniforms(scene, { view, projection, width, height, detail = 1 }, frame) {
    if (!(width >= 1 && height >= 1)) throw new RangeError("a view needs at least a pixel");
    const { constants, textures, inputs } = scene.manifest;
    const axes = inverseOfRows(row(view, 0), row(view, 1), row(view, 2));
    const eye = axes.map((axis, index) => scale(axis, -view[12 + index])).reduce(add);
    const fromEye = multiply(projection, [...Array.from(view).slice(0, 12), 0, 0, 0, 1]);
    const lens = lensOf(scene, fromEye, height, frame.reversedDepth);
    const sharpness = Math.sqrt(clamp(detail, 0.01, 1));
    const shadowPixels = textures[inputs.shadowMap].width;
    const [light] = scene.sample("light", frame.seconds);
    return {
        ...light,
        fog_density: light.fog_density[0] / (1 + Math.max(eye[1] - constants.plainHeight, 0) / constants.hazeHeight),
        wind: windUniforms(scene, frame.seconds),
        projection: fromEye,
        whole_projection: fromEye,
        light_projection: new Float32Array(16),
        window: [-1, -1, 1, 1],
        eye,
        orthographic_distance: lens.distance,
        forward: lens.forward,
        focal: lens.focal,
        lod_focal: lens.focal * sharpness,
        ray_right: lens.rays[0],
        ray_up: lens.rays[1],
        ray_center: lens.rays[2],
        shadow_pixels: shadowPixels,
        shadow_detail: Math.min(shadowPixels / (constants.shadowTexelsPerPixel * height * sharpness), 1),
        step_share: frame.stepShare,
        debug: constants.debug,
        is_draft: Number(sharpness < 1),
        culls: 1,
        bake_share: 0,
        bake_band: 0,
        first_block: 0,
        end_block: ALL_BLOCKS,
    };
}

/**
 * @param {Collider} collider
 * @param {Vector} previous Where it was a step earlier.
 * @returns {Struct}
 */
export function colliderInstance(collider, previous) {
    const { position, core = [0, 0, 0], rotation = [0, 0, 0, 1], color = COLLIDER_COLOR } = collider;
    const radius = Math.max(collider.radius, LEAST_RADIUS);
    const trail = subtract(previous, position);
    const isFast = length(trail) > (Math.min(...Array.from(core)) + radius) / 2;
    const [red, green, blue] = Array.from(color, (channel) => Math.round(255 * Math.sqrt(clamp(channel, 0, 1))));
    return {
        rotation: unitOr(rotation, [0, 0, 0, 1]),
        position,
        radius,
        core,
        color: red | (green << 8) | (blue << 16),
        trail: isFast ? trail : [0, 0, 0],
        is_striped: Number(collider.isStriped ?? false),
    };
}
