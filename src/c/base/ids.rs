//! The numbers of the functions and objects of a code base.

use crate::c::ir::index;

index!(
    /// A function as one unit defines or declares it. Into `Base::routines`.
    Routine
);
index!(
    /// An object with static storage, whichever units name it. Into `Base::globals`.
    Global
);
