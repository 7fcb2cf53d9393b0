//! Text as people type and paste it, beside the plain form that it must be read as.

use crate::parse;

/// Rows of `typed ⇒ plain`.
fn check(table: &str) {
    for row in table.lines().filter(|row| !row.trim().is_empty()) {
        let (typed, plain) = row.split_once('⇒').unwrap();
        assert_eq!(parse(typed).to_string(), plain.trim(), "{typed}");
    }
}

#[test]
fn products_need_no_sign() {
    check(
        "2x+3y ⇒ 2*x + 3*y
        xy ⇒ x*y
        2pix ⇒ 2*pi*x
        ax+b ⇒ a*x + b
        kx(1-x) ⇒ k*x*(1 - x)
        xy(1-x)(1-y) ⇒ x*y*(1 - x)*(1 - y)
        2e - 2e-x + 2e-1 ⇒ 2*e - 2*e - x + 0.2
        1e-3x ⇒ 0.001*x
        x^2y ⇒ x^2*y
        2xe^-y ⇒ 2*x*e^-y
        e^xsin(y) ⇒ e^x*sin(y)
        2^x 3^y ⇒ 2^x*3^y
        x1x2 ⇒ x*y
        rcos(theta) ⇒ r*cos(theta)
        ksin(omegax) ⇒ k*sin(ω*x)
        R^2 - r^2 ⇒ R^2 - r^2
        2 if(x=0, 1, 2) ⇒ 2*if(x == 0, 1, 2)",
    );
}

#[test]
fn functions_need_no_brackets() {
    check(
        "sin x + 1 ⇒ sin(x) + 1
        sinxcosy ⇒ sin(x)*cos(y)
        sin 2 pi x cos 2y ⇒ sin(2*pi*x)*cos(2*y)
        sin x^2 ⇒ sin(x^2)
        sin(x)^2 ⇒ sin(x)^2
        sin x e^y ⇒ sin(x)*e^y
        sin x / cos x ⇒ sin(x)/cos(x)
        cos 2(x+y) ⇒ cos(2*(x + y))
        sin x (1-y) ⇒ sin(x)*(1 - y)
        ln|x| ⇒ log(abs(x))
        sin(30°) ⇒ sin(30*pi/180)",
    );
}

#[test]
fn bars_and_conditions() {
    check(
        "||x|-1| ⇒ abs(abs(x) - 1)
        |x||y| ⇒ abs(x)*abs(y)
        (x>0)|y| + (y>0)|x| ⇒ (x > 0)*abs(y) + (y > 0)*abs(x)
        |x|>1 | |y|>1 ⇒ abs(x) > 1 or abs(y) > 1
        x>0 || y>0 && x<1 ⇒ x > 0 or y > 0 and x < 1
        -1<x<=y<1 ⇒ -1 < x and x <= y and y < 1
        (0<x)<1 ⇒ (0 < x) < 1
        not x>0 ⇒ (x > 0) == 0
        x>0 ? 1 : y>0 ? 2 : 3 ⇒ if(x > 0, 1, if(y > 0, 2, 3))",
    );
}

#[test]
fn papers() {
    check(
        "u(r,θ) = r² cos 2θ. ⇒ r^2*cos(2*theta)
        𝑥² + 𝑦¹⁰ − 𝜋𝜃 ⇒ x^2 + y^10 - pi*theta
        x₁² – x₂ ⇒ x^2 - y
        1.5×10⁻³ ⇒ 1.5*10^-3
        eˣ⁺ʸ e⁻ˣ² ⇒ e^(x + y)*e^-x^2
        sin²x + sin⁻¹(y) ⇒ sin(x)^2 + asin(y)
        log₁₀ x ⇒ log10(x)
        ½x ÷ ∛y ⇒ 1/2*x/cbrt(y)
        √2 x + 2√x ⇒ sqrt(2)*x + 2*sqrt(x)
        ⌊x⌋ ≠ ⌈y⌉ ⇒ floor(x) != ceil(y)
        \u{feff}2\u{a0}x\u{200b}\u{2009}+\u{202f}sin\u{2061}y ⇒ 2*x + sin(y)
        （ｘ＋１）⋅х ⇒ (x + 1)*x
        “x + y” ⇒ x + y
        f = g ≡ 0, ⇒ 0
        −Δu = 2Π x in Ω ⇒ 2*pi*x
        u|∂Ω = x y, (2.4) ⇒ x*y
        u* = x²₁ + x²₂ for (x, y) ∈ Ω ⇒ x^2 + y^2
        g = (3) (5) ⇒ 3*5
        e − x + 10−3 ⇒ e - x + 10 - 3",
    );
}

