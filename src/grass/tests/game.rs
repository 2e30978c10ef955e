//! These tests use the public runtime as a game does: in the game's encoder and pass, and among the game's own solids.

use glam::{Mat4, Quat};
use wgpu::{TextureFormat, TextureUsages};

use super::*;
use crate::grass::runtime::resources::{describe, whole_view};
use crate::testing::assert_mentions;

const SIDE: u32 = 128;
const COLOR: TextureFormat = TextureFormat::Rgba16Float;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;
const BACKGROUND: Vec4 = Vec4::new(0.0, 0.0, 1.0, 1.0);
const WALL: Vec4 = Vec4::new(1.0, 0.0, 0.0, 1.0);
const FRAME: f32 = 1.0 / 60.0;

fn config() -> Config {
    Config { max_knots: 1 << 20, max_active_tiles: 256, self_shadow_size: 256, ..Config::new(COLOR, DEPTH) }
}

fn target(format: TextureFormat) -> wgpu::Texture {
    let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC | TextureUsages::TEXTURE_BINDING;
    gpu().device.create_texture(&describe("game", Size::square(SIDE), format, usage))
}

/// A camera's matrices, for standard depth.
#[derive(Clone, Copy)]
struct Lens {
    view: Mat4,
    projection: Mat4,
}

impl Lens {
    fn looking(eye: Vec3, target: Vec3, projection: Mat4) -> Self {
        let back = (eye - target).normalize();
        let right = Vec3::Y.cross(back).normalize_or(Vec3::X);
        let [x, y, z] = [right, back.cross(right), back].map(|axis| axis.extend(0.0));
        Self { view: Mat4::from_cols(x, y, z, eye.extend(1.0)).inverse(), projection }
    }

    /// It sees from 0.1 to 100 m, over 53°.
    fn perspective(eye: Vec3, target: Vec3) -> Self {
        let depth = -100.0 / 99.9;
        let matrix =
            Mat4::from_cols(Vec4::X * 2.0, Vec4::Y * 2.0, Vec4::new(0.0, 0.0, depth, -1.0), Vec4::Z * 0.1 * depth);
        Self::looking(eye, target, matrix)
    }

    /// It sees 20 m deep, and `width` across.
    fn orthographic(eye: Vec3, target: Vec3, width: f32) -> Self {
        Self::looking(eye, target, Mat4::from_scale(Vec3::new(2.0 / width, 2.0 / width, -0.05)))
    }

    fn reversed(self) -> Self {
        let flip = Mat4::from_translation(Vec3::Z) * Mat4::from_scale(Vec3::new(1.0, 1.0, -1.0));
        Self { projection: flip * self.projection, ..self }
    }

    fn matrix(self) -> Mat4 {
        self.projection * self.view
    }

    fn view(self) -> View {
        View::new(self.view.to_cols_array_2d(), self.projection.to_cols_array_2d(), SIDE, SIDE)
    }
}

fn wgsl_module(source: String) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    gpu().device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
}

/// Draws a red wall over x from -9 to 9 and y from 0 to 9, at z = 0.
fn draw_wall(pass: &mut wgpu::RenderPass<'_>, matrix: Mat4, direction: DepthDirection, has_color: bool) {
    let corners = [[-9.0, 0.0], [9.0, 0.0], [-9.0, 9.0], [9.0, 9.0]].map(|[x, y]| matrix * Vec4::new(x, y, 0.0, 1.0));
    let corners = corners.map(|it| format!("vec4f({:?}, {:?}, {:?}, {:?})", it.x, it.y, it.z, it.w)).join(", ");
    let module = wgsl_module(format!(
        "@vertex fn corner(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {{
            var corners = array({corners});
            return corners[index];
        }}
        @fragment fn red() -> @location(0) vec4f {{ return vec4f(1.0, 0.0, 0.0, 1.0); }}"
    ));
    let is_reversed = direction == DepthDirection::Reversed;
    let targets = [Some(COLOR.into())];
    let (module, compilation_options) = (&module, Default::default);
    pass.set_pipeline(&gpu().device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: compilation_options(),
            buffers: &[],
        },
        primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(if is_reversed { wgpu::CompareFunction::Greater } else { wgpu::CompareFunction::Less }),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        fragment: has_color.then(|| wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: compilation_options(),
            targets: &targets,
        }),
        multiview_mask: None,
        cache: None,
    }));
    pass.draw(0..4, 0..1);
}

fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    color: Option<&wgpu::Texture>,
    depth: &wgpu::Texture,
    direction: DepthDirection,
) -> wgpu::RenderPass<'a> {
    let (color, store) = (color.map(whole_view), wgpu::StoreOp::Store);
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLUE), store };
    let attach = |view| Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops });
    let far = if direction == DepthDirection::Reversed { 0.0 } else { 1.0 };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: color.as_ref().map(attach).as_slice(),
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &whole_view(depth),
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(far), store }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}

struct Game {
    grass: Runtime,
    direction: DepthDirection,
}

impl Game {
    fn new(scene: &Scene, config: &Config) -> Self {
        Self {
            grass: Runtime::new(&gpu().device, &gpu().queue, scene, config).unwrap(),
            direction: config.depth_direction,
        }
    }

    fn record(&mut self, record: impl FnOnce(&mut Runtime, &mut wgpu::CommandEncoder)) {
        gpu().run(|encoder| record(&mut self.grass, encoder)).unwrap();
    }

    fn step(&mut self, seconds: f32, colliders: &[Collider]) {
        self.record(|grass, encoder| grass.step(encoder, seconds, colliders).unwrap());
    }

    /// `draw` draws the game's own solids and the grass, in any order.
    fn picture_with(&mut self, view: &View, draw: impl FnOnce(&Runtime, &mut wgpu::RenderPass<'_>)) -> Picture {
        let (color, depth, direction) = (target(COLOR), target(DEPTH), self.direction);
        self.record(|grass, encoder| {
            grass.prepare(encoder, view).unwrap();
            draw(grass, &mut begin_pass(encoder, Some(&color), &depth, direction));
        });
        self.grass.settled_counters();
        Picture { size: Size::square(SIDE), pixels: read_pixels(&color), counters: self.grass.counters() }
    }

    fn picture(&mut self, view: &View) -> Picture {
        self.picture_with(view, |grass, pass| grass.draw(pass))
    }
}

impl Picture {
    fn is_blade(&self, index: usize) -> bool {
        ![BACKGROUND, WALL].contains(&self.pixels[index])
    }

