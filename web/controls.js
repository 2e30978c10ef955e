// The page's camera, and the pointer that parts the grass.

import { add, clamp, cross, dot, length, scale, subtract, unitOr } from "./algebra.js";
/** @import { Camera, Collider } from "./manifest.d.ts" */
/** @import { Scene } from "./scene.js" */

const NEAR_PLANE = 0.02;
/** Radians for a drag across the canvas's height. */
const ORBIT_SPEED = 2.5;
const STEEPEST = 1.5;
/** Doublings of the distance for a pixel of scrolling, and the pixels of a wheel that counts in lines. */
const ZOOM_SPEED = 1 / 500;
const LINE_PIXELS = 30;
const FARTHEST = 5000;
/** The pointer's radius, in lengths of a blade and as a share of its distance. The larger counts, up to a limit. */
const POINTER_BLADES = 1.2;
const POINTER_ANGLE = 0.05;
const MOST_POINTER_BLADES = 3;

/** @param {Camera} camera */
function axesOf({ eye, target }) {
    const forward = unitOr(subtract(target, eye), [0, 0, -1]);
    const right = unitOr(cross(forward, [0, 1, 0]), [1, 0, 0]);
    return { forward, right, up: cross(right, forward) };
}

/** @param {Camera} camera */
function halfHeightOf({ fov }) {
    return Math.tan((clamp(fov, 0.1, 170) * Math.PI) / 360);
}

/**
 * Depth falls from 1 to 0 at infinity.
 * @param {Camera} camera
 * @param {number} aspect
 */
export function matricesOf(camera, aspect) {
    const { forward, right, up } = axesOf(camera);
    const axes = [right, up, scale(forward, -1)];
    const rotation = [0, 1, 2].flatMap((column) => [...axes.map((axis) => axis[column]), 0]);
    const view = [...rotation, ...axes.map((axis) => -dot(axis, camera.eye)), 1];
    const zoom = 1 / halfHeightOf(camera);
    return { view, projection: [zoom / aspect, 0, 0, 0, 0, zoom, 0, 0, 0, 0, 0, -1, 0, 0, NEAR_PLANE, 0] };
}

export class Controls {
    /** Whether the camera has moved since somebody last cleared this. */
    hasMoved = true;
    #canvas;
    #scene;
    /** Until the visitor moves it, the camera is the scene's own. @type {Camera | undefined} */
    #moved;
    /** @type {Camera} */
    #shown;
    /** Where the pointer is over the canvas, in pixels. @type {number[] | undefined} */
    #pointer;
    /** Each finger or button that is down. @type {Map<number, number[]>} */
    #pressed = new Map();

