// Vectors as arrays of numbers, and matrices as four columns in one array.

/** @import { Vector } from "./manifest.d.ts" */

/** @type {(a: Vector, b: Vector) => number[]} */
export const add = (a, b) => Array.from(a, (value, axis) => value + b[axis]);

/** @type {(a: Vector, b: Vector) => number[]} */
export const subtract = (a, b) => Array.from(a, (value, axis) => value - b[axis]);

/** @type {(a: Vector, factor: number) => number[]} */
export const scale = (a, factor) => Array.from(a, (value) => value * factor);

/** @type {(a: Vector, b: Vector, share: number) => number[]} */
export const lerp = (a, b, share) => add(a, scale(subtract(b, a), share));

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => Array.from(a).reduce((sum, value, axis) => sum + value * b[axis], 0);

/** @type {(a: Vector) => number} */
export const length = (a) => Math.sqrt(dot(a, a));

/** @type {(a: Vector, fallback: number[]) => number[]} */
export const unitOr = (a, fallback) => (length(a) > 1e-12 ? scale(a, 1 / length(a)) : fallback);

/** @type {(a: Vector, b: Vector) => number[]} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/**
 * The first three numbers of a matrix's row.
 * @type {(matrix: Vector, index: number) => number[]}
 */
export const row = (matrix, index) => [matrix[index], matrix[4 + index], matrix[8 + index]];

/** @type {(a: Vector, b: Vector) => number[]} */
export function multiply(a, b) {
    return Array.from({ length: 16 }, (_, index) => {
        const line = index % 4;
        const column = index - line;
        return [0, 1, 2, 3].reduce((sum, term) => sum + a[4 * term + line] * b[column + term], 0);
    });
}

/**
 * The columns of the inverse of the 3 by 3 matrix that has these rows.
 * @type {(x: Vector, y: Vector, z: Vector) => number[][]}
 */
export function inverseOfRows(x, y, z) {
    const determinant = dot(x, cross(y, z));
    return [cross(y, z), cross(z, x), cross(x, y)].map((column) => scale(column, 1 / determinant));
}
