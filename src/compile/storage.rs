//! This module decides which terms are stored in textures instead of being computed where they are read.
//!
//! There are five reasons to store one. The first three are exact, and serve only readers at pixel centres.
//! - It is costly and is read several times, unless `sharing` finds it cheap to repeat.
//! - It has a kernel, which fills a picture faster than a shader computes its pixels one by one.
//! - Its readers' shader would take too long to compile: see `splits`.
//! - It is read at more coordinates than a budget allows, as under a chain of warps. Readers then interpolate.
//! - A shader would need more terms or textures than it can have.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use glam::{Mat3, Vec2};

use super::lattice::{Lattice, ReadRegion};
use super::sharing::cheap_to_repeat;
use super::splits::add_splits;
use crate::base::Size;
use crate::ir::{Motion, Op, RasterSource, Term, TermId};

/// How often one pass may compute a term that itself reads at other coordinates. A costly leaf gets twice this.
const READ_BUDGET: usize = 16;
/// Keeps the numbers of a pass within a uniform buffer, and the emitter's recursion shallow.
const TERM_LIMIT: usize = 1000;
/// wgpu's default limit is 16.
const TEXTURE_LIMIT: usize = 15;
/// The largest texture that is made only to save time.
const OPTIONAL_BYTES: usize = 270 << 20;
/// A plan has only a few such textures that are larger than this, since all of them may be held at once.
const LARGE_BYTES: usize = 128 << 20;
const MOST_LARGE_BAKES: usize = 2;
/// For the textures of all the kernels of a plan that have only one reader.
const KERNEL_BYTES: usize = 384 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Readers at pixel centres use it, and the others compute the term themselves.
    OnGrid,
    Everywhere,
}

#[derive(Clone, Copy, Debug)]
pub struct Bake {
    pub lattice: Lattice,
    pub reach: Reach,
    /// Whether it had to be much coarser than its readers need.
    pub loses_detail: bool,
}

impl Bake {
    pub fn exact(lattice: Lattice, reach: Reach) -> Self {
        Self { lattice, reach, loses_detail: false }
    }
}

#[derive(Default)]
pub struct Storage {
    /// By term, and by the size of the pictures that read it.
    pub bakes: BTreeMap<TermId, BTreeMap<Size, Bake>>,
    /// The baked terms that some reader still computes.
    also_inline: HashSet<TermId>,
}

/// Every term that the roots depend on, sources first.
pub fn reachable(terms: &[Term], roots: &[TermId]) -> BTreeSet<TermId> {
    let mut found = BTreeSet::new();
    let mut pending = roots.to_vec();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            match &terms[id.0].op {
                Op::Raster(_, RasterSource::Render(field)) => pending.push(*field),
                Op::Raster(_, RasterSource::Task(task)) => pending.extend(&task.inputs),
                _ => pending.extend(terms[id.0].operands().iter()),
            }
        }
    }
    found
}

impl Storage {
    pub fn decide(terms: &[Term], used: &BTreeSet<TermId>, texture_limit: u32) -> Self {
        let mut cuts = HashSet::new();
        let mut splits = HashSet::new();
        let cheap = cheap_to_repeat(terms, used);
        add_cuts(terms, used, &Self::default(), &mut cuts);
        loop {
            let bake_budget = BakeBudget { large_bakes: MOST_LARGE_BAKES, kernel_bytes: KERNEL_BYTES };
            let sweep = BakePlanner {
                terms,
                cuts: &cuts,
                splits: &splits,
                cheap: &cheap,
                texture_limit,
                contexts: Vec::new(),
                bake_budget,
            };
            let storage = sweep.run(used);
            // Each bake is one more texture, which may call for further cuts.
            if !add_cuts(terms, used, &storage, &mut cuts) && !add_splits(terms, used, &storage, &mut splits) {
                return storage;
            }
        }
    }

    /// Whether all its readers take it from a texture.
    pub fn replaces(&self, term: TermId) -> bool {
        self.bakes.contains_key(&term) && !self.also_inline.contains(&term)
    }

    /// The bake that a reader in a picture of `size` uses.
    pub fn serving(&self, term: TermId, size: Size, on_grid: bool) -> Option<&Bake> {
        self.bakes.get(&term)?.get(&size).filter(|bake| on_grid || bake.reach == Reach::Everywhere)
    }
}

/// Whether a read at pixel centres stays on them after `motion`.
pub fn keeps_grid(motion: Motion, size: Size) -> bool {
    matches!(motion, Motion::Pixels(_, of) if of == size)
}

/// One of the coordinates at which a pass reads terms.
#[derive(Clone, Copy)]
struct ReadContext {
    /// The pass's own context.
    root: usize,
    size: Size,
    region: ReadRegion,
    on_grid: bool,
    /// Its first two columns are the pixel's steps across and down, as far as affine motions tell.
    pixel: Mat3,
}