    /**
     * @param {HTMLCanvasElement} canvas
     * @param {Scene} scene
     */
    constructor(canvas, scene) {
        this.#canvas = canvas;
        this.#scene = scene;
        this.#shown = scene.camera(0);
        canvas.addEventListener("pointerdown", (event) => {
            canvas.setPointerCapture(event.pointerId);
            this.#pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
        });
        canvas.addEventListener("pointermove", (event) => this.#follow(event));
        canvas.addEventListener("lostpointercapture", (event) => this.#pressed.delete(event.pointerId));
        canvas.addEventListener("pointerleave", () => (this.#pointer = undefined));
        canvas.addEventListener("contextmenu", (event) => event.preventDefault());
        canvas.addEventListener("dblclick", () => this.#move(undefined));
        canvas.addEventListener("wheel", (event) => this.#scroll(event), { passive: false });
    }

    /** @param {number} seconds */
    camera(seconds) {
        this.#shown = this.#moved ?? this.#scene.camera(seconds);
        return this.#shown;
    }

    /** @param {Camera | undefined} camera */
    #move(camera) {
        if (camera) {
            const [x, y, z] = camera.eye;
            const { hasTerrain, bladeLength } = this.#scene.manifest.constants;
            const floor = hasTerrain ? this.#scene.groundHeight(x, z) + bladeLength / 2 : -Infinity;
            this.#shown = { ...camera, eye: [x, Math.max(y, floor + 2 * NEAR_PLANE), z] };
        }
        this.#moved = camera && this.#shown;
        this.hasMoved = true;
    }

    /** @param {WheelEvent} event */
    #scroll(event) {
        event.preventDefault();
        this.#zoom(2 ** (event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : LINE_PIXELS) * ZOOM_SPEED));
    }

    /** @param {PointerEvent} event */
    #follow(event) {
        const now = [event.offsetX, event.offsetY];
        const before = this.#pressed.get(event.pointerId);
        // A finger cannot hover, so it parts the grass while it drags.
        this.#pointer = before && event.pointerType === "mouse" ? undefined : now;
        if (!before) return;
        this.#pressed.set(event.pointerId, now);
        const shift = scale(subtract(now, before), 1 / this.#canvas.clientHeight);
        const other = [...this.#pressed].find(([id]) => id !== event.pointerId)?.[1];
        if (other) {
            this.#zoom((length(subtract(before, other)) + 1) / (length(subtract(now, other)) + 1));
            this.#pan(scale(shift, 0.5));
        } else if (event.buttons === 1 && !event.shiftKey) {
            this.#orbit(shift);
        } else {
            this.#pan(shift);
        }
    }

    /** @param {number[]} shift */
    #orbit([across, down]) {
        const { eye, target } = this.#shown;
        const [x, y, z] = subtract(eye, target);
        const bearing = Math.atan2(x, z) - across * ORBIT_SPEED;
        const elevation = clamp(Math.atan2(y, Math.hypot(x, z)) + down * ORBIT_SPEED, -STEEPEST, STEEPEST);
        const outward = [Math.sin(bearing), Math.tan(elevation), Math.cos(bearing)];
        this.#move({ ...this.#shown, eye: add(target, scale(outward, Math.cos(elevation) * Math.hypot(x, y, z))) });
    }

    /** @param {number[]} shift */
    #pan([across, down]) {
        const { eye, target, fov } = this.#shown;
        const { right } = axesOf(this.#shown);
        const span = 2 * halfHeightOf(this.#shown) * length(subtract(eye, target));
        const way = add(scale(right, -across * span), scale(cross([0, 1, 0], right), 2 * down * span));
        const moved = add(target, way);
        way[1] = this.#scene.groundHeight(moved[0], moved[2]) - this.#scene.groundHeight(target[0], target[2]);
        this.#move({ eye: add(eye, way), target: add(target, way), fov });
    }

    /** @param {number} factor */
    #zoom(factor) {
        const { eye, target } = this.#shown;
        const distance = clamp(length(subtract(eye, target)) * factor, 10 * NEAR_PLANE, FARTHEST);
        this.#move({ ...this.#shown, eye: add(target, scale(unitOr(subtract(eye, target), [0, 0, 1]), distance)) });
    }

    /**
     * An unseen ball where the pointer meets the grass, if it does.
     * @returns {Collider[]}
     */
    colliders() {
        if (!this.#pointer) return [];
        const { clientWidth, clientHeight } = this.#canvas;
        const [across, down] = subtract(this.#pointer, [clientWidth / 2, clientHeight / 2]);
        const { forward, right, up } = axesOf(this.#shown);
        const perPixel = (2 * halfHeightOf(this.#shown)) / clientHeight;
        const ray = add(forward, add(scale(right, across * perPixel), scale(up, -down * perPixel)));
        const { bladeLength } = this.#scene.manifest.constants;
        for (let distance = NEAR_PLANE; distance < FARTHEST; distance = 1.005 * distance + 0.01) {
            const [x, y, z] = add(this.#shown.eye, scale(ray, distance));
            const ground = this.#scene.groundHeight(x, z);
            if (y < ground + bladeLength / 2) {
                const radius = clamp(
                    POINTER_ANGLE * distance,
                    POINTER_BLADES * bladeLength,
                    MOST_POINTER_BLADES * bladeLength,
                );
                return [{ id: "pointer", position: [x, ground + 0.8 * radius, z], radius, isHidden: true }];
            }
        }
        return [];
    }
}
