// The exported web page in Chromium, against `sward render`.

import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import {
    PATIENCE,
    ROOT,
    changedShare,
    colorError,
    freshFolder,
    launch,
    meanColor,
    readPng,
    serve,
    sward,
    writeGraph,
} from "./support.js";

const [WIDTH, HEIGHT] = [480, 270];
const GRASS = `"g": (kind: "grass_field", params: {"size": 8, "density": 250, "width": 0.016})`;
const folder = freshFolder("web");
const { server, addressOf } = await serve();
const browser = await launch();
after(() => browser.close().then(() => server.close()));

function exported(name, graph) {
    sward(
        "export",
        graph,
        "--target",
        "web",
        "--size",
        `${WIDTH}x${HEIGHT}`,
        "--duration",
        4,
        "-o",
        path.join(folder, name),
    );
    return path.join(folder, name, "index.html");
}

async function open(address, { state = "ready", before } = {}) {
    const page = await browser.newPage({ viewport: { width: WIDTH, height: HEIGHT } });
    page.setDefaultTimeout(PATIENCE);
    page.requested = [];
    page.on("request", (request) => page.requested.push(request.url()));
    if (before) await page.addInitScript(before);
    await page.goto(address);
    await page.waitForSelector("body:not([data-state=loading])", { state: "attached" });
    assert.equal(await page.getAttribute("body", "data-state"), state, await page.textContent("#notice"));
    await page.addStyleTag({ content: "#help { visibility: hidden; }" });
    return page;
}

async function picture(page, name) {
    return readPng(await page.screenshot({ path: path.join(folder, `${name}.png`) }));
}

/** Waits until the page's picture is one that `isWanted` takes. */
async function until(page, name, isWanted) {
    for (const end = Date.now() + PATIENCE / 3; Date.now() < end;) {
        if (isWanted(await picture(page, name))) return;
    }
    assert.fail(`the page never showed ${name}`);
}

const still = writeGraph(
    path.join(folder, "still.ron"),
    `${GRASS}, "s": (kind: "scene", params: {"eye": (0, 2, 3), "target": (0, 0, 0)}, wires: {"grass": "g"})`,
);
const stillPage = exported("still", still);

for (const [name, time] of [
    ["meadow", 1],
    ["roller", 2.5],
    ["island", 0],
    ["garden", 0],
]) {
    test(`the page of ${name}.ron shows what sward renders, and loads only its own files`, async (context) => {
        const graph = path.join(ROOT, "graphs", `${name}.ron`);
        const address = addressOf(exported(name, graph));
        const reference = path.join(folder, `${name}_sward.png`);
        sward("render", graph, "--size", `${WIDTH}x${HEIGHT}`, "--time", time, "-o", reference);
        const page = await open(`${address}?time=${time}`);
        const [shown, rendered] = [await picture(page, `${name}_page`), readPng(reference)];
        const error = colorError(meanColor(shown), meanColor(rendered));
        context.diagnostic(`the mean colours are ${(100 * error).toFixed(2)}% apart`);
        assert.ok(error < 0.03, `${error}`);
        // The mean would miss a wrong camera or a missing trail.
        assert.ok(changedShare(shown, rendered) < 0.25, `${changedShare(shown, rendered)}`);
        assert.equal(changedShare(shown, await picture(page, `${name}_held`)), 0);
        assert.deepEqual(
            page.requested.filter((it) => !it.startsWith(path.posix.dirname(address))),
            [],
        );
        await page.close();
    });
}

test("blades move in the wind", async () => {
    const graph = writeGraph(
        path.join(folder, "windy.ron"),
        `${GRASS}, "w": (kind: "wind"),
        "s": (kind: "scene", params: {"clouds": 0}, wires: {"grass": "g", "wind": "w"})`,
    );
    const address = addressOf(exported("windy", graph));
    const pictures = [];
    for (const time of [0, 0.5]) {
        const page = await open(`${address}?time=${time}`);
        pictures.push(await picture(page, `windy_${time}`));
        await page.close();
    }
    assert.ok(changedShare(...pictures, (_, y) => y > HEIGHT / 2) > 0.2);
    assert.equal(
        changedShare(...pictures, (_, y) => y < HEIGHT / 5),
        0,
    );
    const live = await open(address);
    const first = await picture(live, "windy_first");
    await until(live, "windy_later", (later) => changedShare(first, later) > 0.1);
    await live.close();
});

