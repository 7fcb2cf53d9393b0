//! The guided lessons. Each step is a few sentences and a link that sets up the page for them.

use crate::inputs::Slot;
use crate::scene::Bookmark;

/// How many steps each lesson has.
pub const STEPS: usize = 4;

pub struct Lesson {
    /// Its name in links.
    pub word: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    pub steps: [Step; STEPS],
}

pub struct Step {
    /// Stars set mathematics in italics.
    pub text: &'static str,
    pub link: &'static str,
}

impl Bookmark {
    /// The next step, which may be the first of the next lesson.
    pub fn next(self) -> Option<Self> {
        if self.step + 1 < STEPS {
            Some(Self { step: self.step + 1, ..self })
        } else {
            (self.lesson + 1 < LESSONS.len()).then_some(Self { lesson: self.lesson + 1, step: 0 })
        }
    }
}

/// The steps, counted from one, that ask the user to change a formula.
pub(crate) const INVITED: [((&str, usize), Slot); 2] =
    [(("error", 1), Slot::Exact), (("drums", 4), Slot::Velocity)];

/// Each lesson's word and links. A link is read with these alone, which keeps the prose out of the first download.
pub(crate) const LINKS: [(&str, [&str; STEPS]); LESSONS.len()] = {
    let (mut all, mut k) = ([("", [""; STEPS]); LESSONS.len()], 0);
    while k < all.len() {
        let Lesson { word, steps: [a, b, c, d], .. } = &LESSONS[k];
        (all[k], k) = ((*word, [a.link, b.link, c.link, d.link]), k + 1);
    }
    all
};

