//! Works out on the CPU a field that is the same everywhere, from the same WGSL that a shader would run.

use glam::{Vec3, Vec4};
use naga::proc::{ConstantEvaluator, ExpressionKindTracker, Layouter, flatten_compose};
use naga::{BinaryOperator, Expression, Function, Handle, Literal, MathFunction, Module, Span, Statement};

use super::{Call, Field, FieldType, Op, Program, TermId};

impl Program {
    /// The field's one value, if it does not depend on p or on a pass, and is finite.
    pub fn folded(&self, field: Field) -> Option<Vec4> {
        let (terms, mut folded) = (self.terms(), self.folded.borrow_mut());
        let mut pending = vec![field.term];
        while let Some(&id) = pending.last() {
            let term = &terms[id.0];
            let value = match &term.op {
                _ if folded.contains_key(&id) => folded[&id],
                Op::Number(value) => Some(*value),
                Op::Call(call) if !term.varies => {
                    if let Some(&arg) = call.args.iter().find(|arg| !folded.contains_key(arg)) {
                        pending.push(arg);
                        continue;
                    }
                    let literal = |arg: &TermId| Some(terms[arg.0].ty.literal(folded[arg]?));
                    let args: Option<Vec<String>> = call.args.iter().map(literal).collect();
                    args.and_then(|args| evaluate(call, &args, term.ty))
                }
                _ => None,
            };
            folded.insert(id, value);
            pending.pop();
        }
        folded[&field.term]
    }
}

fn evaluate(call: &Call, args: &[String], ty: FieldType) -> Option<Vec4> {
    let mut shaders = Vec::new();
    call.shader.iter().for_each(|shader| shader.add_to(&mut shaders));
    let mut source: String = shaders.iter().map(|shader| &*shader.source).collect();
    let names: Vec<String> = (0..args.len()).map(|index| format!("a{index}")).collect();
    let lets: String = names.iter().zip(args).map(|(name, arg)| format!("let {name} = {arg};")).collect();
    source += &format!("fn folded() -> {} {{ {lets} return {}; }}", ty.wgsl(), call.filled(&names, ty));

    let mut module = naga::front::wgsl::parse_str(&source).ok()?;
    let functions = module.functions.clone();
    let (_, main) = functions.iter().find(|(_, function)| function.name.as_deref() == Some("folded"))?;
    let (mut kinds, mut layouter) =
        (ExpressionKindTracker::from_arena(&module.global_expressions), Layouter::default());
    let evaluator = ConstantEvaluator::for_wgsl_module(&mut module, &mut kinds, &mut layouter, false);
    let result = Inliner { evaluator, functions: &functions }.call(main, &[])?;
    Some(match numbers(&module, result)?[..] {
        [all] if ty == FieldType::Scalar => Vec3::splat(all).extend(1.0),
        [x, y, z] => Vec4::new(x, y, z, 1.0),
        [x, y, z, w] => Vec4::new(x, y, z, w),
        _ => return None,
    })
    .filter(|value| value.is_finite())
}

type Known = Handle<Expression>;

fn numbers(module: &Module, value: Known) -> Option<Vec<f32>> {
    let known = &module.global_expressions;
    Some(match &known[value] {
        Expression::Literal(Literal::F32(number)) => vec![*number],
        Expression::Splat { size, value } => numbers(module, *value)?.repeat(*size as usize),
        Expression::ZeroValue(ty) => vec![0.0; module.types[*ty].inner.components().unwrap_or(1) as usize],
        Expression::Compose { ty, components } => {
            let parts = flatten_compose(*ty, components, known, &module.types).map(|part| numbers(module, part));
            parts.collect::<Option<Vec<_>>>()?.concat()
        }
        _ => return None,
    })
}

/// naga does the arithmetic. This adds the calls and the two built-in functions that its constants lack.
struct Inliner<'a> {
    evaluator: ConstantEvaluator<'a>,
    functions: &'a naga::Arena<Function>,
}

