//! What users type for the library's formats, techniques and strategies.

use clap::ValueEnum;
use synth::solver::{DomainCost, NiaStrategy, NraStrategy};
use synth::{DataModel, Format, Notation, SignedOverflow, Technique, Verdict};

/// The names that users type for the variants of one of the library's enums.
macro_rules! names {
    ($name:ident for $library:ident { $($(#[$help:meta])* $typed:ident => $variant:ident,)* }) => {
        #[derive(Clone, Copy, ValueEnum)]
        pub enum $name {
            $($(#[$help])* $typed,)*
        }

        impl From<$name> for $library {
            fn from(name: $name) -> $library {
                match name {
                    $($name::$typed => $library::$variant,)*
                }
            }
        }
    };
}

pub fn typed(name: impl ValueEnum) -> String {
    name.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

names!(FormatName for Format {
    Its => Its,
    Ari => Ari,
    Smt2 => Smt2,
    Koat => Koat,
    T2 => T2,
    C => C,
    Horn => Horn,
});

names!(DataModelName for DataModel {
    /// `long` and pointers have 64 bits
    #[value(name = "LP64")]
    Lp64 => Lp64,
    /// `int`, `long` and pointers have 32 bits
    #[value(name = "ILP32")]
    Ilp32 => Ilp32,
});

names!(SignedOverflowName for SignedOverflow {
    /// `int` and wider signed types are mathematical integers
    Unbounded => Unbounded,
    /// It wraps, as with gcc's -fwrapv
    Wrap => Wrap,
});

names!(DeniedName for Verdict {
    /// The loop is endless
    No => No,
    /// It is open
    Maybe => Maybe,
    /// It ends if a condition holds
    Conditional => Conditional,
});

names!(NotationName for Notation {
    Text => Native,
    Smtlib => SmtLib,
    Acsl => Acsl,
});

names!(TechniqueName for Technique {
    /// Ranking functions found together with their invariants, and conditional invariants
    Maxsmt => MaxSmt,
    /// Invariants by abstract interpretation
    CheapInvariants => CheapInvariants,
    /// Loops taken many times in one step, on the way to an endless run
    Acceleration => Acceleration,
    /// Ranking functions with several phases
    Multiphase => Multiphase,
    /// Copies of locations that remember how they were reached
    Refinement => Refinement,
    /// Quadratic ranking functions, and the term of a guard that outgrows the others
    PolynomialLoops => PolynomialLoops,
    /// Recurrent sets over several transitions, guessed from the guards and signs along a run
    Closures => Closures,
    /// Property-directed reachability, for assertions and Horn clauses
    Pdr => Pdr,
});

names!(NiaStrategyName for NiaStrategy {
    /// Several methods in turns, or side by side
    Auto => Auto,
    /// Weaken the artificial bounds in an unsatisfiable core
    Cores => Cores,
    /// Enlarge domains towards a model that violates the fewest bounds
    Maxsmt => MaxSmt,
    /// Enlarge domains towards a model at the least distance
    Omt => Omt,
    /// Move domains to a minimal model, and forbid the old combination
    Ninc => Ninc,
    /// The same, but forbid only the bounds in a core
    NincCores => NincCores,
    /// Refine products by lemmas on demand
    Incremental => Incremental,
});

names!(NraStrategyName for NraStrategy {
    /// Several methods in turns, or side by side
    Auto => Auto,
    /// Refine products by lemmas on demand
    Incremental => Incremental,
    /// Cylindrical algebraic coverings: complete, with exact irrational optima
    Coverings => Coverings,
});

names!(DomainCostName for DomainCost {
    /// The number of violated bounds, or of new cases
    Cases => Cases,
    /// The number of new clauses
    Clauses => Clauses,
});
