// The page: it shows the scene on its canvas, or else leaves the still in view and says why.

import { clamp } from "./algebra.js";
import { Controls, matricesOf } from "./controls.js";
import { Grass } from "./runtime.js";
import { Scene } from "./scene.js";
/** @import { StoredScene } from "./manifest.d.ts" */

const SAMPLES = 4;
const DEPTH_FORMAT = "depth32float";
/** The canvas has no more pixels than this, however large and fine the screen is. */
const MOST_PIXELS = 2560 * 1440;
/** A frame that takes longer than the first, in seconds, lowers the quality. One under the second raises it. */
const SLOW_FRAME = 1 / 25;
const FAST_FRAME = 1 / 50;
const LEAST_QUALITY = 0.15;
/** After a pause, as in a hidden tab, the time goes on by no more than this. */
const LONGEST_FRAME = 0.25;
const LATEST_TIME = 1e6;

/** @param {unknown} error */
function fail(error) {
    if (document.body.dataset.state === "error") return;
    const message = error instanceof Error ? error.message : String(error);
    const notice = /** @type {HTMLElement} */ (document.getElementById("notice"));
    notice.textContent = `This is a still picture, because ${message}.`;
    document.body.dataset.state = "error";
}

/** The time that the address asks the page to hold, if any. */
function heldTime() {
    const text = new URLSearchParams(location.search).get("time");
    if (text === null) return undefined;
    const seconds = Number(text);
    if (!(seconds >= 0 && seconds <= LATEST_TIME)) throw new Error(`"${text}" is no time from 0 to a million seconds`);
    return seconds;
}

async function requestDevice() {
    if (!isSecureContext) throw new Error("browsers offer WebGPU only to pages that are served over HTTPS");
    if (!navigator.gpu) throw new Error("this browser has no WebGPU");
    const adapter = await navigator.gpu.requestAdapter({ powerPreference: "high-performance" });
    if (!adapter) throw new Error("this browser's WebGPU finds no graphics adapter that it can use");
    const device = await adapter.requestDevice();
    device.addEventListener("uncapturederror", (event) => fail(`WebGPU reports a fault: ${event.error.message}`));
    void device.lost.then(({ message }) => fail(`the WebGPU device was lost: ${message}`));
    return device;
}

/** A canvas with the multisampled textures that are drawn into for it. */
class Surface {
    /** The colour, the depth, and the resolved picture. @type {GPUTexture[]} */
    #targets = [];

    /**
     * @param {GPUDevice} device
     * @param {HTMLCanvasElement} canvas
     */
    constructor(device, canvas) {
        const format = navigator.gpu.getPreferredCanvasFormat();
        this.device = device;
        this.canvas = canvas;
        this.format = /** @type {GPUTextureFormat} */ (`${format}-srgb`);
        this.context = /** @type {GPUCanvasContext} */ (canvas.getContext("webgpu"));
        this.context.configure({ device, format, usage: GPUTextureUsage.COPY_DST, alphaMode: "opaque" });
    }

    /**
     * Returns whether its size has changed.
     * @param {number} share Of the screen's pixels along each side.
     */
    fit(share) {
        const { canvas, device } = this;
        const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (canvas.clientWidth * canvas.clientHeight)));
        const limit = device.limits.maxTextureDimension2D;
        const size = [canvas.clientWidth, canvas.clientHeight].map((side) =>
            clamp(Math.round(side * density * share), 1, limit),
        );
        if (this.#targets.length > 0 && size[0] === canvas.width && size[1] === canvas.height) return false;
        [canvas.width, canvas.height] = size;
        this.#targets.forEach((texture) => texture.destroy());
        /** @type {GPUTextureFormat[]} */
        const formats = [this.format, DEPTH_FORMAT];
        const usage = GPUTextureUsage.RENDER_ATTACHMENT;
        this.#targets = formats.map((format) => device.createTexture({ size, format, usage, sampleCount: SAMPLES }));
        this.#targets.push(
            device.createTexture({ size, format: this.format, usage: usage | GPUTextureUsage.COPY_SRC }),
        );
        return true;
    }

    /**
     * Chromium loses the sRGB curve when samples are resolved into a view of the canvas, so the picture is copied there.
     * @param {GPUCommandEncoder} encoder
     */
    present(encoder) {
        const texture = this.context.getCurrentTexture();
        encoder.copyTextureToTexture({ texture: this.#targets[2] }, { texture }, [texture.width, texture.height]);
    }

    /** @param {GPUCommandEncoder} encoder */
    beginPass(encoder) {
        const [color, depth, resolveTarget] = this.#targets.map((texture) => texture.createView());
        return encoder.beginRenderPass({
            colorAttachments: [{ view: color, resolveTarget, loadOp: "clear", storeOp: "discard" }],
            depthStencilAttachment: { view: depth, depthClearValue: 0, depthLoadOp: "clear", depthStoreOp: "discard" },
        });
    }
}

/** @returns {Promise<number>} The time, in seconds. */
function nextFrame() {
    return new Promise((resolve) => requestAnimationFrame((milliseconds) => resolve(milliseconds / 1000)));
}

/**
 * @param {number} quality From `LEAST_QUALITY` to 1.
 * @param {number} seconds What the last frame took.
 */
function nextQuality(quality, seconds) {
    const change = seconds > SLOW_FRAME ? Math.max(SLOW_FRAME / seconds, 0.7) : seconds < FAST_FRAME ? 1.01 : 1;
    return clamp(quality * change, LEAST_QUALITY, 1);
}

async function show() {
    const held = heldTime();
    const device = await requestDevice();
    const stored = /** @type {{ swardScene?: StoredScene }} */ (globalThis).swardScene;
    if (!stored) throw new Error("scene.js is missing or damaged");
    const scene = await Scene.unpack(stored);
    const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
    const surface = new Surface(device, canvas);
    const layers = { sky: true, ground: true, colliders: true, objects: true, toneMaps: true };
    const options = { colorFormat: surface.format, sampleCount: SAMPLES, reversedDepth: true, ...layers };
    const grass = await Grass.create(device, scene, { ...options, depthFormat: DEPTH_FORMAT });
    const controls = new Controls(canvas, scene);
    await grass.seek(held ?? 0);

    let quality = 1;
    let before = await nextFrame();
    while (document.body.dataset.state !== "error") {
        const now = await nextFrame();
        const seconds = Math.min(now - before, LONGEST_FRAME);
        before = now;
        // The size goes in steps, so that the textures are seldom made anew.
        const hasNewSize = surface.fit(Math.ceil(4 * Math.sqrt(quality)) / 4);
        if (held !== undefined && !hasNewSize && !controls.hasMoved) continue;
        controls.hasMoved = false;

        const encoder = device.createCommandEncoder();
        if (held === undefined) grass.step(encoder, seconds, controls.colliders());
        const { width, height } = canvas;
        const matrices = matricesOf(controls.camera(grass.time), width / height);
        grass.prepare(encoder, { ...matrices, width, height, detail: Math.sqrt(quality) });
        const pass = surface.beginPass(encoder);
        grass.draw(pass);
        pass.end();
        surface.present(encoder);
        const start = performance.now();
        device.queue.submit([encoder.finish()]);
        await device.queue.onSubmittedWorkDone();
        if (document.body.dataset.state === "loading") {
            await nextFrame();
            if (document.body.dataset.state === "loading") document.body.dataset.state = "ready";
        } else if (held === undefined) {
            quality = nextQuality(quality, (performance.now() - start) / 1000);
        }
    }
}

document.body.classList.toggle("held", new URLSearchParams(location.search).has("time"));
show().catch(fail);
