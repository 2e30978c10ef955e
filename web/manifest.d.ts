// The types of a scene's manifest, which `src/grass/web` writes, and of the calls that a game makes.

export type Vector = ArrayLike<number>;
export interface Span {
    start: number;
    length: number;
}
export interface Floats {
    bytes: Span;
    width: number;
    height: number;
    channels: number;
}

export type Layout =
    | { kind: "numbers"; scalar: "f32" | "u32" | "i32"; count: number }
    | { kind: "list"; element: Layout; stride: number; count: number }
    | StructLayout;
export interface StructLayout {
    kind: "struct";
    members: { name: string; offset: number; layout: Layout }[];
    size: number;
}
export type Value = number | Vector | Value[] | Struct;
export interface Struct {
    [name: string]: Value;
}

export type SamplerKind = "clamped" | "repeated" | "shadow" | "reversedShadow";
export interface TextureReference {
    kind: "texture";
    index: number;
    level: number | null;
}
export type Reference =
    { kind: "buffer"; index: number } | TextureReference | { kind: "sampler"; sampler: SamplerKind };
export type RenderTarget =
    { kind: "maps"; formats: GPUTextureFormat[]; adds: boolean } | { kind: "shadowMap" } | { kind: "picture" };
export type Pipeline =
    | { kind: "compute"; entry: string }
    | { kind: "render"; vertex: string; fragment: string | null; isStrip: boolean; target: RenderTarget };
export interface Call {
    pipeline: number;
    bindings: Record<string, Reference>;
}
export interface Dispatch {
    call: Call;
    workgroups: { kind: "fixed"; counts: [number, number] } | { kind: "indirect"; buffer: number; offset: number };
}
export type Draw =
    | { kind: "blades"; call: Call; buffer: number; offsets: number[] }
    | { kind: "plants"; call: Call; buffer: number; offsets: number[] }
    | { kind: "ground"; call: Call; buffer: number; offset: number }
    | { kind: "colliders"; call: Call }
    | { kind: "part"; call: Call; vertices: number }
    | { kind: "sky"; call: Call };
export type Command =
    | { kind: "write"; buffer: number; bytes: Span }
    | { kind: "fill"; buffer: number; bytes: Span }
    | { kind: "upload"; texture: number; texels: Floats }
    | { kind: "compute"; dispatches: Dispatch[] }
    | { kind: "bake"; targets: TextureReference[]; calls: Call[] }
    | { kind: "copy"; buffer: number; texture: number; bytesPerRow: number };

export interface Track {
    columns: { name: string; width: number }[];
    rows: number;
    samples: number;
    stepsPerSample: number;
    values: Floats;
}
export type TrackName = "wind" | "camera" | "light" | "objects";
export type Row = Record<string, number[]>;
export interface Range {
    start: number;
    end: number;
}

export interface Constants {
    stepsPerSecond: number;
    mostSteps: number;
    mostColliders: number;
    cloudSize: number;
    frequencyStep: number;
    octaveTurn: number[];
    gustCells: number[];
    gustChange: number;
    hazeHeight: number;
    orthographicLens: number;
    shadowTexelsPerPixel: number;
    plainHeight: number;
    hasTerrain: boolean;
    size: number[];
    bladeLength: number;
    usesLists: boolean;
    debug: number;
}

export interface Manifest {
    version: number;
    shader: string;
    layouts: Record<"ViewUniforms" | "StepUniforms" | "ColliderInstance", StructLayout>;
    constants: Constants;
    buffers: { size: number; usage: number }[];
    textures: { width: number; height: number; levels: number; format: GPUTextureFormat; usage: number }[];
    pipelines: Pipeline[];
    install: Command[];
    step: Dispatch[];
    terrainShadow: Command;
    casters: Dispatch[];
    shadows: Draw[];
    view: Dispatch[];
    picture: Draw[];
    inputs: {
        view: number;
        stepping: number;
        steppedColliders: number;
        drawnColliders: number;
        indices: number;
        shadowMap: number;
        ballIndices: Range;
        boxIndices: Range;
    };
    terrain: Floats | null;
    tracks: Record<TrackName, Track>;
}

/** What `scene.js` holds. The data is a zlib stream in Base64. */
export interface StoredScene {
    manifest: Manifest;
    data: string;
}

export interface Options {
    /** Colours are written linear, so it should be a float or an sRGB format. */
    colorFormat: GPUTextureFormat;
    depthFormat: GPUTextureFormat;
    sampleCount?: number;
    /** Near is 1, and far is 0. */
    reversedDepth?: boolean;
    sky?: boolean;
    /** The terrain, the meshes that grass grows on, and the props. */
    ground?: boolean;
    /** Draws the colliders as plain solids. */
    colliders?: boolean;
    /** Plays the scene's own objects beside yours. */
    objects?: boolean;
    toneMaps?: boolean;
}

/** A box that is grown by a radius. Without a `core` it is a ball. */
export interface Collider {
    /** It is followed from frame to frame by this, so that it skips no blade however fast it is. */
    id?: number | string;
    position: Vector;
    radius: number;
    /** Half the sides of the inner box. */
    core?: Vector;
    /** A quaternion: x, y, z and w. */
    rotation?: Vector;
    color?: Vector;
    isStriped?: boolean;
    /** It pushes blades, and is not drawn. */
    isHidden?: boolean;
}

/** A matrix is four columns, and clip space is WebGPU's. */
export interface View {
    view: Vector;
    projection: Vector;
    width: number;
    height: number;
    /** From 0.01 to 1: roughly the share of the usual blades to draw. */
    detail?: number;
}

export interface Camera {
    eye: number[];
    target: number[];
    fov: number;
}
