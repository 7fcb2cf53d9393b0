//! The SVG reader beside resvg, on generated drawings: both must paint the same points.

use fastrand::Rng;
use gfnet_geometry::C;
use gfnet_import::outline::read_all;
use resvg::{tiny_skia, usvg};

const DRAWINGS: u64 = 400;
/// The side of the page, in its own units and in pixels.
const SIDE: u32 = 400;

/// Text in which `«a¦b»` is `a` to our reader and `b` to resvg, which knows an older CSS.
fn for_reader(text: &str, which: usize) -> String {
    let parts = text.split(['«', '»']).enumerate();
    parts.map(|(k, part)| part.split('¦').nth(which * (k % 2)).unwrap()).collect()
}

struct Generator {
    random: Rng,
    sheet: String,
    defs: String,
    count: usize,
    is_reused: bool,
}

impl Generator {
    fn number(&mut self, low: f64, high: f64) -> f64 {
        (1e3 * (low + (high - low) * self.random.f64())).round() / 1e3
    }

    fn pick(&mut self, choices: &str) -> String {
        self.random.choice(Vec::from_iter(choices.split('|'))).unwrap().into()
    }

    fn point(&mut self) -> String {
        format!("{} {}", self.number(130.0, 270.0), self.number(130.0, 270.0))
    }

    fn fresh_name(&mut self) -> String {
        self.count += 1;
        format!("n{}", self.count)
    }

    /// A loop that does not cross itself, of lines, curves and arcs.
    fn star(&mut self, [x, y]: [f64; 2], radius: f64) -> String {
        let corners = self.random.usize(3..8);
        let turn =
            self.random.choice([-1.0, 1.0]).unwrap() * std::f64::consts::TAU / corners as f64;
        let mut data = String::new();
        for k in 0..corners {
            let [to, by] = [0.0, 0.5].map(|back| {
                let z = C::from_polar(self.number(0.8, 1.0) * radius, (k as f64 - back) * turn);
                format!("{} {}", x + z.re, y + z.im)
            });
            data += &match self.random.u8(..4) {
                _ if k == 0 => format!("M{to}"),
                0 => format!("Q{by} {to}"),
                1 => {
                    format!("A{} {} 30 0 {} {to}", 2.0 * radius, 3.0 * radius, u8::from(turn > 0.0))
                }
                _ => format!("L{to}"),
            };
        }
        data + &self.pick("Z|z|")
    }

    fn shape(&mut self) -> String {
        let [x, y] = [(); 2].map(|()| self.number(150.0, 250.0));
        let [a, b] = [(); 2].map(|()| self.number(15.0, 60.0));
        match self.random.u8(..7) {
            0 if !self.is_reused => {
                format!("rect x='{x}' y='{y}' width='{a}' height='{}%'", b / 4.0)
            }
            1 => format!("rect x='{x}' y='{y}' width='{a}pt' height='{b}' rx='{}'", a / 5.0),
            2 => format!("circle cx='{x}' cy='{y}' r='{a}'"),
            3 => format!("ellipse cx='{x}' cy='{y}' rx='{a}' ry='{b}'"),
            4 => format!("polygon points='{} {} {}'", self.point(), self.point(), self.point()),
            5 => format!("path d='{}'", self.star([x, y], a)),
            _ => format!("path d='{} {}'", self.star([x, y], a), self.star([x, y], a / 4.0)),
        }
    }

    /// A transform as an attribute writes it, and as CSS does.
    fn transform(&mut self) -> [String; 2] {
        let [a, b] = [(); 2].map(|()| self.number(-25.0, 25.0));
        let [s, t] = [a, b].map(|own| 1.0 + own / 100.0);
        match self.random.u8(..6) {
            0 => [format!("translate({a} {b})"), format!("translate({a}px, {}%)", b / 4.0)],
            1 => [format!("rotate({})", 7.0 * a), format!("rotate({}turn)", 7.0 * a / 360.0)],
            2 => [format!("scale({s},{})", -t), format!("scaleX({s}) scaleY({}%)", -100.0 * t)],
            3 => [format!("skewX({a}) rotate({b})"), format!("skew({a}deg) rotate({b}deg)")],
            4 => [format!("skewY({a})"), format!("skewY({}rad)", a.to_radians())],
            _ => [(); 2].map(|()| format!("matrix({s}, 0.1, -0.2, {t}, {a}, {b})")),
        }
    }

