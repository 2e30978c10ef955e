// Sward's grass on a WebGPU device. In each frame, call `step` and `prepare` with your encoder, and `draw` in your pass.

import { length, lerp } from "./algebra.js";
import { CommandPlayer } from "./commands.js";
import { packStructs } from "./structs.js";
import { colliderInstance, viewUniforms, windUniforms } from "./uniforms.js";
/** @import { Collider, Draw, Options, Range, Vector, View } from "./manifest.d.ts" */
/** @import { Scene } from "./scene.js" */

/** A time this close to a step, in steps, means that step. */
const STEP_ROUNDING = 1e-3;
/** `seek` simulates no more seconds than this before its time. */
const LONGEST_SEEK = 60;

export class Grass {
    /** The seconds since the start. */
    time = 0;
    #player;
    #options;
    #shadowMap;
    /** The first step that has not been taken. */
    #nextStep = 0;
    /** @type {Collider[]} */
    #colliders = [];
    /** @type {Map<number | string, Vector>} */
    #lastPlaces = new Map();
    /** @type {{ indices: Range, first: number, count: number }[]} */
    #drawnColliders = [];
    /** The sun for which the terrain's shadows are baked. */
    #bakedSun = "";

    /**
     * @param {CommandPlayer} player
     * @param {Options} options
     */
    constructor(player, options) {
        this.scene = player.scene;
        this.#player = player;
        this.#options = options;
        this.#shadowMap = player.textures[this.scene.manifest.inputs.shadowMap].createView();
    }

    /**
     * Compiles the shaders and uploads the scene. The device needs the default limits and no optional feature.
     * @param {GPUDevice} device
     * @param {Scene} scene
     * @param {Options} options
     */
    static async create(device, scene, options) {
        const player = new CommandPlayer(device, scene);
        const switches = [
            `const FAR_DEPTH = ${options.reversedDepth ? "0.0" : "1.0"};`,
            `const TONE_MAPS = ${Boolean(options.toneMaps)};`,
            "const HAS_CALLER_SHADOWS = false;",
        ];
        await player.compile([...switches, scene.manifest.shader].join("\n"), options);
        const encoder = device.createCommandEncoder();
        scene.manifest.install.forEach((command) => player.play(encoder, command));
        device.queue.submit([encoder.finish()]);
        return new Grass(player, options);
    }