impl Inliner<'_> {
    /// `None` if the function branches, loops or reads a texture.
    fn call(&mut self, function: &Function, arguments: &[Known]) -> Option<Known> {
        let mut values: Vec<Option<Known>> = vec![None; function.expressions.len()];
        for (handle, expression) in function.expressions.iter().filter(|(_, it)| it.needs_pre_emit()) {
            values[handle.index()] = match *expression {
                Expression::FunctionArgument(index) => arguments.get(index as usize).copied(),
                _ => self.expression(expression.clone(), &values),
            };
        }
        for statement in &function.body {
            match statement {
                Statement::Emit(range) => {
                    for handle in range.clone() {
                        values[handle.index()] = self.expression(function.expressions[handle].clone(), &values);
                    }
                }
                Statement::Call { function, arguments, result: Some(result) } => {
                    let arguments: Option<Vec<Known>> = arguments.iter().map(|it| values[it.index()]).collect();
                    values[result.index()] = self.call(&self.functions[*function], &arguments?);
                }
                Statement::Return { value } => return values[(*value)?.index()],
                _ => return None,
            }
        }
        None
    }

    fn expression(&mut self, mut expression: Expression, values: &[Option<Known>]) -> Option<Known> {
        let operands: Vec<&mut Known> = match &mut expression {
            Expression::Literal(_) | Expression::ZeroValue(_) | Expression::Constant(_) => Vec::new(),
            Expression::Compose { components, .. } => components.iter_mut().collect(),
            Expression::Splat { value: only, .. }
            | Expression::AccessIndex { base: only, .. }
            | Expression::Swizzle { vector: only, .. }
            | Expression::Unary { expr: only, .. }
            | Expression::As { expr: only, .. }
            | Expression::Relational { argument: only, .. } => vec![only],
            Expression::Binary { left, right, .. } | Expression::Access { base: left, index: right } => {
                vec![left, right]
            }
            Expression::Select { condition, accept, reject } => vec![condition, accept, reject],
            Expression::Math { arg, arg1, arg2, arg3, .. } => {
                [Some(arg), arg1.as_mut(), arg2.as_mut(), arg3.as_mut()].into_iter().flatten().collect()
            }
            _ => return None,
        };
        for operand in operands {
            *operand = values[operand.index()]?;
        }
        match expression {
            Expression::Math { fun: MathFunction::Mix, arg, arg1, arg2, .. } => self.mix(arg, arg1?, arg2?),
            Expression::Math { fun: MathFunction::SmoothStep, arg, arg1, arg2, .. } => {
                self.smooth_step(arg, arg1?, arg2?)
            }
            _ => self.append(expression),
        }
    }

    fn mix(&mut self, from: Known, to: Known, share: Known) -> Option<Known> {
        let one = self.number(1.0)?;
        let rest = self.binary(one, BinaryOperator::Subtract, share)?;
        let kept = self.binary(from, BinaryOperator::Multiply, rest)?;
        let taken = self.binary(to, BinaryOperator::Multiply, share)?;
        self.binary(kept, BinaryOperator::Add, taken)
    }

    fn smooth_step(&mut self, low: Known, high: Known, x: Known) -> Option<Known> {
        let above = self.binary(x, BinaryOperator::Subtract, low)?;
        let span = self.binary(high, BinaryOperator::Subtract, low)?;
        let arg = self.binary(above, BinaryOperator::Divide, span)?;
        let t =
            self.append(Expression::Math { fun: MathFunction::Saturate, arg, arg1: None, arg2: None, arg3: None })?;
        // 3t² − 2t³ is t² times the line from 3 to 1.
        let (three, one) = (self.number(3.0)?, self.number(1.0)?);
        let (line, square) = (self.mix(three, one, t)?, self.binary(t, BinaryOperator::Multiply, t)?);
        self.binary(square, BinaryOperator::Multiply, line)
    }

    fn number(&mut self, number: f32) -> Option<Known> {
        self.append(Expression::Literal(Literal::F32(number)))
    }

    fn binary(&mut self, left: Known, op: BinaryOperator, right: Known) -> Option<Known> {
        self.append(Expression::Binary { op, left, right })
    }

    fn append(&mut self, expression: Expression) -> Option<Known> {
        self.evaluator.try_eval_and_append(expression, Span::UNDEFINED).ok()
    }
}
