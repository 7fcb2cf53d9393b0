//! The ways to write a call: `sin(x)`, `Sin[x]`, `\sin 2x`, `sin^2 x`, `log_2 x`.

use super::lexer::{Bracket, Kind};
use super::names::{Function, name_of};
use super::parser::{Inside, Parser};
use super::span::{Result, refuse};
use crate::node::{Binary, Id, Symbol, Unary};

// Each level of nesting has a frame of `call` on the stack, so its rare branches are not inlined.
impl Parser<'_> {
    /// What follows the function's name, which is the token `name`.
    pub fn call(&mut self, mut function: Function, name: usize) -> Result<Id> {
        if function == Function::Piecewise {
            return self.piecewise(name);
        }
        let may_have_base = matches!(function, Function::Unary(Unary::Log | Unary::Atan));
        let has_base = may_have_base && self.eat(Kind::Underscore);
        let mut base = if has_base { Some(self.latex_argument()?) } else { None };
        // SymPy's LaTeX has `\operatorname{atan}_{2}`.
        if function == Function::Unary(Unary::Atan) && base.take().is_some() {
            function = Function::Binary(Binary::Atan2);
        }
        let mut exponent = None;
        if self.eat(Kind::Operator(Binary::Pow)) {
            let negative = self.eat(Kind::Operator(Binary::Sub));
            let power = self.latex_argument()?;
            let power = if negative { self.graph.unary(Unary::Neg, power) } else { power };
            if self.graph.is(power, -1.0) {
                function = self.inverse(function, name)?;
            } else {
                exponent = Some(power);
            }
        }
        let open = self.at;
        let arguments = match self.peek() {
            Kind::Open(Bracket::Round | Bracket::Square | Bracket::Curly) => self.arguments()?,
            _ => vec![self.nested(self.inside, |parser| parser.bare_argument(function, name))?],
        };
        let value = match (base, &arguments[..]) {
            (Some(base), &[a]) => self.logarithm(a, base)?,
            _ => self.apply(function, &arguments, name, open)?,
        };
        Ok(exponent.map_or(value, |exponent| self.graph.binary(Binary::Pow, value, exponent)))
    }

    #[inline(never)]
    fn inverse(&self, function: Function, name: usize) -> Result<Function> {
        use Unary::*;
        let pairs = [(Sin, Asin), (Cos, Acos), (Tan, Atan)];
        let mut pairs = pairs.iter().chain(&[(Sinh, Asinh), (Cosh, Acosh), (Tanh, Atanh)]);
        match pairs.find(|pair| function == Function::Unary(pair.0)) {
            Some(pair) => Ok(Function::Unary(pair.1)),
            None => {
                let known = name_of(function);
                let mend = format!("write `1/{known}(x)`, or the inverse function by its name");
                refuse(format!("`{known}^-1` is ambiguous; {mend}"), self.span(name))
            }
        }
    }

    /// A bracketed list. SymPy's LaTeX has two brackets around it: `\max{\left(x, y\right)}`.
    pub fn arguments(&mut self) -> Result<Vec<Id>> {
        let open = self.at;
        self.at += 1;
        let arguments = self.nested(Inside::Brackets, |parser| {
            if parser.opens_list(parser.at) {
                return parser.arguments();
            }
            let mut arguments = vec![parser.expression()?];
            while parser.eat(Kind::Comma) {
                arguments.push(parser.expression()?);
            }
            Ok(arguments)
        })?;
        self.close(open)?;
        Ok(arguments)
    }

    /// Without brackets the argument is the product that follows, up to the next function, as in
    /// `sin 2πx cos y`. Where readers would differ on its end, it is refused.
    #[inline(never)]
    fn bare_argument(&mut self, function: Function, name: usize) -> Result<Id> {
        use Unary::{Cos, Sin, Sqrt, Tan};
        let known = name_of(function);
        let signed = self.peek() == Kind::Operator(Binary::Sub);
        if !signed && !self.sees_factor() && self.peek() != Kind::Bar {
            let message = format!("`{known}` needs an argument; write `{known}(x)`");
            return refuse(message, self.span(name));
        }
        self.doubt_inverse(name)?;
        let is_angle = matches!(function, Function::Unary(Sin | Cos | Tan));
        let mut argument = self.power()?;
        loop {
            let varies = self.graph.facts(argument).varies;
            let before_function = matches!(self.kind(self.at + 1), Kind::Function(_));
            let before_power = self.kind(self.at + 1) == Kind::Operator(Binary::Pow);
            let goes_on = match self.peek() {
                Kind::Function(_) | Kind::Symbol(Symbol::E) => Some(false),
                Kind::Operator(Binary::Mul | Binary::Div) if before_function => Some(false),
                Kind::Operator(Binary::Div) => None,
                Kind::Operator(Binary::Mul) if !varies => None,
                _ if !self.sees_factor() => Some(false),
                _ if function == Function::Unary(Sqrt) => None,
                Kind::Number(_) => (!varies || before_power).then_some(true),
                Kind::Symbol(_) => (!varies || self.touches(self.at)).then_some(true),
                _ if varies => Some(false),
                _ => is_angle.then_some(true),
            };
            match goes_on {
                Some(true) => {
                    let factor = self.implicit_factor()?;
                    argument = self.graph.binary(Binary::Mul, argument, factor);
                }
                Some(false) => return Ok(argument),
                None => {
                    let mend = format!("put it in brackets: `{known}(…)`");
                    let message = format!("the end of this argument is ambiguous; {mend}");
                    return refuse(message, self.span(name).start..self.span(self.at).end);
                }
            }
        }
    }
}
