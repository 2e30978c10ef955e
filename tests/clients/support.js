// What the checks share: the program, a folder for its files, a server for those, and Chromium.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const PROGRAM = process.env.SWARD ?? path.join(ROOT, "target/debug/sward");
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".jpg": "image/jpeg", ".png": "image/png" };
const SOFTWARE_WEBGPU = [
    "--enable-unsafe-webgpu",
    "--use-webgpu-adapter=swiftshader",
    "--enable-unsafe-swiftshader",
    "--use-angle=swiftshader",
    "--enable-features=Vulkan",
    "--use-vulkan=swiftshader",
];
export const PATIENCE = 300_000;

/** An empty folder that is left behind, so that its pictures can be looked at. */
export function freshFolder(name) {
    const folder = path.join(ROOT, "target/clients", name);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    return folder;
}

export function sward(...words) {
    return execFileSync(PROGRAM, words.map(String), { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
}

export function writeGraph(file, nodes) {
    writeFileSync(file, `(version: 1, nodes: {${nodes}})`);
    return file;
}

/** Serves the project on loopback. Returns the server, and a function from a file to its address. */
export async function serve() {
    const server = createServer(async (request, response) => {
        const file = path.join(ROOT, decodeURIComponent(new URL(request.url, "http://localhost").pathname));
        const content = file.startsWith(ROOT) ? await readFile(file).catch(() => undefined) : undefined;
        response.writeHead(content ? 200 : 404, {
            "content-type": TYPES[path.extname(file)] ?? "application/octet-stream",
        });
        response.end(content);
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    const origin = `http://127.0.0.1:${server.address().port}`;
    const addressOf = (file) =>
        `${origin}/${path.relative(ROOT, file).split(path.sep).map(encodeURIComponent).join("/")}`;
    return { server, addressOf };
}

export function launch() {
    const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    return chromium.launch({ executablePath, args: [...SOFTWARE_WEBGPU, "--disable-quic"] });
}

export function readPng(source) {
    return PNG.sync.read(typeof source === "string" ? readFileSync(source) : source);
}

function linear(byte) {
    const value = byte / 255;
    return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

/** Red, green and blue, in linear light. */
export function meanColor({ data }) {
    const sums = [0, 0, 0, 0];
    data.forEach((byte, index) => (sums[index % 4] += linear(byte)));
    return sums.slice(0, 3).map((sum) => sum / (data.length / 4));
}

/** The distance between two colours, as a share of the second. */
export function colorError(found, wanted) {
    return Math.hypot(...found.map((value, channel) => value - wanted[channel])) / Math.hypot(...wanted);
}

/** The share of the pixels that clearly differ, among those that `counts` takes. */
export function changedShare(first, second, counts = () => true) {
    let [changed, all] = [0, 0];
    for (let pixel = 0; pixel < first.width * first.height; pixel++) {
        if (!counts(pixel % first.width, Math.floor(pixel / first.width))) continue;
        all++;
        changed += [0, 1, 2].some((it) => Math.abs(first.data[4 * pixel + it] - second.data[4 * pixel + it]) > 12);
    }
    return changed / all;
}
