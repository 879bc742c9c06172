//! A bus, and its place in a network.

use num_complex::Complex64;

/// The position of a bus in its [`Network`](crate::Network). Users know a bus by [`Bus::id`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BusIndex(u32);

impl BusIndex {
    /// The bus at this position, counted from 0.
    #[inline]
    pub fn new(position: usize) -> Self {
        Self(position as u32)
    }

    /// The position, counted from 0.
    #[inline]
    pub fn get(self) -> usize {
        self.0 as usize
    }
}

/// A bus and what its file says about it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Bus {
    /// What the file calls it.
    pub id: String,
    /// Its descriptive name.
    pub name: Option<String>,
    /// Its nominal voltage.
    pub kv: Option<f64>,
    /// Its control area or zone.
    pub area: Option<String>,
    /// The substation that it belongs to.
    pub substation: Option<String>,
    /// Its position: x or longitude, then y or latitude.
    pub coordinates: Option<[f64; 2]>,
    /// Its shunt conductance and susceptance, per unit.
    pub shunt: [f64; 2],
    /// Whether a load, generator or other injection is in service here.
    pub injects: bool,
    /// Whether one of those injections is a generator, an external grid or storage.
    pub generation: bool,
    /// Whether one of those injections is a load.
    pub load: bool,
    /// Whether a generator, storage or converter here is out of service.
    #[doc(hidden)] // It is not part of the stable API.
    pub has_idle_unit: bool,
    /// The summed maximum power of its generators, in service or not, if the file gives any.
    #[doc(hidden)] // It is not part of the stable API.
    pub max_mw: Option<f64>,
    /// The voltage that the file stores: its size per unit, and its angle in degrees.
    #[doc(hidden)] // It is not part of the stable API.
    pub voltage: Option<[f64; 2]>,
}

/// What injects at a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Injection {
    /// A generator, an external grid or storage.
    Generation,
    /// A load.
    Load,
    /// A DC terminal, a FACTS device, an equivalent, or a line that leaves the model.
    Other,
}

impl Bus {
    /// A bus with this id and nothing else.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    /// Records an injection in service. Readers set the three flags only through this.
    #[doc(hidden)] // For the readers. It is not part of the stable API.
    pub fn inject(&mut self, injection: Injection) {
        self.injects = true;
        self.generation |= injection == Injection::Generation;
        self.load |= injection == Injection::Load;
    }

    /// Records an injection that is out of service. A load is taken to stay so.
    #[doc(hidden)] // For the readers. It is not part of the stable API.
    pub fn add_idle(&mut self, injection: Injection) {
        self.has_idle_unit |= injection != Injection::Load;
    }

    /// Adds the maximum power of a generator, if that is known.
    #[doc(hidden)] // For the readers. It is not part of the stable API.
    pub fn add_capacity(&mut self, mw: Option<f64>) {
        if let Some(mw) = mw.filter(|mw| !mw.is_nan()) {
            *self.max_mw.get_or_insert(0.0) += mw;
        }
    }

    /// Records a stored voltage, per unit and in degrees, unless it is missing or zero.
    #[doc(hidden)] // For the readers. It is not part of the stable API.
    pub fn store_voltage(&mut self, size: Option<f64>, angle: Option<f64>) {
        if let (Some(size), Some(angle)) = (size, angle)
            && size > 0.0
            && (size + angle).is_finite()
        {
            self.voltage = Some([size, angle]);
        }
    }

    /// Adds an admittance to ground, per unit.
    #[doc(hidden)] // For the readers. It is not part of the stable API.
    pub fn add_shunt(&mut self, admittance: Complex64) {
        self.shunt = [self.shunt[0] + admittance.re, self.shunt[1] + admittance.im];
    }

    /// Takes in a bus that a closed switch joins to this one.
    #[doc(hidden)] // For the readers. It is not part of the stable API.
    pub fn absorb(&mut self, other: Bus) {
        self.injects |= other.injects;
        self.generation |= other.generation;
        self.load |= other.load;
        self.has_idle_unit |= other.has_idle_unit;
        self.add_capacity(other.max_mw);
        self.voltage = self.voltage.or(other.voltage);
        self.shunt = [self.shunt[0] + other.shunt[0], self.shunt[1] + other.shunt[1]];
        self.name = self.name.take().or(other.name);
        self.kv = self.kv.or(other.kv);
        self.area = self.area.take().or(other.area);
        self.substation = self.substation.take().or(other.substation);
        self.coordinates = self.coordinates.or(other.coordinates);
    }
}