    /** The first step that is not before the time, and how far the time lies toward it from the step before. */
    #moment() {
        const steps = this.time * this.scene.manifest.constants.stepsPerSecond;
        const step = Math.ceil(steps - STEP_ROUNDING);
        return { step: Math.max(step, 0), share: Math.min(1 + steps - step, 1) };
    }

    /** @param {number} seconds */
    #objects(seconds) {
        return this.#options.objects ? this.scene.objects(seconds) : [];
    }

    /**
     * Moves the time on, and records the steps of the simulation that fall due. Colliders may come and go.
     * @param {GPUCommandEncoder} encoder
     * @param {number} seconds
     * @param {Collider[]} colliders
     */
    step(encoder, seconds, colliders = []) {
        const { constants, layouts, inputs, step: dispatches } = this.scene.manifest;
        if (!(seconds >= 0 && seconds < Infinity)) throw new RangeError(`time cannot move on by ${seconds} seconds`);
        const count = colliders.length + this.#objects(0).length;
        if (count > constants.mostColliders) {
            throw new RangeError(`there are ${count} colliders, and the limit is ${constants.mostColliders}`);
        }
        this.time += seconds;
        this.#colliders = colliders;
        const end = this.#moment().step + 1;
        for (let step = Math.max(this.#nextStep, end - constants.mostSteps); step < end; step++) {
            const then = step / constants.stepsPerSecond;
            const onTheirWay = colliders.map((collider) => {
                return { ...collider, position: lerp(this.#lastPlace(collider), collider.position, 1 / (end - step)) };
            });
            const all = [...onTheirWay, ...this.#objects(then)];
            const instances = all.map((collider) => colliderInstance(collider, this.#lastPlace(collider)));
            const wind = windUniforms(this.scene, then);
            const uniforms = { wind, collider_count: all.length, uses_lists: Number(constants.usesLists) };
            this.#player.write(encoder, inputs.steppedColliders, packStructs(layouts.ColliderInstance, instances));
            this.#player.write(encoder, inputs.stepping, packStructs(layouts.StepUniforms, [uniforms]));
            this.#player.compute(encoder, dispatches);
            this.#lastPlaces = new Map(all.flatMap(({ id, position }) => (id === undefined ? [] : [[id, position]])));
        }
        this.#nextStep = end;
    }

    /** @param {Collider} collider */
    #lastPlace({ id, position }) {
        return (id === undefined ? undefined : this.#lastPlaces.get(id)) ?? position;
    }

    /**
     * Goes forward to a time, and takes every step of the scene's own objects on the way. It submits by itself.
     * @param {number} seconds
     */
    async seek(seconds) {
        const { device } = this.#player;
        const { mostSteps, stepsPerSecond } = this.scene.manifest.constants;
        this.time = Math.max(this.time, seconds - (this.#objects(0).length > 0 ? LONGEST_SEEK : 0));
        while (this.time < seconds) {
            const encoder = device.createCommandEncoder();
            this.step(encoder, Math.min((mostSteps - 1) / stepsPerSecond, seconds - this.time));
            device.queue.submit([encoder.finish()]);
            await device.queue.onSubmittedWorkDone();
        }
    }

    /**
     * Records the culling, the level of detail, the growing of the blades and their shadows on each other.
     * @param {GPUCommandEncoder} encoder
     * @param {View} view
     */
    prepare(encoder, view) {
        const { manifest } = this.scene;
        const frame = {
            seconds: this.time,
            stepShare: this.#moment().share,
            reversedDepth: Boolean(this.#options.reversedDepth),
        };
        const uniforms = viewUniforms(this.scene, view, frame);
        this.#player.write(encoder, manifest.inputs.view, packStructs(manifest.layouts.ViewUniforms, [uniforms]));
        this.#uploadDrawnColliders(encoder);
        if (this.#bakedSun !== String(uniforms.to_sun)) {
            this.#bakedSun = String(uniforms.to_sun);
            this.#player.play(encoder, manifest.terrainShadow);
        }
        this.#player.compute(encoder, manifest.casters);
        const pass = encoder.beginRenderPass({
            colorAttachments: [],
            depthStencilAttachment: {
                view: this.#shadowMap,
                depthClearValue: 1,
                depthLoadOp: "clear",
                depthStoreOp: "store",
            },
        });
        this.#drawAll(pass, manifest.shadows);
        pass.end();
        this.#player.compute(encoder, manifest.view);
    }

    /** @param {GPUCommandEncoder} encoder */
    #uploadDrawnColliders(encoder) {
        const { inputs, layouts } = this.scene.manifest;
        const all = this.#options.colliders ? [...this.#colliders, ...this.#objects(this.time)] : [];
        const shown = all.filter((collider) => !collider.isHidden);
        const boxes = shown.filter(({ core }) => core && length(core) > 0);
        const balls = shown.filter(({ core }) => !core || length(core) === 0);
        const instances = [...balls, ...boxes].map((collider) => colliderInstance(collider, collider.position));
        this.#player.write(encoder, inputs.drawnColliders, packStructs(layouts.ColliderInstance, instances));
        this.#drawnColliders = [
            { indices: inputs.ballIndices, first: 0, count: balls.length },
            { indices: inputs.boxIndices, first: balls.length, count: boxes.length },
        ].filter(({ count }) => count > 0);
    }

    /**
     * Draws the prepared view into your pass. It replaces the pass's pipeline, its bind group 0 and its index buffer.
     * @param {GPURenderPassEncoder} pass
     */
    draw(pass) {
        this.#drawAll(pass, this.scene.manifest.picture);
    }

    /**
     * @param {GPURenderPassEncoder} pass
     * @param {Draw[]} draws
     */
    #drawAll(pass, draws) {
        const { buffers } = this.#player;
        pass.setIndexBuffer(buffers[this.scene.manifest.inputs.indices], "uint16");
        /** @param {Draw} draw */
        const isWanted = ({ kind }) =>
            kind === "blades" || kind === "plants" || this.#options[kind === "part" ? "ground" : kind];
        for (const draw of draws.filter(isWanted)) {
            this.#player.set(pass, draw.call);
            if (draw.kind === "blades") {
                draw.offsets.forEach((offset) => pass.drawIndexedIndirect(buffers[draw.buffer], offset));
            } else if (draw.kind === "plants") {
                draw.offsets.forEach((offset) => pass.drawIndirect(buffers[draw.buffer], offset));
            } else if (draw.kind === "ground") {
                pass.drawIndirect(buffers[draw.buffer], draw.offset);
            } else if (draw.kind === "part") {
                pass.draw(draw.vertices);
            } else if (draw.kind === "sky") {
                pass.draw(3);
            } else {
                for (const { indices, first, count } of this.#drawnColliders) {
                    pass.drawIndexed(indices.end - indices.start, count, indices.start, 0, first);
                }
            }
        }
    }

    /** Frees its memory on the device. */
    destroy() {
        this.#player.destroy();
    }
}
