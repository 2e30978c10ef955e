//! The compute work of a step and of a frame is a set of fixed lists of dispatches. Their sizes come from the GPU, so
//! the lists are the same for any number of blades. A [`Recording`] is such a list with its resources bound.

use glam::UVec2;

use super::layout::{ARGUMENT_WORDS, HORIZON_SECTORS, SELECT_ARGUMENTS, SPECIES_ARGUMENTS, WORKGROUP};
use super::pipelines::{BoundPipeline, ComputeProgram, GrassPipelines};
use super::resources::{Binding, ResourceOwner, Resources};

#[derive(Clone, Copy, Debug)]
enum Workgroups {
    Fixed(u32),
    /// The GPU has written them into a set of a buffer of arguments.
    Indirect {
        buffer: Binding,
        set: u32,
    },
}

#[derive(Clone, Copy, Debug)]
struct KernelDispatch {
    kernel: ComputeProgram,
    species: Option<usize>,
    workgroups: Workgroups,
}

impl KernelDispatch {
    /// Of one workgroup.
    fn single(kernel: ComputeProgram) -> Self {
        Self { kernel, species: None, workgroups: Workgroups::Fixed(1) }
    }

    fn indirect(kernel: ComputeProgram, buffer: Binding, set: u32) -> Self {
        Self { workgroups: Workgroups::Indirect { buffer, set }, ..Self::single(kernel) }
    }

    /// One for each species, with arguments from `first_set` on.
    fn for_species(
        count: usize,
        kernel: ComputeProgram,
        buffer: Binding,
        first_set: u32,
    ) -> impl Iterator<Item = Self> {
        (0..count)
            .map(move |index| Self { species: Some(index), ..Self::indirect(kernel, buffer, first_set + index as u32) })
    }
}

fn step(species: usize) -> Vec<KernelDispatch> {
    let mut list = vec![
        KernelDispatch::single(ComputeProgram::BeginStep),
        KernelDispatch::indirect(ComputeProgram::RequestTiles, Binding::Arguments, SELECT_ARGUMENTS),
        KernelDispatch::single(ComputeProgram::AssignSlots),
    ];
    list.extend(KernelDispatch::for_species(
        species,
        ComputeProgram::QueueBlades,
        Binding::Arguments,
        SPECIES_ARGUMENTS,
    ));
    list.extend(KernelDispatch::for_species(species, ComputeProgram::Solve, Binding::SolverArguments, 0));
    list
}

/// Selects the blades of a list and grows them, after the dispatches that set it up.
fn select(set_up: [KernelDispatch; 2], grow: ComputeProgram, species: usize) -> Vec<KernelDispatch> {
    let walk = KernelDispatch::indirect(ComputeProgram::SelectTiles, Binding::Arguments, SELECT_ARGUMENTS);
    let mut list = set_up.to_vec();
    list.extend([
        KernelDispatch::single(ComputeProgram::SelectRegions),
        walk,
        KernelDispatch::single(ComputeProgram::AllocateKnots),
        walk,
    ]);
    list.extend(KernelDispatch::for_species(species, grow, Binding::Arguments, SPECIES_ARGUMENTS));
    list
}

/// Where a set of indirect arguments starts in its buffer.
pub(in crate::grass) fn arguments_offset(set: u32) -> u64 {
    u64::from(set * ARGUMENT_WORDS) * size_of::<u32>() as u64
}

/// A list of dispatches with their pipelines and resources.
#[derive(Default)]
pub(in crate::grass) struct Recording(pub Vec<BoundDispatch>);

pub(in crate::grass) struct BoundDispatch {
    pub kernel: BoundPipeline<wgpu::ComputePipeline>,
    pub workgroups: BoundWorkgroups,
}

pub(in crate::grass) enum BoundWorkgroups {
    Fixed(UVec2),
    Indirect { buffer: wgpu::Buffer, offset: u64 },
}

impl Recording {
    pub(super) fn of_step(species: usize, pipelines: &GrassPipelines, resources: &Resources) -> Self {
        Self::bind(&step(species), ResourceOwner::Step, pipelines, resources)
    }

    /// It also sets up what holds for the whole picture: the shadow map's frame and the ground's grid.
    pub(super) fn of_casters(species: usize, pipelines: &GrassPipelines, resources: &Resources) -> Self {
        let set_up = [ComputeProgram::SetUpCasters, ComputeProgram::PlaceGround].map(KernelDispatch::single);
        Self::bind(&select(set_up, ComputeProgram::GrowCasters, species), ResourceOwner::Casters, pipelines, resources)
    }

    pub(super) fn of_view(species: usize, pipelines: &GrassPipelines, resources: &Resources) -> Self {
        let workgroups = Workgroups::Fixed(HORIZON_SECTORS / WORKGROUP);
        let horizon = KernelDispatch { workgroups, ..KernelDispatch::single(ComputeProgram::TraceHorizon) };
        let set_up = [KernelDispatch::single(ComputeProgram::SetUpView), horizon];
        Self::bind(&select(set_up, ComputeProgram::Grow, species), ResourceOwner::View, pipelines, resources)
    }

    fn bind(list: &[KernelDispatch], owner: ResourceOwner, pipelines: &GrassPipelines, resources: &Resources) -> Self {
        let bind = |dispatch: &KernelDispatch| {
            let owners = [owner, dispatch.species.map_or(owner, ResourceOwner::Species)];
            let workgroups = match dispatch.workgroups {
                Workgroups::Fixed(count) => BoundWorkgroups::Fixed(UVec2::new(count, 1)),
                Workgroups::Indirect { buffer, set } => BoundWorkgroups::Indirect {
                    buffer: resources.buffer(buffer, owner).clone(),
                    offset: arguments_offset(set),
                },
            };
            BoundDispatch { kernel: pipelines.kernel(dispatch.kernel, resources, &owners), workgroups }
        };
        Self(list.iter().map(bind).collect())
    }

    /// Records it as one compute pass.
    pub fn play(&self, encoder: &mut wgpu::CommandEncoder, timestamp_writes: Option<wgpu::ComputePassTimestampWrites>) {
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("grass"), timestamp_writes });
        for BoundDispatch { kernel, workgroups } in &self.0 {
            kernel.set(&mut pass);
            match workgroups {
                BoundWorkgroups::Fixed(count) => pass.dispatch_workgroups(count.x, count.y, 1),
                BoundWorkgroups::Indirect { buffer, offset } => pass.dispatch_workgroups_indirect(buffer, *offset),
            }
        }
    }
}