impl ReadContext {
    /// The pixels for each unit of s and of t, but no more than any lattice could have.
    fn density(&self) -> Vec2 {
        let rows = self.pixel.transpose();
        let density = Vec2::new(rows.x_axis.length(), rows.y_axis.length()).recip();
        density.min(self.size.as_vec2() * 64.0).max(Vec2::ONE)
    }
}

/// What is left for the textures that only save time. Those nearest to the outputs save the most, and ask first.
struct BakeBudget {
    large_bakes: usize,
    kernel_bytes: usize,
}

impl BakeBudget {
    fn grant_shared(&mut self, bytes: usize) -> bool {
        bytes <= LARGE_BYTES || bytes <= OPTIONAL_BYTES && take(&mut self.large_bakes, 1)
    }

    fn grant_kernel(&mut self, bytes: usize) -> bool {
        bytes <= LARGE_BYTES && take(&mut self.kernel_bytes, bytes)
    }
}

fn take(left: &mut usize, amount: usize) -> bool {
    left.checked_sub(amount).map(|rest| *left = rest).is_some()
}

/// Walks from the readers to the sources, and hands each term the contexts in which it is read.
struct BakePlanner<'a> {
    terms: &'a [Term],
    cuts: &'a HashSet<TermId>,
    splits: &'a HashSet<TermId>,
    cheap: &'a HashSet<TermId>,
    texture_limit: u32,
    contexts: Vec<ReadContext>,
    bake_budget: BakeBudget,
}

impl BakePlanner<'_> {
    fn run(mut self, used: &BTreeSet<TermId>) -> Storage {
        let mut storage = Storage::default();
        let mut demands: HashMap<TermId, Vec<usize>> = HashMap::new();
        for &id in used.iter().rev() {
            let mut readers = demands.remove(&id).unwrap_or_default();
            readers.sort_unstable_by_key(|&reader| (self.contexts[reader].size, reader));
            readers.dedup();
            let term = &self.terms[id.0];
            if matches!(term.op, Op::Call(_) | Op::At { .. }) {
                readers = self.bake(id, &readers, &mut storage);
            }
            match &term.op {
                Op::Raster(size, RasterSource::Render(field)) => {
                    demands.entry(*field).or_default().push(self.new_root(
                        *size,
                        ReadRegion::unit_square(),
                        &Bake::exact(Lattice::of_picture(*size), Reach::OnGrid),
                    ));
                }
                Op::At { field, coordinate, steps, motion } => {
                    for operand in steps.iter().flatten().chain([coordinate]) {
                        demands.entry(*operand).or_default().extend(&readers);
                    }
                    demands.entry(*field).or_default().extend(readers.iter().map(|&outer| self.moved(outer, *motion)));
                }
                _ => term.operands().iter().for_each(|operand| demands.entry(*operand).or_default().extend(&readers)),
            }
        }
        storage
    }

    fn new_root(&mut self, size: Size, region: ReadRegion, bake: &Bake) -> usize {
        let on_grid = bake.reach == Reach::OnGrid;
        let pixel = Mat3::from_diagonal(bake.lattice.cell_size().extend(0.0));
        self.contexts.push(ReadContext { root: self.contexts.len(), size, region, on_grid, pixel });
        self.contexts.len() - 1
    }

    fn moved(&mut self, outer: usize, motion: Motion) -> usize {
        let outer = self.contexts[outer];
        let on_grid = outer.on_grid && keeps_grid(motion, outer.size);
        let pixel = if let Motion::Affine(map) = motion { map.matrix3.as_mat3() * outer.pixel } else { outer.pixel };
        self.contexts.push(ReadContext { region: outer.region.moved(motion), on_grid, pixel, ..outer });
        self.contexts.len() - 1
    }

    /// Returns the contexts in which the term is still computed.
    fn bake(&mut self, id: TermId, readers: &[usize], storage: &mut Storage) -> Vec<usize> {
        let families: Vec<&[usize]> =
            readers.chunk_by(|&a, &b| self.contexts[a].size == self.contexts[b].size).collect();
        let mut computed = Vec::new();
        let mut is_inline = false;
        for family in families {
            let contexts: Vec<ReadContext> = family.iter().map(|&reader| self.contexts[reader]).collect();
            let size = contexts[0].size;
            let choice = self.choose(id, &contexts);
            let is_served = |reader: usize| match choice {
                Some((bake, _)) => bake.reach == Reach::Everywhere || self.contexts[reader].on_grid,
                None => false,
            };
            let before = computed.len();
            computed.extend(family.iter().filter(|&&reader| !is_served(reader)));
            is_inline |= computed.len() > before;
            if let Some((bake, region)) = choice {
                storage.bakes.entry(id).or_default().insert(size, bake);
                computed.push(self.new_root(size, region, &bake));
            }
        }
        if is_inline && storage.bakes.contains_key(&id) {
            storage.also_inline.insert(id);
        }
        computed
    }

    fn choose(&mut self, id: TermId, contexts: &[ReadContext]) -> Option<(Bake, ReadRegion)> {
        let term = &self.terms[id.0];
        let size = contexts[0].size;
        if !term.varies {
            let bake = Bake::exact(Lattice::of_picture(Size::square(1)), Reach::Everywhere);
            return self.cuts.contains(&id).then_some((bake, ReadRegion::unit_square()));
        }
        let stored_region = |on_grid_only: bool| {
            let served = contexts.iter().filter(|context| context.on_grid || !on_grid_only);
            let region = served.map(|context| context.region).reduce(ReadRegion::union);
            region.map(|region| if term.repeats { region.one_period() } else { region })
        };
        let on_grid = contexts.iter().filter(|context| context.on_grid).count();
        let is_shared = term.heavy && on_grid > 1 && !self.cheap.contains(&id);
        let is_cut = self.cuts.contains(&id);
        let exact = stored_region(true).and_then(|region| {
            let lattice = Lattice::on_grid(region, size, term.repeats);
            let bytes = lattice.size().area() * term.ty.stored_channels() * size_of::<f32>();
            let is_wanted = lattice.size().longer_side() <= self.texture_limit
                && (is_cut
                    || self.splits.contains(&id) && bytes <= OPTIONAL_BYTES
                    || is_shared && self.bake_budget.grant_shared(bytes)
                    || term.kernel.is_some() && self.bake_budget.grant_kernel(bytes));
            is_wanted.then_some((Bake::exact(lattice, Reach::OnGrid), region))
        });
        let mut reads_per_pass: BTreeMap<usize, usize> = BTreeMap::new();
        for context in contexts.iter().filter(|context| exact.is_none() || !context.on_grid) {
            *reads_per_pass.entry(context.root).or_default() += 1;
        }
        let budget = match (is_cut, term.moves, term.heavy) {
            (true, _, _) => 0,
            (_, true, _) => READ_BUDGET,
            (_, _, true) => 2 * READ_BUDGET,
            _ => usize::MAX,
        };
        if reads_per_pass.values().all(|&reads| reads <= budget) {
            return exact;
        }
        let region = stored_region(false)?;
        let wanted = contexts.iter().map(ReadContext::density).reduce(Vec2::max)?;
        let lattice = Lattice::for_interpolation(region, wanted, size, term.repeats, self.texture_limit);
        let loses_detail = lattice.is_coarser_than(wanted.x.min(size.width as f32));
        Some((Bake { lattice, reach: Reach::Everywhere, loses_detail }, region))
    }
}