test("opened from the disk, the pointer parts the grass and a drag orbits", async () => {
    // The page lowers its quality when frames are slow, which would change every pixel.
    const page = await open(pathToFileURL(stillPage).href, { before: () => (performance.now = () => 0) });
    const untouched = await picture(page, "untouched");
    const distance = (x, y) => Math.hypot(x - WIDTH / 2, y - HEIGHT / 2);
    await page.mouse.move(WIDTH / 2, HEIGHT / 2);
    await until(page, "parted", (now) => changedShare(untouched, now, (x, y) => distance(x, y) < 20) > 0.4);
    assert.ok(changedShare(untouched, await picture(page, "parted"), (x, y) => distance(x, y) > 130) < 0.01);
    await page.mouse.down();
    await page.mouse.move(WIDTH / 2 + 60, HEIGHT / 2 - 30);
    await until(page, "orbited", (now) => changedShare(untouched, now, (x, y) => distance(x, y) > 130) > 0.4);
    await page.close();
});

test("without WebGPU it shows a still and says why, and a name stays text", async () => {
    const name = `<img src=x onerror=alert(1)> "&amp;' {{title}} {{script}}`;
    const graph = writeGraph(path.join(folder, `${name}.ron`), `${GRASS}, "s": (kind: "scene", wires: {"grass": "g"})`);
    const index = exported("named", graph);
    const page = await open(addressOf(index), { state: "error", before: () => delete Navigator.prototype.gpu });
    assert.match(await page.textContent("#notice"), /still picture.*no WebGPU/);
    assert.deepEqual([await page.title(), await page.locator("img").count()], [name, 1]);
    assert.equal(await page.locator("img").evaluate((image) => image.checkVisibility() && image.naturalWidth), WIDTH);
    rmSync(path.join(folder, "named/scene.js"));
    assert.match(
        await (await open(addressOf(index), { state: "error" })).textContent("#notice"),
        /scene\.js is missing/,
    );
});

test("a game draws the blades into its own pass, against its own depth", async () => {
    const game = path.join(folder, "still/game.html");
    writeFileSync(game, "<!doctype html>");
    const page = await browser.newPage();
    await page.goto(addressOf(game));
    const covers = await page.evaluate(async () => {
        const { Grass, Scene } = await import("./sward-grass.js");
        const device = await (await navigator.gpu.requestAdapter()).requestDevice();
        device.pushErrorScope("validation");
        const grass = await Grass.create(device, await Scene.load("scene.js"), {
            colorFormat: "rgba8unorm",
            depthFormat: "depth24plus",
        });
        const size = [64, 64];
        const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
        const [color, depth] = ["rgba8unorm", "depth24plus"].map((format) =>
            device.createTexture({ size, format, usage }),
        );
        // Straight down from 2 m, on a square of 1 m. Depth is 0.5 on the ground.
        const view = [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, -2, 1];
        const projection = [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, -0.25, 0, 0, 0, 0, 1];
        const covers = [];
        for (const depthClearValue of [1, 0.45, 0.2]) {
            const encoder = device.createCommandEncoder();
            grass.step(encoder, 1 / 60);
            grass.prepare(encoder, { view, projection, width: 64, height: 64 });
            const pass = encoder.beginRenderPass({
                colorAttachments: [{ view: color.createView(), loadOp: "clear", storeOp: "store" }],
                depthStencilAttachment: {
                    view: depth.createView(),
                    depthClearValue,
                    depthLoadOp: "clear",
                    depthStoreOp: "store",
                },
            });
            grass.draw(pass);
            pass.end();
            const buffer = device.createBuffer({
                size: 256 * 64,
                usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
            });
            encoder.copyTextureToBuffer({ texture: color }, { buffer, bytesPerRow: 256 }, size);
            device.queue.submit([encoder.finish()]);
            await buffer.mapAsync(GPUMapMode.READ);
            covers.push(new Uint32Array(buffer.getMappedRange()).filter((pixel) => pixel !== 0).length / 64 ** 2);
        }
        const error = await device.popErrorScope();
        if (error) throw new Error(error.message);
        return covers;
    });
    const [all, above20cm, above120cm] = covers;
    assert.ok(all > 0.2 && all < 0.9 && above20cm > 0.05 && above20cm < all && above120cm === 0, `${covers}`);
});
