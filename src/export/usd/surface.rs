//! A [`UsdSurface`] writes a material as a UsdPreviewSurface, with the shaders that feed it.

use std::fmt::Display;

use super::text::asset;

#[derive(Clone, Copy)]
pub enum SurfaceInput {
    Color,
    Opacity,
    Normal,
    Emission,
    Displacement,
    Occlusion,
    Roughness,
    Metallic,
}

/// An input of the surface, and the output of a texture that it reads.
struct ShaderConnection {
    ty: &'static str,
    name: &'static str,
    output: &'static str,
}

impl SurfaceInput {
    /// Occlusion, roughness and metallic are read as from a map that packs all three.
    fn connection(self) -> ShaderConnection {
        let (ty, name, output) = match self {
            Self::Color => ("color3f", "diffuseColor", "rgb"),
            Self::Opacity => ("float", "opacity", "a"),
            Self::Normal => ("normal3f", "normal", "rgb"),
            Self::Emission => ("color3f", "emissiveColor", "rgb"),
            Self::Displacement => ("float", "displacement", "r"),
            Self::Occlusion => ("float", "occlusion", "r"),
            Self::Roughness => ("float", "roughness", "g"),
            Self::Metallic => ("float", "metallic", "b"),
        };
        ShaderConnection { ty, name, output }
    }
}

pub struct UsdTexture {
    file: String,
    is_color: bool,
    black: f32,
    white: f32,
}

impl UsdTexture {
    /// Data from 0 to 1.
    pub fn new(file: String) -> Self {
        Self { file, is_color: false, black: 0.0, white: 1.0 }
    }

    pub fn color(self) -> Self {
        Self { is_color: true, ..self }
    }

    /// With the values that black and white stand for.
    pub fn spanning(self, black: f32, white: f32) -> Self {
        Self { black, white, ..self }
    }
}

pub struct UsdSurface {
    name: String,
    inputs: Vec<String>,
    shaders: Vec<String>,
    has_textures: bool,
}

fn shader(name: &str, id: &str, lines: &[String]) -> String {
    let body: String = lines.iter().map(|line| format!("            {line}\n")).collect();
    format!(
        "        def Shader \"{name}\"\n        {{\n            uniform token info:id = \"{id}\"\n{body}        }}\n"
    )
}

fn primvar_reader(name: &str, ty: &str) -> String {
    let lines = [format!("string inputs:varname = \"{name}\""), format!("{ty} outputs:result")];
    shader(name, &format!("UsdPrimvarReader_{ty}"), &lines)
}

impl UsdSurface {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), inputs: Vec::new(), shaders: Vec::new(), has_textures: false }
    }

    fn output(&self, shader: &str, output: &str) -> String {
        format!("</World/{}/{shader}.outputs:{output}>", self.name)
    }

    fn connect(&mut self, input: SurfaceInput, shader: &str, output: &str) {
        let ShaderConnection { ty, name, .. } = input.connection();
        self.inputs.push(format!("{ty} inputs:{name}.connect = {}", self.output(shader, output)));
    }

    pub fn set(&mut self, input: SurfaceInput, value: impl Display) {
        let ShaderConnection { ty, name, .. } = input.connection();
        self.inputs.push(format!("{ty} inputs:{name} = {value}"));
    }

    /// Takes the colour from the geometry.
    pub fn read_display_color(&mut self) {
        self.shaders.push(primvar_reader("displayColor", "float3"));
        self.connect(SurfaceInput::Color, "displayColor", "result");
    }

    /// There must be at least one input.
    pub fn read(&mut self, texture: UsdTexture, inputs: &[SurfaceInput]) {
        if !self.has_textures {
            self.has_textures = true;
            self.shaders.push(primvar_reader("st", "float2"));
        }
        let name = inputs[0].connection().name;
        let UsdTexture { file, is_color, black, white } = texture;
        let scale = white - black;
        let mut lines = vec![
            format!("asset inputs:file = {}", asset(&file)),
            format!("token inputs:sourceColorSpace = \"{}\"", if is_color { "sRGB" } else { "raw" }),
            format!("float2 inputs:st.connect = {}", self.output("st", "result")),
            "token inputs:wrapS = \"repeat\"".to_owned(),
            "token inputs:wrapT = \"repeat\"".to_owned(),
            format!("float4 inputs:scale = ({scale}, {scale}, {scale}, 1)"),
            format!("float4 inputs:bias = ({black}, {black}, {black}, 0)"),
        ];
        for &input in inputs {
            let output = input.connection().output;
            lines.push(format!("{} outputs:{output}", if output == "rgb" { "float3" } else { "float" }));
            self.connect(input, name, output);
        }
        self.shaders.push(shader(name, "UsdUVTexture", &lines));
    }

    pub fn text(mut self) -> String {
        let outputs = ["surface", "displacement"];
        self.inputs.extend(outputs.map(|output| format!("token outputs:{output}")));
        let connect = |output| format!("        token outputs:{output}.connect = {}\n", self.output("surface", output));
        let connections = outputs.map(connect).concat();
        let surface = shader("surface", "UsdPreviewSurface", &self.inputs);
        format!("    def Material \"{}\"\n    {{\n{connections}{surface}{}    }}\n", self.name, self.shaders.concat())
    }
}
