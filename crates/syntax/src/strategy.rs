//! The three strategies. This is the one place that names them, for every crate and for the library's users.

/// When arguments are evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Before the call, used or not.
    Value,
    /// At each use.
    Name,
    /// At the first use only.
    Need,
}

impl Strategy {
    /// By value, by name and by need.
    pub const ALL: [Strategy; 3] = [Self::Value, Self::Name, Self::Need];

    /// `value`, `name` or `need`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Name => "name",
            Self::Need => "need",
        }
    }

    /// Its other name: `cbv`, `cbn` or `lazy`.
    pub fn alias(self) -> &'static str {
        match self {
            Self::Value => "cbv",
            Self::Name => "cbn",
            Self::Need => "lazy",
        }
    }

    /// The strategy with this name or alias.
    pub fn from_name(name: &str) -> Option<Strategy> {
        Self::ALL.into_iter().find(|strategy| name == strategy.name() || name == strategy.alias())
    }
}