#[test]
fn programs() {
    check(
        "lambda x, y: numpy.arctan2(y, x)**-2 ⇒ atan2(y, x)^-2
        def f(x, y): return math.log(x, 2) # base two ⇒ log2(x)
        1 if (x>0) else 2. ⇒ if(x > 0, 1, 2)
        np.where((x>0)|(y>0), np.e**x, np.ones_like(x)) ⇒ if(x > 0 or y > 0, e^x, 1)
        np.maximum(x[:, 0], np.square(x[:,1])) ⇒ max(x, y^2)
        max(x, y, 0) % 1 + x//2 ⇒ mod(max(max(x, y), 0), 1) + floor(x/2)
        ~(x>0)*y ⇒ ((x > 0) == 0)*y
        sp.Piecewise((x, x<0), (2, True)) ⇒ if(x < 0, x, 2)
        std::pow(x[0], 2)*M_PI ⇒ x^2*pi
        (x, y) => Math.hypot(x, y) ⇒ sqrt(x^2 + y^2)
        f = @(x,y) 2.*x.^2./(y ~= 0); ⇒ 2*x^2/(y != 0)
        ones(size(x)) ⇒ 1
        sinpi(x)^2 + 1.e-3 ⇒ sin(pi*x)^2 + 0.001
        =SIN(PI()*X) ⇒ sin(pi*x)
        >>> x [0] * x[ 1 ] + 1_000 #note ⇒ x*y + 1000
        def f(x: float, y: float) -> float: return np.float64(2)*np.exp2(x) ⇒ 2*2^x
        Piecewise((Rational(1, 3), And(x > 0, Eq(y, 1))), (0, True)) ⇒ if(x > 0 and y == 1, 1/3, 0)
        Expression('k*sin(DOLFIN_PI*x[1])', degree=2, k=1) ⇒ k*sin(pi*y)
        np.ones(x.shape[1]) - x[:, 1:] ⇒ 1 - y
        x(:,1).*sind(x(:,2)) % the source ⇒ x*sin(y*pi/180)
        piecewise(x < 0, 1, y < 0, 2, 3); % 3 cases ⇒ if(x < 0, 1, if(y < 0, 2, 3))
        1./x % theta + y % math.pi ⇒ mod(1/x, theta) + mod(y, pi)
        ramp = sindelta + gt + exp2.5 + stepx ⇒ sin(δ) + g*t + exp(2.5) + (x >= 0)",
    );
}

#[test]
fn mathematica() {
    check(
        r"f[x_, y_] := E^x Sin[\[Pi] y]^2 ⇒ e^x*sin(pi*y)^2
        ArcTan[x, y] + ArcTan[x] ⇒ atan2(y, x) + atan(x)
        Log[3, x] + 2*^-3 ⇒ log(x)/log(3) + 0.002
        If[x > 0, Sqrt[x], Boole[y < 0]] ⇒ if(x > 0, sqrt(x), y < 0)
        Piecewise[{{x, x < 0}, {y, x > 1}}] ⇒ if(x < 0, x, if(x > 1, y, 0))
        UnitStep[x[[1]]] x[[2]] ⇒ (x >= 0)*y
        Out[4]= Sin[x] 0.5`16 \[ExponentialE]^y (* a note *) ⇒ sin(x)*0.5*e^y
        u[x, y] == Which[x \[LessEqual] 0, Subscript[x, 2], True, 1] ⇒ if(x <= 0, y, 1)",
    );
}

#[test]
fn latex() {
    check(
        r"$$u_{\text{exact}}(x, y) = \sin 2\pi x \cos 2\pi y$$ ⇒ sin(2*pi*x)*cos(2*pi*y)
        \[ f = \left( x_{1}+1 \right)^2 \cdot \bigl[ y \bigr] \, \] ⇒ (x + 1)^2*y
        \frac12 x + \frac{x}2 + \frac1{23} + \dfrac\pi4 + \frac xy ⇒ 1/2*x + x/2 + 1/23 + pi/4 + x/y
        \frac12\frac13 ⇒ 1/2*(1/3)
        \sqrt2 x + \sqrt[3]{y} + \sqrt[4]x ⇒ sqrt(2)*x + cbrt(y) + x^(1/4)
        \sin^2\pi x + \sin^22x + \tan^{-1} y ⇒ sin(pi*x)^2 + sin(2*x)^2 + atan(y)
        \cos^{2}{\left(x \right)} \max\left\{x, y\right\} ⇒ cos(x)^2*max(x, y)
        \operatorname{erf}(x)\,\mathrm{e}^{-y} ⇒ erf(x)*e^-y
        \left|2\left|x\right|-1\right| \times \lvert y\rvert ⇒ abs(2*abs(x) - 1)*abs(y)
        \log_{10} x + \log_2 8 + \ln r ⇒ log10(x) + log2(8) + log(r)
        \varepsilon~(x \le \vartheta) ⇒ ε*(x <= theta)
        \begin{cases} 1, & \text{if } x \le 0, \\ 2, & x > 1. \end{cases} ⇒ if(x <= 0, 1, if(x > 1, 2, 0/0))
        \begin{cases} 1 & \text{if $x>0$}, y>0; \\[2pt] 0 & \text{else.} \\ \end{cases} ⇒ if(x > 0 and y > 0, 1, 0)
        \left\{ \begin{array}{ll} x & x>0 \\ 0 & \text{otherwise} \end{array} \right. ⇒ if(x > 0, x, 0)
        \begin{align}\label{a} \tilde u &= x^{2}_{1} \nonumber \\ &\quad + y. \\ \end{align} ⇒ x^2 + y
        {\displaystyle f(x,y)=x} ⇒ x
        {\displaystyle x} + {y} ⇒ x + y
        -\Delta u = \mathbb{1}_{\{r < 1\}} \quad \text{in } \Omega ⇒ r < 1
        r'\\operatorname{atan}_{2}{\\left(y,x \\right)}' ⇒ atan2(y, x)",
    );
}
