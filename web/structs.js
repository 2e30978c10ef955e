// Packs values into the structs of the shaders, by the layouts that the manifest gives.

/** @import { Layout, Struct, StructLayout, Value, Vector } from "./manifest.d.ts" */

/**
 * @param {DataView} target
 * @param {number} offset
 * @param {Layout} layout
 * @param {Value} value
 */
function store(target, offset, layout, value) {
    if (layout.kind === "struct") {
        for (const member of layout.members) {
            const part = /** @type {Struct} */ (value)[member.name];
            if (part === undefined) throw new Error(`the shaders need a value for ${member.name}`);
            store(target, offset + member.offset, member.layout, part);
        }
    } else if (layout.kind === "list") {
        const items = /** @type {Value[]} */ (value);
        items.forEach((item, index) => store(target, offset + index * layout.stride, layout.element, item));
    } else {
        const numbers = typeof value === "number" ? [value] : /** @type {Vector} */ (value);
        for (let index = 0; index < layout.count; index++) {
            if (!Number.isFinite(numbers[index]))
                throw new RangeError("a number of a view or a collider is not finite");
            // Whole numbers wrap round, which gives the right bits whether they are signed or not.
            if (layout.scalar === "f32") target.setFloat32(offset + 4 * index, numbers[index], true);
            else target.setUint32(offset + 4 * index, numbers[index], true);
        }
    }
}

/**
 * @param {StructLayout} layout
 * @param {Struct[]} structs
 */
export function packStructs(layout, structs) {
    const target = new DataView(new ArrayBuffer(layout.size * structs.length));
    structs.forEach((struct, index) => store(target, index * layout.size, layout, struct));
    return target.buffer;
}
