// A scene as Sward has exported it: its manifest, its data, its tracks and its terrain.

import { clamp } from "./algebra.js";
/** @import { Camera, Collider, Floats, Manifest, Row, Span, StoredScene, TrackName } from "./manifest.d.ts" */

const MANIFEST_VERSION = 1;
const FLOAT_BYTES = 4;

export class Scene {
    /** @type {Map<Floats, Float32Array>} */
    #kept = new Map();

    /**
     * @param {Manifest} manifest
     * @param {Uint8Array<ArrayBuffer>} data
     */
    constructor(manifest, data) {
        this.manifest = manifest;
        this.data = data;
    }

    /**
     * Fetches the `scene.js` of an export.
     * @param {string | URL} url
     */
    static async load(url) {
        const response = await fetch(url);
        if (!response.ok) throw new Error(`${url} could not be loaded: status ${response.status}`);
        const script = await response.text();
        return Scene.unpack(JSON.parse(script.slice(script.indexOf("{"), script.lastIndexOf("}") + 1)));
    }

    /** @param {StoredScene} stored */
    static async unpack({ manifest, data }) {
        if (manifest.version !== MANIFEST_VERSION) {
            throw new Error(`the scene has version ${manifest.version}, and this script reads ${MANIFEST_VERSION}`);
        }
        try {
            const text = atob(data);
            const packed = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
            const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
            return new Scene(manifest, new Uint8Array(await new Response(stream).arrayBuffer()));
        } catch (cause) {
            throw new Error("the scene's data is damaged", { cause });
        }
    }

    /** @param {Span} span */
    bytes({ start, length }) {
        return this.data.subarray(start, start + length);
    }

    /**
     * Undoes the coding of a map, which the manual gives with the format of a pack.
     * @param {Floats} floats
     */
    decode({ bytes, width, height, channels }) {
        const area = width * height;
        const values = new Uint32Array(area * channels);
        const words = new Uint32Array(area);
        for (let channel = 0; channel < channels; channel++) {
            const coded = this.bytes(bytes).subarray(channel * (1 + FLOAT_BYTES * area));
            const planes = coded.subarray(1);
            for (let index = 0; index < area; index++) {
                const low = planes[index] | (planes[area + index] << 8);
                const code = low | (planes[2 * area + index] << 16) | (planes[3 * area + index] << 24);
                const hasLeft = index % width > 0;
                const left = hasLeft ? words[index - 1] : 0;
                const rise = index < width ? 0 : words[index - width] - (hasLeft ? words[index - width - 1] : 0);
                words[index] = left + rise + ((code >>> 1) ^ -(code & 1));
                values[index * channels + channel] = words[index] << coded[0];
            }
        }
        return new Float32Array(values.buffer);
    }

    /** @param {Floats} floats */
    #decoded(floats) {
        const values = this.#kept.get(floats) ?? this.decode(floats);
        this.#kept.set(floats, values);
        return values;
    }

    /**
     * The rows of a track at a time.
     * @param {TrackName} name
     * @param {number} seconds
     * @returns {Row[]}
     */
    sample(name, seconds) {
        const { columns, rows, samples, stepsPerSample, values } = this.manifest.tracks[name];
        const series = this.#decoded(values);
        const place = clamp((seconds * this.manifest.constants.stepsPerSecond) / stepsPerSample, 0, samples - 1);
        const [before, after] = [Math.floor(place), Math.ceil(place)];
        let first = -samples;
        const next = () => {
            first += samples;
            return series[first + before] + (series[first + after] - series[first + before]) * (place - before);
        };
        const nextRow = () =>
            Object.fromEntries(columns.map((it) => [it.name, Array.from({ length: it.width }, next)]));
        return Array.from({ length: rows }, nextRow);
    }

    /**
     * The scene's own camera. Its `fov` is vertical, in degrees.
     * @param {number} seconds
     * @returns {Camera}
     */
    camera(seconds) {
        const [{ eye, target, fov }] = this.sample("camera", seconds);
        return { eye, target, fov: fov[0] };
    }

    /**
     * The scene's own colliders and balls.
     * @param {number} seconds
     * @returns {Collider[]}
     */
    objects(seconds) {
        return this.sample("objects", seconds).map(({ position, rotation, core, radius, color, is_striped }, index) => {
            const shape = { rotation, core, radius: radius[0] };
            return { id: `object ${index}`, position, ...shape, color, isStriped: is_striped[0] > 0.5 };
        });
    }

    /**
     * The height of the ground. Beyond the field it is that at the nearest edge.
     * @param {number} x
     * @param {number} z
     */
    groundHeight(x, z) {
        const { terrain, constants } = this.manifest;
        if (!terrain) return constants.plainHeight;
        const { width, height } = terrain;
        const heights = this.#decoded(terrain);
        const across = clamp((x / constants.size[0] + 0.5) * width - 0.5, 0, width - 1);
        const down = clamp((z / constants.size[1] + 0.5) * height - 0.5, 0, height - 1);
        const [upper, lower] = [Math.floor(down), Math.ceil(down)].map((line) => {
            const left = heights[line * width + Math.floor(across)];
            return left + (heights[line * width + Math.ceil(across)] - left) * (across % 1);
        });
        return upper + (lower - upper) * (down % 1);
    }
}
