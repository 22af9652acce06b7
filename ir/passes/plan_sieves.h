#pragma once

#include "ir/routine.h"

namespace qel::ir {

// Gives a cohort routine its sieves, if its seeks read copies and they can decide anything.
//
//   within [0, inf) (CA and N3 [copy])
//     =>  sufficient: N3.start < CA.end and N3.start < N3.end and ...
//         necessary:  N3.start < CA.end
void plan_sieves(Routine& routine);

}  // namespace qel::ir
