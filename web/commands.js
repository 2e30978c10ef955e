// Makes the resources and pipelines of a manifest on a device, and plays its commands. It knows nothing of grass.

/** @import { Call, Command, Dispatch, Options, Pipeline, Reference, RenderTarget, SamplerKind } from "./manifest.d.ts" */
/** @import { TextureReference } from "./manifest.d.ts" */
/** @import { Scene } from "./scene.js" */

/** Room for what many frames send, at the most colliders. */
const UPLOAD_BYTES = 8 << 20;

/** @type {Record<SamplerKind, GPUSamplerDescriptor>} */
const SAMPLERS = {
    clamped: {},
    repeated: { addressModeU: "repeat", addressModeV: "repeat", mipmapFilter: "linear" },
    shadow: { compare: "less-equal" },
    reversedShadow: { compare: "greater-equal" },
};

/**
 * @param {RenderTarget} target
 * @param {Options} options
 * @returns {{ colors: GPUColorTargetState[], depthStencil?: GPUDepthStencilState, count: number }}
 */
function targetState(target, options) {
    if (target.kind === "maps") {
        /** @type {GPUBlendComponent} */
        const sum = { srcFactor: "one", dstFactor: "one" };
        const blend = target.adds ? { color: sum, alpha: sum } : undefined;
        return { colors: target.formats.map((format) => ({ format, blend })), count: 1 };
    }
    if (target.kind === "shadowMap") {
        return {
            colors: [],
            depthStencil: { format: "depth32float", depthWriteEnabled: true, depthCompare: "less" },
            count: 1,
        };
    }
    const depthCompare = options.reversedDepth ? "greater-equal" : "less-equal";
    return {
        colors: [{ format: options.colorFormat }],
        depthStencil: { format: options.depthFormat, depthWriteEnabled: true, depthCompare },
        count: options.sampleCount ?? 1,
    };
}

/**
 * @param {GPUDevice} device
 * @param {GPUShaderModule} module
 * @param {Pipeline} pipeline
 * @param {Options} options
 */
function createPipeline(device, module, pipeline, options) {
    if (pipeline.kind === "compute") {
        return device.createComputePipelineAsync({ layout: "auto", compute: { module, entryPoint: pipeline.entry } });
    }
    const { colors, depthStencil, count } = targetState(pipeline.target, options);
    return device.createRenderPipelineAsync({
        layout: "auto",
        vertex: { module, entryPoint: pipeline.vertex },
        fragment: pipeline.fragment ? { module, entryPoint: pipeline.fragment, targets: colors } : undefined,
        primitive: { topology: pipeline.isStrip ? "triangle-strip" : "triangle-list" },
        depthStencil,
        multisample: { count },
    });
}

export class CommandPlayer {
    /** @type {(GPUComputePipeline | GPURenderPipeline)[]} */
    #pipelines = [];
    /** @type {Map<Call, GPUBindGroup>} */
    #groups = new Map();
    #uploads;
    #uploaded = 0;

