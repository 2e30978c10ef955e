// Runs in the browser: scatters exported tufts over their maps in three.js, as an engine's foliage tool would.

import * as THREE from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

// Sward's filmic curve, so that both pictures are shown alike.
THREE.ShaderChunk.tonemapping_pars_fragment = THREE.ShaderChunk.tonemapping_pars_fragment.replace(
    "vec3 CustomToneMapping( vec3 color ) { return color; }",
    `vec3 CustomToneMapping(vec3 light) {
        vec4 both = vec4(light, max(max(light.r, light.g), light.b));
        vec4 gain = (2.2 * both + 0.16) / (both * (2.16 * both + 0.85) + 0.22);
        return light * mix(gain.rgb, vec3(gain.a), clamp(0.52 - 0.048 * both.a, 0.0, 0.4));
    }`,
);

// three.js averages its samples in sRGB, which would darken the mean of thin blades.
const renderer = new THREE.WebGLRenderer({ antialias: false, alpha: true, preserveDrawingBuffer: true });
renderer.toneMapping = THREE.CustomToneMapping;
document.body.append(renderer.domElement);

/** A picture as a function from s and t to its bytes there. */
async function loadMap(address) {
    const bitmap = await createImageBitmap(await (await fetch(address)).blob(), { colorSpaceConversion: "none" });
    const { width, height } = bitmap;
    const context = new OffscreenCanvas(width, height).getContext("2d");
    context.drawImage(bitmap, 0, 0);
    const { data } = context.getImageData(0, 0, width, height);
    return (s, t) => data.subarray(4 * (Math.floor(t * height) * width + Math.floor(s * width))).subarray(0, 3);
}

async function scatter(prefix, species, settings, size) {
    const [density, height, color] = await Promise.all(
        ["density", "height", "color"].map((it) => loadMap(`${prefix}_${it}_${species}.png`)),
    );
    const random = () => THREE.MathUtils.seededRandom();
    const instances = [];
    for (let tries = settings.tufts * size[0] * size[1]; tries > 0; tries--) {
        const [s, t] = [random(), random()];
        if (255 * random() >= density(s, t)[0]) continue;
        const matrix = new THREE.Matrix4().makeRotationY(2 * Math.PI * random());
        matrix.scale(new THREE.Vector3(1, (settings.height_scale * height(s, t)[0]) / 255, 1));
        matrix.setPosition((s - 0.5) * size[0], 0, (t - 0.5) * size[1]);
        const tint = new THREE.Color().setRGB(...Array.from(color(s, t), (byte) => byte / 255), THREE.SRGBColorSpace);
        instances.push({ matrix, tint: tint.multiply(new THREE.Color(...settings.color.map((it) => 1 / it))) });
    }
    return instances;
}

/** The ground is level. `prefix` is the address of the files without their endings. */
export async function loadField(prefix, bladesAddress) {
    THREE.MathUtils.seededRandom(1);
    const tufts = await new GLTFLoader().loadAsync(`${prefix}_tufts.glb`);
    const { size, species, light } = tufts.userData;
    const layers = { 0: new THREE.Group(), 1: new THREE.Group(), 2: new THREE.Group() };
    for (const [index, settings] of species.entries()) {
        const instances = await scatter(prefix, index, settings, size);
        const variants = tufts.scene.children.filter((node) => node.name.startsWith(`tuft_${index}_`));
        for (const [variant, node] of variants.entries()) {
            const own = instances.filter((_, place) => place % variants.length === variant);
            node.children.forEach(({ geometry, material }, level) => {
                const mesh = new THREE.InstancedMesh(geometry, material, own.length);
                own.forEach(({ matrix }, place) => mesh.setMatrixAt(place, matrix));
                own.forEach(({ tint }, place) => mesh.setColorAt(place, tint));
                layers[level].add(mesh);
            });
        }
    }
    layers.blades = (await new GLTFLoader().loadAsync(bladesAddress)).scene.getObjectByName("blades");

    const map = await new THREE.TextureLoader().loadAsync(`${prefix}_ground_base_color.png`);
    map.colorSpace = THREE.SRGBColorSpace;
    const ground = new THREE.Mesh(
        new THREE.PlaneGeometry(...size).rotateX(-Math.PI / 2),
        new THREE.MeshStandardMaterial({ map, roughness: 1 }),
    );
    const sun = new THREE.DirectionalLight(new THREE.Color(...light.sun), Math.PI);
    sun.position.set(...light.to_sun);
    const sky = new THREE.AmbientLight(new THREE.Color(...light.ambient), Math.PI);

    /** Returns a PNG's bytes in Base64. Without the ground, its alpha is the cover. */
    return ({ layer, hasGround, eye, target, fov, width, height }) => {
        const scene = new THREE.Scene().add(sun, sky, layers[layer]);
        if (hasGround) scene.add(ground);
        const camera = new THREE.PerspectiveCamera(fov, width / height, 0.1, 100);
        camera.position.set(...eye);
        camera.lookAt(...target);
        renderer.setSize(width, height);
        renderer.render(scene, camera);
        return renderer.domElement.toDataURL().split(",")[1];
    };
}
