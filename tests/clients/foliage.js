// Exported foliage in three.js, against Sward's own picture and blades. The Khronos validator sees every glTF.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { after, test } from "node:test";

import validator from "gltf-validator";

import { ROOT, colorError, freshFolder, launch, meanColor, readPng, serve, sward, writeGraph } from "./support.js";

const [DISTANCE, ELEVATION, FOV, SIDE] = [10, (25 * Math.PI) / 180, 16, 256];
const BEARINGS = [20, 110, 200, 290].map((degrees) => (degrees * Math.PI) / 180);
const folder = freshFolder("foliage");
const { server, addressOf } = await serve();
const browser = await launch();
after(() => browser.close().then(() => server.close()));

const example = (name) => path.join(ROOT, "graphs", `${name}.ron`);
const plot = (name, params) =>
    writeGraph(
        path.join(folder, `${name}.ron`),
        `"grass": (kind: "grass_field", params: {${params}}), "scene": (kind: "scene", wires: {"grass": "grass"})`,
    );
/** Each is cut down to a level square that fills the view, so that all its blades can be exported. */
const CASES = [
    { graph: plot("plain", ""), scene: "scene", fields: ["grass"] },
    { graph: plot("sparse", `"density": 90`), scene: "scene", fields: ["grass"] },
    { graph: example("meadow"), scene: "evening", fields: ["grass", "seed_heads", "lupins"] },
    { graph: example("tussocks"), scene: "steppe", fields: ["grass"] },
];

async function assertValid(file) {
    const { issues } = await validator.validateBytes(new Uint8Array(readFileSync(file)));
    assert.deepEqual(
        issues.messages.filter(({ severity }) => severity <= 1),
        [],
    );
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const meanOfColors = (colors) => [0, 1, 2].map((channel) => mean(colors.map((color) => color[channel])));
const coverOf = ({ data }) => mean(data.filter((_, index) => index % 4 === 3)) / 255;

for (const { graph, scene, fields } of CASES) {
    const name = path.basename(graph, ".ron");
    test(`from 10 m, each level of ${name} has Sward's colour and cover`, async (context) => {
        const settings = [
            ...fields.map((it) => `${it}.size=11`),
            `${fields[0]}.terrain=0`,
            `${scene}.haze=0`,
            `${scene}.clouds=0`,
            `${scene}.exposure=0`,
        ];
        const source = [graph, ...settings.flatMap((setting) => ["--set", setting])];
        sward("export", ...source, "--target", "foliage", "-o", folder);
        sward("export", ...source, "--target", "gltf", "--blades", 400_000, "-o", folder);
        const prefix = path.join(folder, name);
        await assertValid(`${prefix}_tufts.glb`);

        const page = await browser.newPage();
        await page.goto(addressOf(path.join(ROOT, "tests/clients/foliage.html")));
        const load = async (addresses) => (await import("./foliage-page.js")).loadField(...addresses);
        const draw = await page.evaluateHandle(load, [prefix, `${prefix}.glb`].map(addressOf));
        const views = BEARINGS.map((bearing) => {
            const eye = [Math.sin(bearing), Math.tan(ELEVATION), Math.cos(bearing)].map(
                (it) => it * DISTANCE * Math.cos(ELEVATION),
            );
            return { eye, target: [0, 0, 0], fov: FOV, width: SIDE, height: SIDE };
        });
        const pictures = async (layer, hasGround) => {
            const all = [];
            for (const [index, view] of views.entries()) {
                const png = Buffer.from(
                    await draw.evaluate((it, shot) => it(shot), { ...view, layer, hasGround }),
                    "base64",
                );
                if (hasGround) writeFileSync(`${prefix}_level_${layer}_${index}.png`, png);
                all.push(readPng(png));
            }
            return all;
        };
        const rendered = views.map(({ eye }, index) => {
            const camera = [`eye=(${eye})`, "target=0", `fov=${FOV}`].flatMap((it) => ["--set", `${scene}.${it}`]);
            sward("render", ...source, ...camera, "--size", SIDE, "-o", `${prefix}_sward_${index}.png`);
            return meanColor(readPng(`${prefix}_sward_${index}.png`));
        });
        const cover = mean((await pictures("blades", false)).map(coverOf));

        const errors = [];
        for (const level of [0, 1, 2]) {
            const colors = (await pictures(level, true)).map(meanColor);
            const inColor = colorError(meanOfColors(colors), meanOfColors(rendered));
            const worst = Math.max(...colors.map((color, index) => colorError(color, rendered[index])));
            const inCover = mean((await pictures(level, false)).map(coverOf)) / cover - 1;
            const [first, second, third] = [inColor, worst, inCover].map((share) => (100 * share).toFixed(1));
            context.diagnostic(
                `level ${level}: colour ${first}% (${second}% from the worst side), cover ${third}% of ${cover.toFixed(2)}`,
            );
            errors.push(inColor, Math.abs(inCover));
        }
        await page.close();
        assert.ok(Math.max(...errors) < 0.1, `${errors}`);
    });
}

test("a scene with objects and a material are valid glTF", async () => {
    for (const name of ["roller", "balls", "brick_wall", "island", "marble_urn"]) {
        sward("export", example(name), "--target", "gltf", "--size", 64, "--blades", 2000, "--time", 0.1, "-o", folder);
        await assertValid(path.join(folder, `${name}.glb`));
    }
});
