//! The examples. Each is a link, so a lecturer can make more in the same way.

use std::sync::LazyLock;

use crate::link;
use crate::scene::Scene;

pub struct Example {
    /// Names the picture `gallery/WORD.webp`.
    pub word: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    pub link: &'static str,
}

pub const GALLERY: [(&str, &[Example]); 4] = [
    ("Physics", PHYSICS),
    ("Real parts", PARTS),
    ("Modes, time and feedback", STUDIES),
    ("From the paper", PAPER),
];

/// The example whose problem a scene still has.
pub fn example_of(scene: &Scene) -> Option<&'static Example> {
    static SCENES: LazyLock<Vec<(&Example, Scene)>> = LazyLock::new(|| {
        let examples = GALLERY.iter().flat_map(|group| group.1);
        examples.map(|example| (example, link::read(example.link).0)).collect()
    });
    SCENES.iter().find(|own| scene.lesson.is_none() && own.1.poses(scene)).map(|own| own.0)
}

const PHYSICS: &[Example] = &[
    Example {
        word: "membrane",
        title: "Loaded membrane",
        about: "A drum skin sags under a weight that you can slide.",
        link: "model=disc-poisson&f=-20 exp(-((x - c)^2 + y^2)/0.08)&g=0\
               &slider=c,0.3,-0.7,0.7&view=surface",
    },
    Example {
        word: "plate",
        title: "Heated plate",
        about: "Heat enters along the top edge and leaves by the other three.",
        link: "model=square-poisson&f=0&g=T cos(pi x/2) (y + 1)/2&slider=T,100,0,200\
               &layers=contours,flux",
    },
    Example {
        word: "capacitor",
        title: "Coaxial capacitor",
        about: "The potential between two conductors falls like log *r*.",
        link: "model=annulus-poisson&f=0&g=if(r < 0.75, V, 0)&slider=V,1,-2,2\
               &layers=contours,flux&cut=-1,0,1,0&probe=0,0.75",
    },
    Example {
        word: "corner",
        title: "Corner singularity",
        about: "At a re-entrant corner the flux is infinite, though *g* is smooth.",
        link: "model=lshape-poisson&f=0&g=(x + 1)^2&probe=-0.01,-0.01&layers=contours,flux",
    },
    Example {
        word: "dipole",
        title: "Two charges",
        about: "Opposite charges in an earthed tube. Drag them.",
        link: "model=disc-poisson&f=0&g=0&source=-0.35,-0.1,1&source=0.35,0.1,-1\
               &probe=0,0.6&layers=contours,flux",
    },
    Example {
        word: "torsion",
        title: "Twisted bar",
        about: "Prandtl’s stress function in an angle iron.",
        link: "model=lshape-poisson&f=2&g=0",
    },
];

const PARTS: &[Example] = &[
    Example {
        word: "bridge",
        title: "Thermal bridge",
        about: "A balcony’s slab carries heat out through the insulation. Lower *k*, the conductivity of its joint.",
        link: "domain=M0,0H0.4V0.5H0.9V0.7H0.4V1.2H0V0.7H-0.5V0.5H0Z&name=Balcony&edge=2,3,inside&edge=5,6,inside&edge=8,12,outside&conductivity=0.6\
               &material=insulation&material.path=M0,0H0.15V1.2H0Z&material.a=0.035\
               &material=slab&material.path=M-0.5,0.5H0.9V0.7H-0.5Z&material.a=2\
               &material=joint&material.path=M0,0.5H0.15V0.7H0Z&material.a=k&slider=k,2,0.05,2\
               &f=0&bc=all: insulated&bc=outside: flux = 25 u&bc=inside: flux = 8 (u - 20)\
               &probe=0.3,0.45&layers=contours,flux",
    },
    Example {
        word: "stripline",
        title: "Stripline",
        about: "A thin strip at 1 V on a substrate. The energy is its capacitance, over *ε*₀.",
        link: "domain=M-2,-1H2V1H-2Z&name=Stripline&slit=-0.6,0,0.6,0\
               &material=substrate&material.path=M-2,-1H2V0H-2Z&material.a=k&slider=k,4.4,1,12\
               &f=0&g=0&bc=slit1: u = 1&probe=0,0.5&layers=contours,lines",
    },
    Example {
        word: "plume",
        title: "Plume",
        about: "Smoke from a chimney, in a wind of speed *v*. Drag the chimney.",
        link: "domain=M-1,-1.5H5V1.5H-1Z&name=Field&conductivity=0.05&bx=v&slider=v,1,0.05,3\
               &f=0&g=0&source=0,0,1&bc=right: insulated&probe=3,0.3",
    },
    Example {
        word: "room",
        title: "A room’s resonance",
        about: "A loudspeaker between hard walls. Slide the wavenumber *k* through the resonances.",
        link: "domain=M0,0H5V2H3V4H0Z&name=Room&reaction=-k^2&slider=k,3.3,0.5,6\
               &f=exp(-5 ((x - 0.8)^2 + (y - 0.8)^2))&bc=all: insulated&probe=4,1",
    },
    Example {
        word: "well",
        title: "Quantum well",
        about: "The states with *λ* < 0 are bound. Deepen the well, and it binds more.",
        link: "model=square-poisson&study=modes&mode=2&f=&material=well\
               &material.path=M-0.4,-0.3H0.4V0.3H-0.4Z&material.r=-V&slider=V,120,0,400&probe=0.2,0.1",
    },
];

