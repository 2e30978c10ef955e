// These functions share out a buffer of fixed size among claims, and give each its place in it. `find_key_limit`
// decides which are granted, and `scan` sums them up into places.
//
// One workgroup does this, each thread for a chunk of the list. Only sums decide, so the result does not depend on
// the order in which threads run. What has the least keys is granted.

struct Claim {
    key: u32,
    cost: u32,
}

// A thread's part of a list.
struct Chunk {
    start: u32,
    end: u32,
}

const LAST_DIGIT = 255u;

var<workgroup> histogram: array<atomic<u32>, THREADS>;
var<workgroup> key_limit: u32;
var<workgroup> capacity_left: u32;
// For each band, a number from each thread. `scan` replaces them by running sums, and puts the total last.
var<workgroup> partial_sums: array<array<u32, THREADS + 1u>, BANDS>;

fn chunk_of(thread: u32, count: u32) -> Chunk {
    let size = divide_up(count, THREADS);
    return Chunk(min(thread * size, count), min((thread + 1u) * size, count));
}

// The nearer, the less. The low bits tell apart what is equally far.
fn distance_key(distance: f32, index: u32) -> u32 {
    const DISTANCE_MASK = 0x7ffff000u;
    const INDEX_MASK = 0xfffu;
    return (bitcast<u32>(distance) & DISTANCE_MASK) | (index & INDEX_MASK);
}

// The claims with a key below the result fit into `capacity`. It is found a byte at a time, as by a radix sort.
fn find_key_limit(thread: u32, chunk: Chunk, capacity: u32) -> u32 {
    const DIGITS = 4u;
    const DIGIT_BITS = 8u;
    const TOP_DIGIT_SHIFT = 24u;
    if thread == 0u {
        key_limit = 0u;
        capacity_left = capacity;
    }
    for (var round = 0u; round < DIGITS; round++) {
        let shift = TOP_DIGIT_SHIFT - DIGIT_BITS * round;
        atomicStore(&histogram[thread], 0u);
        workgroupBarrier();
        let found = key_limit;
        for (var index = chunk.start; index < chunk.end; index++) {
            let claim = claims[index];
            let digit = (claim.key ^ found) >> shift;
            if digit <= LAST_DIGIT && claim.cost > 0u {
                atomicAdd(&histogram[digit], claim.cost);
            }
        }
        workgroupBarrier();
        if thread == 0u {
            var digit = 0u;
            while digit < LAST_DIGIT && atomicLoad(&histogram[digit]) <= capacity_left {
                capacity_left -= atomicLoad(&histogram[digit]);
                digit++;
            }
            key_limit = found | (digit << shift);
        }
        workgroupBarrier();
    }
    return key_limit;
}

fn is_granted(claim: Claim, limit: u32) -> bool {
    return claim.cost > 0u && claim.key < limit;
}

fn was_short(limit: u32) -> bool {
    const ALL_GRANTED = 0xffffffffu;
    return limit != ALL_GRANTED;
}

fn scan(thread: u32) {
    workgroupBarrier();
    if thread < BANDS {
        var sum = 0u;
        for (var index = 0u; index <= THREADS; index++) {
            let own = partial_sums[thread][index];
            partial_sums[thread][index] = sum;
            sum += own;
        }
    }
    workgroupBarrier();
}