    /// Attributes that paint and place an element, each property in one of four ways.
    fn properties(&mut self) -> String {
        const FILLS: &str = "black|navy|#800020|rgb(0, 0, 90)|hsl(300, 100%, 20%)|currentColor|\
            «color(display-p3 0.1 0.1 0.3)¦#104»|«light-dark(#000, var(--x, #fff))¦#000»|\
            «var(--ink)¦#101»|url(#shade)|white|#FFF|none|transparent|url(#paper)|\
            «#fff icc-color(press, 0, 0, 0, 0)¦#fff»|«light-dark(#fff, rgb(0, 0, 0))¦#fff»|\
            «var(--unset, white)¦white»|«oklch(1 0 0)¦white»";
        let mut all = Vec::new();
        for (chance, name, values) in [
            (0.6, "fill", FILLS),
            (0.2, "color", "white|maroon"),
            (0.3, "fill-rule", "evenodd|nonzero"),
            (0.05, "fill-opacity", "0|1"),
            (0.03, "opacity", "0"),
            (0.03, "display", "none"),
            (0.05, "visibility", "hidden|visible"),
        ] {
            if self.random.f64() < chance {
                all.push((
                    name,
                    [(); 2].map({
                        let value = self.pick(values);
                        move |()| value.clone()
                    }),
                ));
            }
        }
        if self.random.f64() < 0.15 {
            let (name, zero) =
                self.random.choice([("stroke-width", "0"), ("stroke-opacity", "0")]).unwrap();
            all.extend(
                [("stroke", "red"), (name, zero)]
                    .map(|(name, value)| (name, [value; 2].map(String::from))),
            );
        }
        if self.random.f64() < 0.4 {
            let [plain, css] = self.transform();
            let origin = match self.random.bool() && !self.is_reused {
                true => self.pick("center|50% 45%|center 210px"),
                false => self.point().replace(' ', "px ") + "px",
            };
            all.push(("transform", [plain.clone(), format!("«{css}¦{plain}»")]));
            all.push(("transform-origin", [origin.clone(), origin]));
        }
        let (class, mut attributes, mut style) = (self.fresh_name(), String::new(), String::new());
        for (name, [plain, css]) in all {
            match self.random.u8(..4) {
                0 => attributes += &format!(" {name}='{plain}'"),
                1 => style += &format!("«-x-font: a(b(c)) / 2;¦» {name} : {css};"),
                2 => self.sheet += &format!("/* {{ */ .{class} {{ {name}: {css} }}"),
                _ => {
                    attributes += &format!(" {name}='none'").repeat((name == "fill").into());
                    self.sheet += &format!("*.{class}, #nothing {{ {name}: {css} !important }}");
                }
            }
        }
        format!("class='{class}' style='{style}'{attributes}")
    }

    fn elements(&mut self, depth: usize) -> String {
        (0..self.random.usize(1..4)).map(|_| self.element(depth)).collect()
    }

    fn element(&mut self, depth: usize) -> String {
        let [x, y] = [(); 2].map(|()| self.number(-20.0, 20.0));
        let fit = self.pick("none|xMinYMax|xMaxYMid slice|xMidYMid meet");
        let view =
            format!("viewBox='10 -10 400 400' preserveAspectRatio='{fit}' overflow='visible'");
        let size = format!("width='{}' height='{}'", 400.0 + 3.0 * x, 400.0 + 3.0 * y);
        match self.random.u8(..if depth < 2 { 12 } else { 6 }) {
            0..6 => format!("<{} {}/>", self.shape(), self.properties()),
            6 | 7 => format!("<g {}>{}</g>", self.properties(), self.elements(depth + 1)),
            8 => format!("<svg x='{x}' {size} {view}>{}</svg>", self.elements(depth + 1)),
            9 => {
                let inner = self.elements(depth + 1);
                format!(
                    "<switch><rect systemLanguage='zz' width='99' height='99'/>{inner}</switch>"
                )
            }
            kind => {
                // resvg takes a percentage in a symbol to be of the user's size, and browsers of the view.
                let outer = std::mem::replace(&mut self.is_reused, true);
                let (id, inner) = (self.fresh_name(), self.elements(depth + 1));
                self.is_reused = outer;
                self.defs += &match kind {
                    10 => format!("<g id='{id}'>{inner}</g>"),
                    _ => format!("<symbol id='{id}' {view}>{inner}</symbol>"),
                };
                let size = if kind == 10 { "" } else { &size };
                format!("<g {}><use href='#{id}' x='{x}' y='{y}' {size}/></g>", self.properties())
            }
        }
    }
}