    /// The share of a range of rows and columns that shows blades.
    fn cover(&self, rows: std::ops::Range<u32>, columns: std::ops::Range<u32>) -> f32 {
        let indices = rows.clone().flat_map(|row| columns.clone().map(move |column| (row * SIDE + column) as usize));
        indices.filter(|&index| self.is_blade(index)).count() as f32 / (rows.len() * columns.len()) as f32
    }
}

fn eye_level() -> Lens {
    Lens::perspective(Vec3::new(0.0, 0.5, 3.5), Vec3::Y * 0.3)
}

/// The field of 4 m fills the picture, with +x to the right and +z down.
fn from_above() -> Lens {
    Lens::orthographic(Vec3::Y * 5.0, Vec3::ZERO, 4.0)
}

fn meadow() -> Scene {
    scene_of(Species { width: Map::scalar(0.04), ..plot(4.0, 150.0) })
}

#[test]
fn a_wall_hides_blades_and_blades_hide_the_wall() {
    // Tall blades stand behind the wall, and short ones before it.
    let height = map(64, |at| if at.y < 0.4 { 1.0_f32 } else { 0.25 });
    let density = map(64, |at| if (0.25..0.65).contains(&at.y) { 0.0_f32 } else { 150.0 });
    let scene = scene_of(Species { height, density, bend: Map::scalar(0.1), ..meadow().species[0].clone() });
    let side_on = Lens::orthographic(Vec3::new(0.0, 1.0, 5.0), Vec3::Y, 2.0);
    for (direction, lens) in [(DepthDirection::Standard, side_on), (DepthDirection::Reversed, side_on.reversed())] {
        let mut game = Game::new(&scene, &Config { depth_direction: direction, ..config() });
        let alone = game.picture(&lens.view());
        let wall_first = game.picture_with(&lens.view(), |grass, pass| {
            draw_wall(pass, lens.matrix(), direction, true);
            grass.draw(pass);
        });
        let wall_last = game.picture_with(&lens.view(), |grass, pass| {
            grass.draw(pass);
            draw_wall(pass, lens.matrix(), direction, true);
        });
        // The rows from 80 to 96 lie between 0.75 and 0.5 m, and those from 122 below 0.1 m.
        assert!(alone.cover(80..96, 0..SIDE) > 0.5 && alone.pixels[0] == BACKGROUND);
        assert!(wall_first.pixels[..96 * SIDE as usize].iter().all(|&pixel| pixel == WALL));
        assert!(wall_first.cover(120..SIDE, 0..SIDE) > 0.5);
        assert!(wall_first.pixels == wall_last.pixels);
    }
}

#[test]
fn the_camera_may_roll_and_its_depth_may_run_either_way() {
    let mut game = Game::new(&meadow(), &config());
    let (lens, turn) = (eye_level(), Mat4::from_quat(Quat::from_rotation_z(std::f32::consts::FRAC_PI_2)));
    let (level, rolled) = (game.picture(&lens.view()), game.picture(&Lens { view: turn * lens.view, ..lens }.view()));
    let mut game = Game::new(&meadow(), &Config { depth_direction: DepthDirection::Reversed, ..config() });
    let reversed = game.picture(&lens.reversed().view());
    let turned_back = |index: u32| rolled.pixels[((SIDE - 1 - index % SIDE) * SIDE + index / SIDE) as usize];
    let rolled = Picture { pixels: (0..SIDE * SIDE).map(turned_back).collect(), ..rolled };
    assert!(level.cover(64..90, 0..SIDE) > 0.5 && level.cover(0..24, 0..SIDE) == 0.0);
    assert!(level.difference(&rolled) < 0.005 && level.difference(&reversed) < 0.005);
}

#[test]
fn the_sun_and_the_fog_are_the_callers() {
    let mut game = Game::new(&meadow(), &config());
    let mut blades = |view: View| {
        let picture = game.picture(&view);
        let blades: Vec<Vec4> =
            (0..picture.pixels.len()).filter(|&it| picture.is_blade(it)).map(|it| picture.pixels[it]).collect();
        blades.iter().sum::<Vec4>().truncate() / blades.len() as f32
    };
    let lit = |sun: f32| eye_level().view().sun([0.3, 1.0, 0.2], [sun; 3]).ambient([0.0; 3]).fog([0.0; 3], 0.0);
    // Without tone mapping, twice the light gives twice the radiance.
    let (single, double) = (blades(lit(10.0)), blades(lit(20.0)));
    assert!(single.y > 0.1 && double.abs_diff_eq(2.0 * single, 0.01 * single.y), "{single} {double}");
    assert!(blades(lit(10.0).fog([0.5, 0.25, 0.125], 50.0)).abs_diff_eq(Vec3::new(0.5, 0.25, 0.125), 1e-3));
}

#[test]
fn blades_cast_shadows_into_the_callers_map_and_lie_in_its_shadows() {
    let (map, direction) = (target(DEPTH), DepthDirection::Standard);
    let shadow_map = Some(ShadowMap::new(&whole_view(&map), direction));
    let mut game = Game::new(&meadow(), &Config { shadow_map, ..config() });
    let to_sun = Vec3::new(0.0, 1.0, -1.0).normalize();
    let light = Lens::orthographic(to_sun * 10.0, Vec3::ZERO, 8.0).matrix();
    let view =
        from_above().view().sun(to_sun.into(), [3.0; 3]).ambient([0.0; 3]).shadow_matrix(light.to_cols_array_2d());
    let near_view = eye_level().view().sun(to_sun.into(), [3.0; 3]).shadow_matrix(light.to_cols_array_2d());
    game.record(|grass, encoder| {
        grass.prepare(encoder, &near_view).unwrap();
        grass.draw_shadows(&mut begin_pass(encoder, None, &map, direction));
    });
    // The blades lie about 10 m from the light, which is half of its depth.
    let depths: Vec<f32> = read_texels(&map).into_iter().filter(|&depth| depth < 1.0).collect();
    assert!(depths.len() > 200 && depths.iter().all(|depth| (0.38..0.6).contains(depth)), "{}", depths.len());

    let mut halves = |has_wall: bool| {
        game.record(|_, encoder| {
            let mut pass = begin_pass(encoder, None, &map, direction);
            has_wall.then(|| draw_wall(&mut pass, light, direction, false));
        });
        let picture = game.picture(&view);
        let green = |rows: &[Vec4]| rows.iter().map(|pixel| pixel.y).sum::<f32>();
        [green(&picture.pixels[..50 * SIDE as usize]), green(&picture.pixels[78 * SIDE as usize..])]
    };
    let ([sunny_side, far_side], [still_sunny, shaded]) = (halves(false), halves(true));
    assert!(still_sunny == sunny_side && shaded < 0.5 * far_side, "{shaded} of {far_side}");
}

#[test]
fn colliders_come_and_go_without_a_restart() {
    let species = Species { recovery: 30.0, bend: Map::scalar(0.1), ..meadow().species[0].clone() };
    let mut game = Game::new(&scene_of(species), &config());
    // Seen from above, trampled blades cover more than standing ones.
    let view = from_above().view();
    let covers = |picture: Picture| [32, 96].map(|column| picture.cover(56..72, column - 12..column + 12));
    let standing = covers(game.picture(&view));
    let walker = |id, x: f32, frame: u32| Collider::capsule(id, [x, 0.3, frame as f32 / 3.0 - 1.0], [x, 1.5, 0.0], 0.3);
    (0..7).for_each(|frame| game.step(FRAME, &[walker(1, -1.0, frame)]));
    let first = covers(game.picture(&view));
    assert!(first[0] > standing[0] + 0.1 && first[1] == standing[1], "{first:?} {standing:?}");
    (0..7).for_each(|frame| game.step(FRAME, &[walker(2, 1.0, frame)]));
    game.step(0.5, &[]);
    let picture = game.picture(&view);
    assert!(picture.counters.tiles_active > 4 && picture.counters.blades_active > 100, "{:?}", picture.counters);
    let both = covers(picture);
    assert!(both[0] > standing[0] + 0.1 && both[1] > standing[1] + 0.1, "{both:?} {standing:?}");
}

#[test]
fn the_frame_rate_does_not_change_the_simulation() {
    let [slow, fast] = [30, 120].map(|rate| {
        let mut game = Game::new(&Scene { wind: wind(0.5), ..meadow() }, &config());
        let ball =
            [Collider::sphere(7, [0.0, 0.2, 1.5], 0.3), Collider::cuboid(8, [0.6, 0.2, 1.0], [0.2; 3], [0.0; 4])];
        (0..rate / 5).for_each(|_| game.step(1.0 / rate as f32, &ball));
        game.picture(&eye_level().view())
    });
    assert!(slow.counters.blades_active > 0 && slow.pixels == fast.pixels);
}

#[test]
fn a_frame_uploads_little_and_keeps_its_memory() {
    let mut game = Game::new(&meadow(), &Config { draws_colliders: true, ..config() });
    let frames = [0.0, 0.1, 0.2].map(|shift| {
        let ball = |id: u64| Collider::sphere(id, [id as f32 / 40.0 - 1.5, 0.1, shift], 0.05);
        game.step(FRAME, &(0..128).map(ball).collect::<Vec<_>>());
        game.picture(&eye_level().view()).counters
    });
    assert!((128 * 64..=20_000).contains(&frames[2].upload_bytes), "{frames:?}");
    assert_eq!(frames[0].memory_bytes, frames[2].memory_bytes);
}

#[test]
fn when_the_knots_do_not_fit_the_far_blades_give_way() {
    let scene = scene_of(Species { lod: false, width: Map::scalar(0.05), ..plot(40.0, 100.0) });
    let view = Lens::perspective(Vec3::new(0.0, 3.0, 18.0), Vec3::new(0.0, 0.0, 8.0)).view();
    let [roomy, short] =
        [1 << 22, 1 << 19].map(|max_knots| Game::new(&scene, &Config { max_knots, ..config() }).picture(&view));
    assert!(!roomy.counters.blades_full && short.counters.blades_full);
    assert!((20_000..=32_768).contains(&short.counters.blades_drawn), "{:?}", short.counters);
    let near = 90 * SIDE as usize;
    assert!(roomy.pixels[near..] == short.pixels[near..] && roomy.cover(90..SIDE, 0..SIDE) > 0.5);
    assert!(roomy.cover(36..38, 32..96) > 0.9 && short.cover(36..38, 32..96) == 0.0);
}

#[test]
fn a_part_of_a_map_can_be_changed() {
    let mut scene = meadow();
    scene.species.push(Species { color: Map::color(Vec4::new(0.5, 0.0, 0.5, 1.0)), ..scene.species[0].clone() });
    let mut game = Game::new(&scene, &config());
    let view = from_above().view().ambient([1.0; 3]).fog([0.0; 3], 0.0);
    let before = game.picture(&view);
    let mut write = |species, kind, min, max, values: &[f32]| {
        let patch = MapPatch { min, max, columns: 1, values };
        game.record(|grass, encoder| grass.write_map(encoder, species, kind, &patch).unwrap());
        game.picture(&view)
    };
    // Both species have the same density map, and only one of them loses its blades.
    let thinned = write(0, MapKind::Density, [-2.0, -2.0], [0.0, 0.0], &[0.0]);
    assert!((thinned.counters.blades_drawn as f32 / before.counters.blades_drawn as f32 - 0.875).abs() < 0.01);
    let bare = write(1, MapKind::Density, [-9.0, -9.0], [0.0, 0.0], &[0.0, f32::NAN]);
    assert!(before.cover(0..44, 0..44) > 0.3 && thinned.cover(0..44, 0..44) > 0.2 && bare.cover(0..44, 0..44) == 0.0);
    assert_eq!(bare.cover(84..SIDE, 0..SIDE), before.cover(84..SIDE, 0..SIDE));

    // Blades that grow far beyond any that were there before are not culled.
    let high_up = Lens::orthographic(Vec3::new(0.0, 3.0, 5.0), Vec3::Y * 3.0, 2.0).view();
    write(0, MapKind::Height, [0.0, 0.0], [2.0, 2.0], &[4.0]);
    assert!(game.picture(&high_up).cover(0..SIDE, 64..SIDE) > 0.3);
}

#[test]
fn bad_arguments_are_refused_and_do_no_harm() {
    let new = |config: Config| Runtime::new(&gpu().device, &gpu().queue, &meadow(), &config).unwrap_err().to_string();
    assert_mentions(&new(Config { max_knots: 5, ..config() }), &["max_knots is 5", "65536"]);
    assert_mentions(&new(Config { sample_count: 3, ..config() }), &["ample count"]);
    assert_mentions(&new(Config { depth_format: COLOR, ..config() }), &["Rgba16Float"]);

    let mut game = Game::new(&meadow(), &config());
    let before = game.picture(&eye_level().view());
    game.record(|grass, encoder| {
        let ball = Collider::sphere(9, [0.0; 3], 1.0);
        let mut step =
            |seconds, colliders: &[Collider]| grass.step(encoder, seconds, colliders).unwrap_err().to_string();
        assert_mentions(&step(f32::NAN, &[]), &["NaN seconds"]);
        assert_mentions(&step(FRAME, &[ball; 4097]), &["4097 colliders", "4096"]);
        assert_mentions(&step(FRAME, &[Collider::sphere(9, [f32::NAN; 3], 1.0)]), &["collider 9"]);
        let mut prepare = |view: View| grass.prepare(encoder, &view).unwrap_err().to_string();
        assert_mentions(&prepare(Lens { projection: Mat4::ZERO, ..eye_level() }.view()), &["no inverse"]);
        assert_mentions(&prepare(eye_level().view().sun([0.0; 3], [1.0; 3])), &["sun has no direction"]);
        let patch = MapPatch { min: [0.0; 2], max: [1.0; 2], columns: 2, values: &[1.0; 6] };
        let mut write = |species, kind, patch| grass.write_map(encoder, species, kind, &patch).unwrap_err().to_string();
        assert_mentions(&write(1, MapKind::Height, patch), &["no species 1"]);
        assert_mentions(&write(0, MapKind::Color, patch), &["6 numbers", "rows of 8"]);
        assert_mentions(&write(0, MapKind::Height, MapPatch { max: [0.0; 2], ..patch }), &["no rectangle"]);
    });
    assert!(game.picture(&eye_level().view()).pixels == before.pixels);
}