pub const LESSONS: [Lesson; 11] = [
    Lesson {
        word: "green",
        title: "What is a Green’s function?",
        about: "Poke a membrane at one point.",
        steps: [
            Step {
                text: "Stretch a membrane over a square frame and push it up with a needle. The \
                       shape it takes is the Green’s function for that point. Drag to turn it.",
                link: "f=0&g=0&source=0.3,0.2,1&view=surface",
            },
            Step {
                text: "Here it is from above, with the colours locked. The probe *ξ* reads 0.04166. \
                       Drag the needle, marked +, towards the boundary: that takes more of the \
                       load, and the hill shrinks.",
                link: "f=0&g=0&source=0.3,0.2,1&probe=-0.5,-0.4&range=0,0.5",
            },
            Step {
                text: "Now the needle is where the probe began, and the probe where the needle \
                       began. The picture is another, yet the probe reads 0.04166 again. This is \
                       reciprocity: *G*(*x*, *ξ*) = *G*(*ξ*, *x*).",
                link: "f=0&g=0&source=-0.5,-0.4,1&probe=0.3,0.2&range=0,0.5",
            },
            Step {
                text: "The equation is linear, so two needles give the sum of their two shapes. \
                       Any load is a crowd of needles: know *G*, and you know every solution.",
                link: "f=0&g=0&source=-0.5,-0.4,1&source=0.4,0.4,0.6&probe=0.4,-0.5",
            },
        ],
    },
    Lesson {
        word: "sources",
        title: "Adding up the sources",
        about: "How an integral of *f*·*G* gives *u* at a point.",
        steps: [
            Step {
                text: "Under an even load, *f* = 1, the centre of the square rises by 0.294685. \
                       Where does that number come from?",
                link: "f=1&g=0&probe=0,0",
            },
            Step {
                text: "*G*(*x*, *ξ*) says how much a unit of load at *x* lifts the probe *ξ*. \
                       Near load counts most. The volume under this surface is 0.294685.",
                link: "f=1&g=0&probe=0,0&show=green&view=surface",
            },
            Step {
                text: "With an uneven load we add up *f*·*G*. Here red and blue cancel, so \
                       *u*(*ξ*) = 0. Drag *ξ* sideways, and watch one of them win.",
                link: "f=10 sin(k x)&g=0&slider=k,3,0,10&probe=0,0&show=integrands",
            },
            Step {
                text: "The computer takes the sum at these points. They crowd round *ξ*, where \
                       *G* is infinite. Drag *ξ*, and they follow it.",
                link: "f=1&g=0&probe=0.3,0.2&show=integrands&layers=quadrature",
            },
        ],
    },
    Lesson {
        word: "wall",
        title: "The boundary’s share",
        about: "How boundary values reach the inside.",
        steps: [
            Step {
                text: "With no source, *u* is set by its values *g* on the boundary. Their ripples \
                       fade towards the middle. Raise *n*: finer ripples fade sooner.",
                link: "model=disc-poisson&f=0&g=1 + cos(n pi x)&slider=n,1.5,0,3&probe=0.3,0.2",
            },
            Step {
                text: "*u*(*ξ*) is an average of *g*, weighted by the ribbon \
                       −*a*\u{a0}∂*G*/∂*n*. From the centre all of the boundary counts alike. Drag \
                       *ξ* towards one side.",
                link: "model=disc-poisson&f=0&g=1 + cos(1.5pi x)&probe=0,0&show=green",
            },
            Step {
                text: "The weight is also the chance that a random walk from *ξ* first meets the \
                       boundary there. Few walks get round the corner.",
                link: "model=lshape-poisson&f=0&g=y&probe=0.5,-0.5&show=green",
            },
            Step {
                text: "With both *f* and *g*, the two shares simply add. Switch between Whole, \
                       Source part and Boundary part above the plot.",
                link: "model=lshape-poisson&f=8&g=y&show=boundary-part",
            },
        ],
    },
    Lesson {
        word: "learning",
        title: "What the network learns",
        about: "A closed-form guess, and a small smooth correction.",
        steps: [
            Step {
                text: "Few domains have a formula for *G*. But the formulas for half-planes and \
                       wedges can be blended into a guess, the prior, that is right at *ξ* and \
                       on the boundary.",
                link: "model=lshape-poisson&f=1&probe=-0.4,0.3&show=prior",
            },
            Step {
                text: "A network learns the rest, from the equation alone: it never sees a \
                       solution. Look at the colour bar. The correction is small, with no spike at \
                       *ξ*.",
                link: "model=lshape-poisson&f=1&probe=-0.4,0.3&show=correction",
            },
            Step {
                text: "Each block has a network of its own, used while *ξ* is in that block. Drag \
                       *ξ* across a line. If both have learned well, nothing jumps.",
                link: "model=lshape-poisson&f=1&probe=-0.4,0.3&show=correction\
                       &layers=contours,blocks",
            },
            Step {
                text: "Nothing told the networks that *G* is symmetric. What is left of \
                       *G*(*x*, *ξ*) − *G*(*ξ*, *x*) is pure error, and the blocks show in it.",
                link: "model=lshape-poisson&f=1&probe=-0.4,0.3&show=asymmetry&layers=blocks",
            },
        ],
    },
    Lesson {
        word: "error",
        title: "Where the network is wrong",
        about: "Measure it, and set it against finite elements.",
        steps: [
            Step {
                text: "To test a solver, pick the answer first. The page derives *f* and *g* from \
                       the exact *u*, solves, and subtracts. Try an exact *u* of your own.",
                link: "model=lshape-poisson&exact=cos(pi x) cos(pi y)&show=error&layers=blocks",
            },
            Step {
                text: "The trainer tests every block in that way and stores the result. Some \
                       blocks are harder to learn than others. Which are they, and why?",
                link: "model=lshape-poisson&exact=cos(pi x) cos(pi y)&show=block-error\
                       &layers=blocks",
            },
            Step {
                text: "Finite elements err too, but a finer mesh mends that: four times the \
                       vertices, a quarter of the error. Try it under the table.",
                link: "model=lshape-poisson&exact=cos(pi x) cos(pi y)&show=fem&layers=mesh",
            },
            Step {
                text: "Last, the recipe as first published: no prior, and a narrow Gaussian in \
                       place of the needle. Compare its colour bar with that of the first step.",
                link: "model=square-poisson-gaussian&exact=cos(pi x) cos(pi y)&show=error\
                       &layers=blocks",
            },
        ],
    },
    Lesson {
        word: "modes",
        title: "G as a sum over modes",
        about: "A needle’s dent, made of the shapes in which a drum rings.",
        steps: [
            Step {
                text: "A mode is a shape *φ* that the operator only scales: −Δ*φ* = *λφ*. So a load \
                       of that shape gives that shape back, divided by *λ*. Step through a few. \
                       The dark lines stay still.",
                link: "f=&study=modes&mode=4&probe=0.4,0.3",
            },
            Step {
                text: "A needle at *ξ* is a sum of modes, each with the weight *φ*(*ξ*). So \
                       *G*(*x*, *ξ*) is the sum of *φ*(*x*)\u{a0}*φ*(*ξ*)/*λ*. The first term alone \
                       is a hill that does not know where *ξ* is.",
                link: "f=&study=modes&show=green&probe=0.4,0.3&range=0,0.45",
            },
            Step {
                text: "With 24 terms the hill has moved under *ξ*. Step down and up, and drag *ξ*. \
                       The peak grows only like the logarithm of their number.",
                link: "f=&study=modes&mode=24&show=green&probe=0.4,0.3&range=0,0.45",
            },
            Step {
                text: "This is the whole sum, as the network knows it. The page goes the other way: \
                       integrating against *G* again and again leaves the modes of least *λ*.",
                link: "f=1&show=green&probe=0.4,0.3&range=0,0.45",
            },
        ],
    },
    Lesson {
        word: "drums",
        title: "Two drums that sound alike",
        about: "Can one hear the shape of a drum?",
        steps: [
            Step {
                text: "A drum rings at the frequencies √*λ*. A square has other ratios than a disc, \
                       so you can tell the two by ear. In 1966 Kac asked whether that is always so.",
                link: "f=&study=modes&mode=2",
            },
            Step {
                text: "This drum is seven half squares. Its eigenvalues begin with 2.538 and \
                       3.656. Press “Hear them all”, and keep the sound in mind.",
                link: "domain=M0,0V2L4,6V4H6L4,2H2V0Z&name=First drum&f=&study=modes",
            },
            Step {
                text: "The same seven pieces, laid another way by Gordon, Webb and Wolpert in 1992. \
                       No turn or mirror makes it the first drum, yet the list is the same, and so \
                       is the sound.",
                link: "domain=M2,0L0,2V4H4V6L6,4L4,2H2Z&name=Second drum&f=&study=modes",
            },
            Step {
                text: "A real strike rings each mode as loudly as that mode moves where it falls. \
                       Click to strike here and there, and listen: the mixture changes, and the \
                       pitches never do.",
                link: "domain=M2,0L0,2V4H4V6L6,4L4,2H2Z&name=Second drum&f=0&study=wave\
                       &velocity=5 exp(-4 ((x - 1.3)^2 + (y - 2.8)^2))&time=8&moment=1.5&play=1\
                       &probe=4,3",
            },
        ],
    },
    Lesson {
        word: "check",
        title: "How good is a learned G?",
        about: "Four checks that any network can be put to, yours included.",
        steps: [
            Step {
                text: "This is the paper’s network less the true *G*. The true one is infinite at \
                       *ξ* and a network is smooth, so there is a pit there. Drag *ξ* into a \
                       corner, and watch the error in the table grow.",
                link: "model=square-poisson-gaussian&f=1&probe=0.3,0.2&show=green-error",
            },
            Step {
                text: "The true *G* is zero on the boundary, and symmetric. This network was only \
                       penalised for missing either. The ribbon shows what it leaves on the boundary, \
                       most of all beside *ξ*.",
                link: "model=square-poisson-gaussian&f=1&probe=0.9,0.2&show=green-error",
            },
            Step {
                text: "The residual is what training sees, since it needs no true *G*. It is rough, \
                       and the error is smooth: the error is the residual, integrated against *G*.",
                link: "model=square-poisson-gaussian&f=1&probe=0.3,0.2&show=residual",
            },
            Step {
                text: "Now beside a network that starts from a prior. The eigenvalues judge the \
                       whole kernel at once, and so do not move with *ξ*. To put your own network \
                       in the table, drop its PyTorch checkpoint on the page.",
                link: "model=square-poisson-gaussian&f=1&probe=0.3,0.2&show=other-error\
                       &compare=square-poisson",
            },
        ],
    },
    Lesson {
        word: "images",
        title: "The method of images",
        about: "A wall is a mirror, and a second source can take its place.",
        steps: [
            Step {
                text: "Here is a source beside a wall that is held at zero, the left one. The probe \
                       reads 0.05221. Could we do without that wall?",
                link: "domain=M0,-1H1V1H0Z&name=Half a square&f=0&g=0&source=0.3,0.2,1&probe=0.5,-0.3",
            },
            Step {
                text: "Take it away, and put an opposite source at the mirror image. The two cancel \
                       all along the middle, so the right half has the same problem as before, and \
                       the probe reads 0.05221 again.",
                link: "f=0&g=0&source=0.3,0.2,1&source=-0.3,0.2,-1&probe=0.5,-0.3",
            },
            Step {
                text: "Now the left wall is insulated. The contours meet it squarely, and the probe \
                       reads 0.14845. Which image would do that?",
                link: "domain=M0,-1H1V1H0Z&name=Half a square&f=0&g=0&bc=left: insulated\
                       &source=0.3,0.2,1&probe=0.5,-0.3",
            },
            Step {
                text: "One of the same sign. By symmetry nothing flows across the middle, and the probe \
                       reads 0.14845 again. Drag either source, and the spell is broken.",
                link: "f=0&g=0&source=0.3,0.2,1&source=-0.3,0.2,1&probe=0.5,-0.3&layers=contours,lines",
            },
        ],
    },
    Lesson {
        word: "materials",
        title: "G across two materials",
        about: "Heat refracts at a border, as light does.",
        steps: [
            Step {
                text: "The right half conducts *k* times as well as the left. Both *G* and its flux are \
                       continuous, so its slope must jump, and the field lines bend. Drag *ξ* across the border.",
                link: "material=right half&material.path=M0,-1H1V1H0Z&material.a=k&slider=k,5,0.1,10\
                       &f=1&probe=-0.3,0.2&show=green&layers=contours,lines",
            },
            Step {
                text: "Seen from the left, the border is a mirror whose image has the strength \
                       (1\u{a0}−\u{a0}*k*)/(1\u{a0}+\u{a0}*k*). For a large *k* it acts as a wall at zero. Slide *k* to \
                       its low end, and it acts as an insulated one.",
                link: "material=right half&material.path=M0,-1H1V1H0Z&material.a=k&slider=k,20,0.02,20\
                       &f=1&probe=-0.3,0.2&show=green&layers=contours,lines",
            },
            Step {
                text: "Put a source in the poor conductor, and the probe in the good one. The hill is \
                       high, and the probe reads 0.01329.",
                link: "material=right half&material.path=M0,-1H1V1H0Z&material.a=5\
                       &f=0&g=0&source=-0.4,0.2,1&probe=0.5,-0.3&range=0,0.3",
            },
            Step {
                text: "Swap the two. The hill is far lower, yet the probe reads 0.01329 again. No \
                       arrangement of materials can spoil the symmetry of *G*.",
                link: "material=right half&material.path=M0,-1H1V1H0Z&material.a=5\
                       &f=0&g=0&source=0.5,-0.3,1&probe=-0.4,0.2&range=0,0.3",
            },
        ],
    },
    Lesson {
        word: "flow",
        title: "Why G is not symmetric in a flow",
        about: "Smoke goes with the wind, and news of it goes against.",
        steps: [
            Step {
                text: "A wind of speed *v* blows to the right, and draws *G* out into a plume. Drag *ξ*, \
                       and slide *v* through zero.",
                link: "bx=v&slider=v,12,-30,30&f=1&probe=-0.5,0&show=green",
            },
            Step {
                text: "With the source upwind, the probe stands in its plume, and reads 0.0946.",
                link: "bx=8&f=0&g=0&source=-0.4,0.1,1&probe=0.4,-0.1&range=0,0.3",
            },
            Step {
                text: "Swap the two, and it reads only 0.00016. The term *b*·∇*u* changes its sign when \
                       we integrate by parts, so the operator is not its own adjoint.",
                link: "bx=8&f=0&g=0&source=0.4,-0.1,1&probe=-0.4,0.1&range=0,0.3",
            },
            Step {
                text: "The adjoint has the wind turned round, and now the probe reads 0.0946 again. So one \
                       solve against the wind, from a sensor, tells what that sensor would read for a \
                       source at any place.",
                link: "bx=-8&f=0&g=0&source=0.4,-0.1,1&probe=-0.4,0.1&range=0,0.3",
            },
        ],
    },
];