fn drawing(seed: u64) -> String {
    let (random, (sheet, defs, count)) = (Rng::with_seed(seed), Default::default());
    let mut generator = Generator { random, sheet, defs, count, is_reused: false };
    let body =
        format!("<{}/>{}{}", generator.shape(), generator.elements(0), generator.elements(0));
    let Generator { sheet, defs, .. } = generator;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {SIDE} {SIDE}'>\
         <style>«:root {{ --ink: #101 }} @media print {{ * {{ fill: none }} }}¦»{sheet}</style><defs>{defs}\
         <linearGradient id='shade'><stop stop-color='navy'/><stop offset='1'/></linearGradient>\
         <linearGradient id='paper'><stop style='stop-color: white'/></linearGradient></defs>{body}</svg>"
    )
}

/// How much of each pixel is painted, in 255ths. No dark colour above has any green.
fn rendered(text: &str) -> Vec<u8> {
    let tree = usvg::Tree::from_str(text, &Default::default(), &Default::default()).unwrap();
    let mut picture = tiny_skia::Pixmap::new(SIDE, SIDE).unwrap();
    picture.fill(tiny_skia::Color::WHITE);
    resvg::render(&tree, Default::default(), &mut picture.as_mut());
    picture.pixels().iter().map(|pixel| 255 - pixel.green()).collect()
}

#[test]
fn the_painted_area_is_a_renderers() {
    let mut compared = 0;
    for seed in 0..DRAWINGS {
        let text = drawing(seed);
        let (ours, shares) = (for_reader(&text, 0), rendered(&for_reader(&text, 1)));
        let painted = f64::from(shares.iter().map(|&share| u32::from(share)).sum::<u32>()) / 255.0;
        let (regions, notes) = match read_all("drawing.svg", ours.as_bytes()) {
            Ok(found) => found,
            Err(error) => {
                assert!(painted == 0.0, "seed {seed}: {error}\n{ours}");
                continue;
            }
        };
        let loops = || regions.iter().flatten();
        for (k, share) in
            (0..).zip(&shares).step_by(97).filter(|(_, share)| [0, 255].contains(share))
        {
            let z = C::new(f64::from(k % SIDE) + 0.5, -f64::from(k / SIDE) - 0.5);
            let covers = |z: C| loops().filter(|path| path.winding(z) != 0).count() % 2 == 1;
            // A sliver may be too thin for the renderer, so a point beside it may agree instead.
            let agrees =
                [0.0, 0.3].iter().any(|&by| covers(z + C::new(by, by / 2.0)) == (*share > 0));
            assert!(agrees, "seed {seed}, at {z}\n{ours}");
        }
        if !notes.concat().contains("off its page") {
            let outer: f64 = regions.iter().map(|region| region[0].area().abs()).sum();
            let area = 2.0 * outer - loops().map(|path| path.area().abs()).sum::<f64>();
            let perimeter: f64 = loops().flat_map(|path| &path.0).map(|edge| edge.length()).sum();
            // The renderer places an edge to within a tenth of a unit.
            assert!(
                (area - painted).abs() < 0.1 * perimeter,
                "seed {seed}: {area}, {painted}\n{ours}"
            );
            compared += 1;
        }
    }
    assert!(compared > 300, "{compared}");
}
