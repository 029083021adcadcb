//! The formats that there are.

/// A way to write programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The native syntax.
    Its,
    /// The termination competition's format: logically constrained rewrite rules over the integers.
    Ari,
    /// The competition's older format, a transition relation in SMT-LIB.
    Smt2,
    /// The format of the complexity competition.
    Koat,
    /// The format of the T2 prover.
    T2,
    /// C17, with the common GNU extensions.
    C,
    /// Horn clauses in SMT-LIB, or as z3's rules. They are satisfiable exactly if the program is safe.
    Horn,
}