    /**
     * @param {GPUDevice} device
     * @param {Scene} scene
     */
    constructor(device, scene) {
        this.device = device;
        this.scene = scene;
        this.buffers = scene.manifest.buffers.map((descriptor) => device.createBuffer(descriptor));
        this.textures = scene.manifest.textures.map(({ width, height, levels, format, usage }) =>
            device.createTexture({ size: [width, height], mipLevelCount: levels, format, usage }),
        );
        this.#uploads = device.createBuffer({
            size: UPLOAD_BYTES,
            usage: GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST,
        });
    }

    /**
     * @param {string} code
     * @param {Options} options
     */
    async compile(code, options) {
        const module = this.device.createShaderModule({ code });
        const fault = (await module.getCompilationInfo()).messages.find((message) => message.type === "error");
        if (fault) throw new Error(`the shaders do not compile, at line ${fault.lineNum}: ${fault.message}`);
        const pipelines = this.scene.manifest.pipelines.map((it) => createPipeline(this.device, module, it, options));
        this.#pipelines = await Promise.all(pipelines);
    }

    /** @param {TextureReference} reference */
    #view({ index, level }) {
        return this.textures[index].createView(level === null ? {} : { baseMipLevel: level, mipLevelCount: 1 });
    }

    /**
     * @param {Reference} reference
     * @returns {GPUBindingResource}
     */
    #resource(reference) {
        if (reference.kind === "buffer") return { buffer: this.buffers[reference.index] };
        if (reference.kind === "texture") return this.#view(reference);
        return this.device.createSampler({ magFilter: "linear", minFilter: "linear", ...SAMPLERS[reference.sampler] });
    }

    /**
     * Sets a pipeline and its resources. Its bind group is made on first use.
     * @param {GPUComputePassEncoder | GPURenderPassEncoder} pass
     * @param {Call} call
     */
    set(pass, call) {
        const pipeline = this.#pipelines[call.pipeline];
        if (!this.#groups.has(call)) {
            const entries = Object.entries(call.bindings).map(([number, reference]) => {
                return { binding: Number(number), resource: this.#resource(reference) };
            });
            this.#groups.set(call, this.device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
        }
        pass.setPipeline(/** @type {GPUComputePipeline & GPURenderPipeline} */ (pipeline));
        pass.setBindGroup(0, this.#groups.get(call));
    }

    /**
     * Unlike the queue's own writes, this takes effect in the order of the encoder's other commands.
     * @param {GPUCommandEncoder} encoder
     * @param {number} buffer
     * @param {ArrayBuffer | Uint8Array<ArrayBuffer>} bytes
     */
    write(encoder, buffer, bytes) {
        const start = this.#uploaded + bytes.byteLength > UPLOAD_BYTES ? 0 : this.#uploaded;
        this.device.queue.writeBuffer(this.#uploads, start, bytes);
        encoder.copyBufferToBuffer(this.#uploads, start, this.buffers[buffer], 0, bytes.byteLength);
        this.#uploaded = start + bytes.byteLength;
    }

    /**
     * @param {GPUCommandEncoder} encoder
     * @param {Dispatch[]} dispatches
     */
    compute(encoder, dispatches) {
        const pass = encoder.beginComputePass();
        for (const { call, workgroups } of dispatches) {
            this.set(pass, call);
            if (workgroups.kind === "fixed") pass.dispatchWorkgroups(...workgroups.counts);
            else pass.dispatchWorkgroupsIndirect(this.buffers[workgroups.buffer], workgroups.offset);
        }
        pass.end();
    }

    /**
     * @param {GPUCommandEncoder} encoder
     * @param {Command} command
     */
    play(encoder, command) {
        if (command.kind === "write") {
            this.write(encoder, command.buffer, this.scene.bytes(command.bytes));
        } else if (command.kind === "fill") {
            this.device.queue.writeBuffer(this.buffers[command.buffer], 0, this.scene.bytes(command.bytes));
        } else if (command.kind === "upload") {
            const { width, height, channels } = command.texels;
            const texels = this.scene.decode(command.texels);
            const rows = { bytesPerRow: width * channels * texels.BYTES_PER_ELEMENT };
            this.device.queue.writeTexture({ texture: this.textures[command.texture] }, texels, rows, [width, height]);
        } else if (command.kind === "compute") {
            this.compute(encoder, command.dispatches);
        } else if (command.kind === "copy") {
            const texture = this.textures[command.texture];
            const rows = { buffer: this.buffers[command.buffer], bytesPerRow: command.bytesPerRow };
            encoder.copyBufferToTexture(rows, { texture }, [texture.width, texture.height]);
        } else {
            const pass = encoder.beginRenderPass({
                colorAttachments: command.targets.map((it) => ({
                    view: this.#view(it),
                    loadOp: "clear",
                    storeOp: "store",
                })),
            });
            for (const call of command.calls) {
                this.set(pass, call);
                pass.draw(3);
            }
            pass.end();
        }
    }

    destroy() {
        [...this.buffers, ...this.textures, this.#uploads].forEach((resource) => resource.destroy());
    }
}