const STUDIES: &[Example] = &[
    Example {
        word: "modes",
        title: "Modes of a round drum",
        about: "Its nodal lines are circles and diameters. Step through them.",
        link: "model=disc-poisson&study=modes&mode=9&f=&probe=0.3,0.1",
    },
    Example {
        word: "drum",
        title: "Struck drum",
        about: "Click to strike it somewhere else, and listen.",
        link: "model=lshape-poisson&study=wave&f=0&velocity=10 exp(-20 ((x + 0.4)^2 + (y + 0.4)^2))\
               &time=4&moment=0.9&play=1&probe=0.5,-0.5",
    },
    Example {
        word: "spots",
        title: "Hot spots",
        about: "Heat spreads through an insulated plate. Click to add more.",
        link: "model=square-poisson&study=heat&f=0&bc=all: insulated&time=0.08&moment=0.004&play=1\
               &initial=exp(-25 ((x + 0.4)^2 + (y - 0.3)^2)) + exp(-25 ((x - 0.4)^2 + (y + 0.4)^2))",
    },
    Example {
        word: "cellar",
        title: "Seasons in the soil",
        about: "The swing of the surface fades with depth, and comes later.",
        link: "model=square-poisson&study=heat&f=0&bc=all: insulated&bc=top: u = sin(k t)\
               &slider=k,12,2,40&time=1.5&moment=1.2&play=1&probe=0,0.2",
    },
    Example {
        word: "fisher",
        title: "A population spreads",
        about: "Fisher’s equation: growth to a limit, and a hostile shore.",
        link: "model=lshape-poisson&study=heat&f=k u (1 - u)&slider=k,40,0,80\
               &initial=0.2 exp(-25 ((x + 0.5)^2 + (y - 0.5)^2))&time=0.4&moment=0.15&play=1",
    },
    Example {
        word: "bratu",
        title: "Thermal runaway",
        about: "Bratu’s problem has no solution past *k* = 1.702. Slide towards it.",
        link: "model=square-poisson&study=steady&f=k exp(u)&g=0&slider=k,1.5,0,1.8",
    },
];

const PAPER: &[Example] = &[
    Example {
        word: "case-1",
        title: "Case I",
        about: "Waves that vanish on the boundary.",
        link: "model=square-poisson&exact=sin(2pi x) sin(2pi y)&probe=0.25,0.25",
    },
    Example {
        word: "case-2",
        title: "Case II",
        about: "Waves that do not, so both integrals count.",
        link: "model=square-poisson&exact=cos(pi x) cos(pi y)",
    },
    Example {
        word: "reaction",
        title: "Reaction–diffusion",
        about: "Coefficients that vary from place to place.",
        link: "model=lshape-reaction&exact=exp(-(x^2 + 2y^2 + 1))",
    },
    Example {
        word: "b-1",
        title: "Case B.1",
        about: "A paraboloid over the annulus.",
        link: "model=annulus-poisson&exact=x^2 + y^2",
    },
    Example {
        word: "b-2",
        title: "Case B.2",
        about: "A source that is singular along a line.",
        link: "model=square-poisson\
               &exact=cos(pi y/2) + if(x > 0.6(y + 1), (x - 0.6(y + 1))^1.5, 0)",
    },
    Example {
        word: "b-3",
        title: "Case B.3",
        about: "A narrow peak.",
        link: "model=square-poisson&exact=exp(-100((x + 0.5)^2 + (y + 0.5)^2))&probe=-0.4,-0.4",
    },
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Word;
    use crate::inputs::Slot;
    use crate::lessons::LESSONS;

    #[test]
    fn every_example_and_lesson_is_a_sound_link() {
        let examples =
            GALLERY.iter().flat_map(|(_, examples)| *examples).map(|example| example.link);
        let steps = LESSONS.iter().flat_map(|lesson| &lesson.steps).map(|step| step.link);
        for link in examples.chain(steps) {
            let (scene, remark) = link::read(link);
            assert_eq!(remark, None, "{link}");
            for (text, &slot) in scene.inputs.texts.iter().zip(Slot::ALL) {
                let letters = crate::inputs::read(text, &scene.inputs.names())
                    .expect(link)
                    .map(|formula| formula.letters());
                let has_slider = |letter| {
                    scene.inputs.sliders.iter().any(|s| s.letter == letter)
                        || scene.inputs.is_variable(letter, Some(slot))
                };
                assert!(letters.into_iter().flatten().all(has_slider), "{link}");
            }
        }
    }
}
