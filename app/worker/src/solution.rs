//! Chooses what draws a steady picture. For the paper's problem that is the kernel of the learned G.
//! Elements stand in while a rough network's kernel is built, and where the kernel is not within 1e-3.

use std::rc::Rc;

use gfnet_scene::engine::{Engine, Painter};
use gfnet_solve::field::Kernel;
use gfnet_solve::solver::{self, Detail, Solver};

use crate::by_elements::ByElements;
use crate::channel::Stop;
use crate::device::Device;
use crate::kernels::{Choice, Kernels};
use crate::learning;
use crate::nodal::NodalSolution;
use crate::posing::Posing;

/// What the kernels have made of one problem, which has no point sources.
struct Known {
    posing: Posing,
    products: Vec<(Choice, Rc<NodalSolution>)>,
    /// The fine product, once elements have judged it, or `None` if it failed; and whether it is that
    /// of the network alone.
    judged: Option<(Option<Rc<NodalSolution>>, bool)>,
}

pub struct Solutions {
    solver: Rc<Solver>,
    pub kernels: Kernels,
    elements: ByElements,
    known: Option<Known>,
}

impl Solutions {
    pub fn new(solver: Rc<Solver>) -> Self {
        let kernels = Kernels::new(solver.clone());
        Self { solver, kernels, elements: ByElements::default(), known: None }
    }

    /// The best solution that can be had within a frame.
    pub async fn quick(
        &mut self,
        device: &Device,
        posing: &Posing,
        wish: Engine,
    ) -> Result<Rc<NodalSolution>, Stop> {
        let (alone, needs_correction) = (self.is_alone(wish), self.needs_correction(wish));
        let fine = (Detail::Fine, alone);
        let stand_in = match self.without_kernel(posing, wish) {
            Some(painter) => painter,
            None => match (self.known(posing).judged.clone(), self.kernels.is_live(fine)) {
                (Some((Some(nodal), was_alone)), _) if was_alone == alone => return Ok(nodal),
                (Some((None, _)), _) if !alone => Painter::TooFine,
                (_, true) => return self.product(device, posing, fine).await,
                _ if needs_correction && !device.is_software() => Painter::Meanwhile,
                _ => return self.product(device, posing, (Detail::Draft, alone)).await,
            },
        };
        self.elements.solution((self.solver.elements(), device), posing, stand_in, false).await
    }

    /// With the wish `Auto`, it does not wait for a kernel that needs correcting.
    pub async fn finished(
        &mut self,
        device: &Device,
        posing: &Posing,
        wish: Engine,
    ) -> Result<Rc<NodalSolution>, Stop> {
        let stand_in = match self.without_kernel(posing, wish) {
            Some(painter) => painter,
            // An emulated GPU would take minutes over a fine kernel.
            None if device.is_software() => return self.quick(device, posing, wish).await,
            None if wish == Engine::Auto && self.is_behind(wish) => Painter::Meanwhile,
            None => match self.judged(device, posing, self.is_alone(wish)).await? {
                Some(nodal) => return Ok(nodal),
                None => Painter::TooFine,
            },
        };
        self.elements.solution((self.solver.elements(), device), posing, stand_in, true).await
    }

    /// One step towards the fine kernel, so that it comes even while a slider plays.
    pub async fn advance(
        &mut self,
        device: &Device,
        posing: &Posing,
        wish: Engine,
    ) -> Result<(), Stop> {
        if self.without_kernel(posing, wish).is_none() && !device.is_software() {
            self.kernels.build(device, (Detail::Fine, self.is_alone(wish)), 1).await?;
        }
        Ok(())
    }

    /// The error of a network that is still learning, if its kernel has been built.
    pub fn test(&self) -> Option<f64> {
        learning::test(&self.solver, self.kernels.built((Detail::Draft, true))?)
    }

    fn is_alone(&self, wish: Engine) -> bool {
        wish == Engine::Network || self.solver.is_provisional()
    }

    fn needs_correction(&self, wish: Engine) -> bool {
        !self.is_alone(wish) && Kernel::needs_correction(self.solver.model())
    }

    fn is_behind(&self, wish: Engine) -> bool {
        self.needs_correction(wish) && self.kernels.built((Detail::Fine, false)).is_none()
    }

    /// Why no kernel can draw, if none can.
    fn without_kernel(&mut self, posing: &Posing, wish: Engine) -> Option<Painter> {
        match () {
            _ if wish == Engine::Elements => Some(Painter::Chosen),
            _ if !posing.suits_green() => Some(Painter::OtherProblem),
            _ if !self.solver.can_draw() => Some(Painter::TooFine),
            _ => None,
        }
    }

    fn known(&mut self, posing: &Posing) -> &mut Known {
        let posing = posing.bare();
        self.known.take_if(|known| !known.posing.is_same(&posing));
        self.known.get_or_insert(Known { posing, products: Vec::new(), judged: None })
    }

    async fn product(
        &mut self,
        device: &Device,
        posing: &Posing,
        choice: Choice,
    ) -> Result<Rc<NodalSolution>, Stop> {
        if let Some(known) = self.known(posing).products.iter().find(|own| own.0 == choice) {
            return Ok(known.1.clone());
        }
        let nodal = Rc::new(self.kernels.product(device, choice, &posing.bare().posed).await?);
        self.known(posing).products.push((choice, nodal.clone()));
        Ok(nodal)
    }

    /// The fine kernel's solution, unless elements find it too far off.
    async fn judged(
        &mut self,
        device: &Device,
        posing: &Posing,
        alone: bool,
    ) -> Result<Option<Rc<NodalSolution>>, Stop> {
        if let Some((verdict, _)) = self.known(posing).judged.clone().filter(|own| own.1 == alone) {
            return Ok(verdict);
        }
        let nodal = self.product(device, posing, (Detail::Fine, alone)).await?;
        let reference =
            self.elements.picture(self.solver.elements(), device, &posing.bare()).await?;
        let picture = self.solver.judged(nodal.field.clone(), reference, alone);
        let verdict = (picture.engine == solver::Engine::Green).then(|| {
            let uncertainty = nodal.uncertainty.max(picture.error);
            Rc::new(NodalSolution { warnings: picture.warnings, uncertainty, ..(*nodal).clone() })
        });
        self.known(posing).judged = Some((verdict.clone(), alone));
        Ok(verdict)
    }
}