/// What a shader takes on by computing a term.
#[derive(Clone, Default)]
struct Load {
    /// Never less than the truth.
    terms: usize,
    textures: BTreeSet<TermId>,
}

/// Walks from the sources to the readers, and cuts wherever a load would pass a limit. Returns whether it cut.
fn add_cuts(terms: &[Term], used: &BTreeSet<TermId>, storage: &Storage, cuts: &mut HashSet<TermId>) -> bool {
    let cuts_before = cuts.len();
    let mut loads: HashMap<TermId, Load> = HashMap::with_capacity(used.len());
    let as_texture = |id: TermId| Load { terms: 1, textures: BTreeSet::from([id]) };
    for &id in used {
        let operands = terms[id.0].operands();
        let load = loop {
            let mut load = Load { terms: 1, ..Load::default() };
            for operand in operands.iter() {
                load.terms += loads[operand].terms;
                load.textures.extend(&loads[operand].textures);
            }
            if load.terms > TERM_LIMIT {
                load.terms = count_terms(terms, id, &loads);
            }
            let too_many_textures = load.textures.len() > TEXTURE_LIMIT;
            let weight = |operand: &&TermId| {
                let load = &loads[*operand];
                if too_many_textures { load.textures.len() } else { load.terms }
            };
            match operands.iter().max_by_key(weight) {
                Some(heaviest) if weight(&heaviest) > 1 && (too_many_textures || load.terms > TERM_LIMIT) => {
                    cuts.insert(*heaviest);
                    loads.insert(*heaviest, as_texture(*heaviest));
                }
                _ => break load,
            }
        };
        let is_baked = storage.bakes.contains_key(&id);
        let is_texture = matches!(terms[id.0].op, Op::Raster(..)) || cuts.contains(&id);
        let mut load = if is_texture || storage.replaces(id) { as_texture(id) } else { load };
        load.textures.extend(is_baked.then_some(id));
        loads.insert(id, load);
    }
    cuts.len() > cuts_before
}

/// Counts a shared term once, which summing the operands' loads does not.
fn count_terms(terms: &[Term], root: TermId, loads: &HashMap<TermId, Load>) -> usize {
    let mut seen = HashSet::new();
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        if seen.insert(id) && loads.get(&id).is_none_or(|load| load.terms > 1) {
            pending.extend(terms[id.0].operands().iter());
        }
    }
    seen.len()
}
